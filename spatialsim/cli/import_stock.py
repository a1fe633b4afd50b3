"""The import-stock command. Its work is imported only when it runs, to keep --help quick."""

from pathlib import Path
from typing import Annotated

import typer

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
    from spatialsim.cli.stock_import import write_stock_tables

    write_stock_tables(source, out)
