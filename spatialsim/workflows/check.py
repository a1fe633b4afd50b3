"""A scenario built with all its files, and described, but not run."""

from collections.abc import Iterator

from spatialsim.engine.building.sea import Sea
from spatialsim.engine.drawn_values import draw_count, drawn_scenarios, samples_of
from spatialsim.engine.memory import memory_needed
from spatialsim.engine.prepare import prepare
from spatialsim.errors import some_of
from spatialsim.io.gis_columns import BLANK
from spatialsim.io.machine import cores
from spatialsim.report import words
from spatialsim.report.terms import measures
from spatialsim.report.uncertainty import NO_REASON, spread_text
from spatialsim.scenario.files import gis_files
from spatialsim.scenario.fleets import Fleet
from spatialsim.scenario.places import Closure
from spatialsim.scenario.schema import Scenario, years_of
from spatialsim.scenario.shapes import has_columns
from spatialsim.scenario.zones import zone_of
from spatialsim.workflows.optimise.checks import check_search, with_reference_zones
from spatialsim.workflows.optimise.closures.rules import Rules
from spatialsim.workflows.optimise.report.terms import constraint_terms, goal_terms


def checked_description(scenario: Scenario) -> Iterator[tuple[str, str]]:
    """Lines of a heading and a text. Any InputError that a run would raise at its start comes before the first."""
    if scenario.optimise:
        check_search(scenario)
    sea, (model,) = prepare([with_reference_zones(scenario)])
    if scenario.optimise and scenario.optimise.closure:
        Rules(model.scenario, sea).space()
    samples = samples_of([scenario])
    drawn_scenarios(scenario, samples)
    years = years_of(scenario)
    yield "Time", f"{years[0]}-{years[-1]} by {scenario.step}, {words.count(scenario.replicates, 'replicate')}"
    yield "Grid", f"{words.count(len(sea.cells), 'cell')}, {sea.area_km2.sum():,.0f} km²"
    yield "Memory", f"about {sum(memory_needed([scenario], len(sea.cells), cores()).values()) / 1e9:,.1f} GB"
    yield "Stocks", some_of(scenario.stocks, 12)
    for name, fleet in scenario.fleets.items():
        yield "Fleet", f"{name}: {_fleet_terms(fleet)}"
    closed_km2 = dict(zip(scenario.closures, model.closures.cells @ sea.area_km2, strict=True))
    for text in measures(scenario, closed_km2).values():
        yield "Measure", text
    for name, closure in scenario.closures.items():
        if has_columns(zone_of(scenario, closure).area):
            yield "Features", f"{name}: {_feature_terms(scenario, closure, sea)}"
    if uncertainty := scenario.uncertainty:
        tuned = ", tuned to the base year" if uncertainty.tune else ", not tuned"
        yield "Draws", f"{draw_count(samples)}{tuned}" if samples else "none"
        for name, each in uncertainty.assumptions.items():
            yield (
                "Drawn" if name in samples else "Not drawn",
                f"{name}: {spread_text(each)}" + f"; {NO_REASON}" * (not each.reason),
            )
        if uncertainty.fixed:
            yield "Held", some_of(uncertainty.fixed)
    if scenario.optimise:
        for goal in scenario.optimise.objectives.values():
            yield "Goal", f"{goal.direction} {goal_terms(scenario, goal)}"
        for limit in scenario.optimise.constraints.values():
            yield "Limit", constraint_terms(scenario, limit)


def _feature_terms(scenario: Scenario, closure: Closure, sea: Sea) -> str:
    zone = zone_of(scenario, closure)
    area, files = sea.areas[sea.name_of(zone)], len(gis_files(zone.area))
    on_grid = len(set(sea.cells.sindex.query(area.shapes, "intersects")[0]))
    text = f"{len(area.shapes):,} taken" + f" from {files} files" * (files > 1) + f", {on_grid:,} of them on the grid"
    if isinstance(closure.from_year, str):
        years = area.years_in(closure.from_year)
        if stated := sorted(set(years.tolist()) - {BLANK}):
            text += f"; {(years != BLANK).sum():,} with a year, {words.span(stated)}"
        if BLANK in years:
            text += f"; {(years == BLANK).sum():,} blank, given {closure.blank_year}"
    return text


def _fleet_terms(fleet: Fleet) -> str:
    vessels = f"{fleet.vessels:g} vessels" + f" of {fleet.engine_kw:g} kW" * bool(fleet.engine_kw)
    mesh = f"{fleet.mesh_mm:g} mm" if fleet.mesh_mm else ""
    metiers = ", ".join(f"{own.share:.0%} {name} ({own.gear})" for name, own in fleet.metiers.items())
    return ", ".join(
        filter(None, (vessels, metiers or fleet.gear, mesh * (not metiers), "background" * fleet.background))
    )
