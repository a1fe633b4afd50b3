"""Files that a result holds in memory, so that it can be saved after the originals have changed or gone."""

import tempfile
from pathlib import Path

from spatialsim.scenario.schema import Scenario
from spatialsim.scenario.write import write_scenarios


def scenario_files(scenarios: list[Scenario]) -> dict[str, bytes]:
    """The folder `scenarios` of a command's output."""
    with tempfile.TemporaryDirectory() as scratch:
        write_scenarios(scenarios, Path(scratch, "scenarios"))
        return read_files(Path(scratch))


def read_files(folder: Path) -> dict[str, bytes]:
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
