"""Estimate the UK grounds' parameters: python -m spatialsim.conditioning.uk_grounds DATA scenarios/uk-grounds"""

import argparse
from pathlib import Path

from spatialsim.case_studies.uk_grounds import validation, write
from spatialsim.case_studies.uk_grounds.estimate import estimate
from spatialsim.case_studies.uk_grounds.turbot import turbot_files
from spatialsim.case_studies.writing import write_generated
from spatialsim.errors import InputError


def main() -> None:
    parser = argparse.ArgumentParser(prog=write.COMMAND, description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of observations")
    parser.add_argument("folder", type=Path, help="the folder with the paper's tables; the estimates go there")
    job = parser.add_mutually_exclusive_group()
    job.add_argument("--validate", action="store_true", help="write nothing; print the grounds and Table 9 beside ours")
    job.add_argument("--turbot", action="store_true", help="write north-sea-turbot to the folder instead")
    arguments = parser.parse_args()
    data, folder = arguments.data, arguments.folder
    try:
        if arguments.validate:
            for table in (validation.grounds_against_ices(data), validation.table_9_against_ours(folder)):
                print(table.to_string(float_format=_figure), end="\n\n")
        else:
            write_generated(turbot_files(data) if arguments.turbot else write.files(estimate(data, folder)), folder)
    except InputError as error:
        parser.exit(2, f"{error}\n")


def _figure(value: float) -> str:
    return f"{value:.4f}" if abs(value) < 10 else f"{value:.1f}"
