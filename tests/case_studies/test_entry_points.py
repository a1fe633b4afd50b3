"""The documented `python -m` commands."""

import runpy
import sys

import pytest

from tests.helpers import ROOT


@pytest.mark.parametrize(
    ("module", "folder", "missing"),
    [
        ("spatialsim.conditioning", "north-sea", "stecf_northsea_effort_by_country_gear.csv: no such file"),
        ("spatialsim.conditioning.uk_grounds", "uk-grounds", "1977_1982.csv: cannot be read"),
    ],
)
def test_each_gives_its_help_and_names_a_missing_observation(module, folder, missing, tmp_path, monkeypatch, capsys):
    def call(*arguments):
        monkeypatch.setattr(sys, "argv", [module, *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            runpy.run_module(module, run_name="__main__")
        return stop.value.code, "".join(capsys.readouterr())

    status, text = call("--help")
    assert (status, text.startswith(f"usage: python -m {module} ")) == (0, True)
    status, text = call(tmp_path, ROOT / "scenarios" / folder)
    assert (status, missing in text) == (2, True)
