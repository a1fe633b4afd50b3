"""The map command. Its work is imported only when it runs, to keep --help quick."""

from pathlib import Path
from typing import Annotated

import typer

commands = typer.Typer()

_QUANTITY = (
    "effort, revenue, landings, discards, biomass, catch-rate, swept-area, benthic-state or benthic-impact, or a "
    "change in one, such as effort-change. By default, effort-change for an alternative, and otherwise effort."
)
_YEAR = (
    "One year, or a mean such as 2030-2034. By default, the final years; "
    "for an alternative's effort-change, the year in which its measures take effect."
)


@commands.command("map")
def draw_map(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="The output of run or compare.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="A .png, .svg or .pdf slide, or a .gpkg layer.")],
    quantity: Annotated[str | None, typer.Option(metavar="NAME", help=_QUANTITY)] = None,
    scenario: Annotated[str | None, typer.Option(metavar="NAME", help="By default, the first alternative.")] = None,
    fleet: Annotated[list[str] | None, typer.Option(metavar="KEY", help="By default, all. Repeatable.")] = None,
    species: Annotated[list[str] | None, typer.Option(metavar="NAME", help="By default, all. Repeatable.")] = None,
    gear: Annotated[list[str] | None, typer.Option(metavar="NAME", help="For swept-area. Repeatable.")] = None,
    year: Annotated[str | None, typer.Option(metavar="YEARS", help=_YEAR)] = None,
    zoom: Annotated[
        str | None,
        typer.Option(metavar="ZONE", help="A zone, or all for the whole sea. By default, the closures that differ."),
    ] = None,
) -> None:
    """Draw one map of saved results for a slide, or write it as a GeoPackage layer for a GIS."""
    from spatialsim.workflows.map import api

    chosen = {"fleet": fleet or None, "species": species or None, "gear": gear or None}
    drawn = api.map(folder, quantity=quantity, scenario=scenario, year=year, zoom=zoom, **chosen)
    drawn.save(out)
    print(f"{drawn}.\nMap: {out}")
