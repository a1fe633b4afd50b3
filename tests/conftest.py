import os
from pathlib import Path

import pytest
from hypothesis import settings

import spatialsim

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

PLAICE_BOX_OPTIONS = ("north-sea", "plaice-box-open", "plaice-box-1989", "plaice-box-closed")


@pytest.fixture(scope="session")
def data_folder():
    folder = Path(os.environ.get("SPATIALSIM_DATA", Path(__file__).parents[2] / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("the observations are not shipped; SPATIALSIM_DATA names their folder")
    return folder


@pytest.fixture(scope="session")
def demo():
    return spatialsim.compare(*PLAICE_BOX_OPTIONS, replicates=20, years=10)


@pytest.fixture
def here(tmp_path, monkeypatch):
    """An empty working folder."""
    monkeypatch.chdir(tmp_path)
    return tmp_path
