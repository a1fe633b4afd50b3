"""The arguments and options that several commands take."""

from pathlib import Path
from typing import Annotated

import typer

ScenarioName = Annotated[str, typer.Argument(metavar="SCENARIO", help="A built-in name or a .toml file.")]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="The output folder; by default in outputs/.")]
Replicates = Annotated[int | None, typer.Option(metavar="N", help="The number of runs with different luck.")]
Years = Annotated[int | None, typer.Option(metavar="N", help="The number of years, the base year among them.")]
Seed = Annotated[int | None, typer.Option(metavar="N", help="The seed of the random numbers.")]
Threads = Annotated[int | None, typer.Option(metavar="N", min=1, max=1024, help="By default, all cores.")]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Override a setting in every scenario. Repeatable."),
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="local|ADDRESS", help="Start a Dask cluster on this machine, or join one.")
]
NoReport = Annotated[bool, typer.Option("--no-report", help="Write the tables but no figures or report.")]
