"""Estimate the North Sea's parameters: python -m spatialsim.conditioning DATA_FOLDER scenarios/north-sea"""

import argparse
from collections.abc import Callable
from pathlib import Path

from spatialsim.case_studies.north_sea.data import NorthSeaData
from spatialsim.case_studies.north_sea.estimate import estimate
from spatialsim.case_studies.writing import write_generated
from spatialsim.errors import InputError


def main(
    estimate: Callable[..., dict[str, str]] = estimate,
    module: str = "spatialsim.conditioning",
    description: str | None = __doc__,
) -> None:
    parser = argparse.ArgumentParser(prog=f"python -m {module}", description=description)
    parser.add_argument("data", type=Path, help="the folder of observations")
    parser.add_argument("scenario", type=Path, help="the folder with assumptions.toml; the estimates go there")
    arguments = parser.parse_args()
    try:
        files = estimate(
            NorthSeaData(arguments.data), arguments.scenario / "assumptions.toml", lambda step, _: print(step)
        )
        write_generated(files, arguments.scenario)
    except InputError as error:
        parser.exit(2, f"{error}\n")
