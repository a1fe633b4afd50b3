"""Estimate the North Sea's parameters: python -m spatialsim.conditioning DATA_FOLDER scenarios/north-sea"""

import argparse
from pathlib import Path

from spatialsim.case_studies.north_sea.data import NorthSeaData
from spatialsim.case_studies.north_sea.estimate import estimate
from spatialsim.case_studies.writing import write_generated
from spatialsim.errors import InputError


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m spatialsim.conditioning", description=__doc__)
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
