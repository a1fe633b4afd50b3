"""The arguments and options that several commands take."""

from pathlib import Path
from typing import Annotated, Any

import typer

from spatialsim.errors import InputError

ScenarioName = Annotated[str, typer.Argument(metavar="SCENARIO", help="A built-in name or a .toml file.")]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="The output folder; by default in outputs/.")]
Replicates = Annotated[
    int | None, typer.Option(metavar="N", help="The number of runs, each with its own random variation.")
]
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


def output_folder(out: Path | None, name: str) -> Path:
    """The folder of --out, or else outputs/NAME."""
    return (out or Path("outputs", name)).expanduser()


def parse_settings(settings: list[str] | None) -> list[tuple[str, Any]]:
    """Each --set as a key and a value, for a function's `set`."""
    from spatialsim.scenario.keys import parse_value

    for text in settings or ():
        if "=" not in text:
            raise InputError(f'--set: "{text}" has no "=". Write it as KEY=VALUE, such as economy.discount_rate=0.05')
    return [(key, parse_value(value)) for key, _, value in (text.partition("=") for text in settings or ())]
