"""The import-stock command. Its work is imported only when it runs, to keep --help quick."""

from pathlib import Path
from typing import Annotated

import typer

from spatialsim.errors import InputError

commands = typer.Typer()


@commands.command("import-stock")
def import_stock(
    source: Annotated[
        Path,
        typer.Argument(
            metavar="FOLDER_OR_FILE", help="A Lowestoft folder, index file or tuning file, or a table from FLR."
        ),
    ],
    out: Annotated[
        Path, typer.Option(metavar="FILE.csv", help="The table to write. Tuning series go in FILE_survey_indices.csv.")
    ],
) -> None:
    """Turn an assessment's files into one long table by year and age."""
    from spatialsim.workflows.import_stock import api
    from spatialsim.workflows.import_stock.result import extent

    if out.suffix.lower() != ".csv":
        raise InputError(f"--out: {out}: must be a file that ends in .csv")
    stock = api.import_stock(source)
    stock.save(out)
    if (assessment := stock.tables.get("assessment")) is not None:
        print(f"Wrote {out}: {extent(assessment)}.")
        if empty := [column for column in assessment if assessment[column].isna().all()]:
            print(f"  Empty, as the source lacks them: {', '.join(empty)}")
    if (indices := stock.tables.get("survey_indices")) is not None:
        print(f"Wrote {stock._files(out)['survey_indices']}:")
        for name, rows in indices.groupby("survey", sort=False):
            print(f"  {name}: {extent(rows)}")
