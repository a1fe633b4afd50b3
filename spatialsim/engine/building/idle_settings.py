"""Warnings for settings that are valid, but change nothing or more than their author may think."""

from spatialsim.engine.building.model import Model
from spatialsim.errors import warn
from spatialsim.management.closures import applies_to
from spatialsim.scenario.schema import place_of, years_of

_TIMED = (
    "closures",
    "decommissioning",
    "transfers",
    "changes",
    "quotas",
    "harvest_rules",
    "effort_limits",
    "minimum_sizes",
)


def warn_of_idle_settings(model: Model) -> None:
    scenario, last = model.scenario, years_of(model.scenario)[-1]
    for table in _TIMED:
        for name, settings in getattr(scenario, table).items():
            if (start := getattr(settings, "from_year", None) or settings.year) > last:
                warn(
                    f"{place_of(scenario, table, name)}: has no effect: it starts in {start} and the run ends in {last}"
                )
    for name, closure in scenario.closures.items():
        place = place_of(scenario, "closures", name)
        if not any(applies_to(closure, *fleet) for year in model.fleets.values() for fleet in year.settings.items()):
            warn(f"{place}: has no effect: no fleet meets all of its conditions")
        if closure.effort_lost and closure.from_year < scenario.base_year:
            warn(f"{place}: effort_lost has no effect: the base year's effort is what the closure had left")
    squeezed: dict[str, int] = {}
    for year, fleets in reversed(model.fleets.items()) if scenario.closures else ():
        weight = fleets.choice.weight
        left = (model.closures.in_year(year, fleets.settings)[0] * weight).sum(axis=-1) / weight.sum(axis=-1)
        squeezed |= {
            name: year
            for name, share in zip(scenario.fleets, left.T, strict=True)
            if ((share > 0) & (share < 0.01)).any()
        }
    for name, year in squeezed.items():
        warn(
            f'{place_of(scenario, "closures")}: from {year} all the effort of "{name}" goes to under 1% of its grounds'
        )
    for name, change in scenario.changes.items():
        for fleet in change.fleets if "mesh_mm" in change.set | change.scale else ():
            parts = (part for year in model.fleets.values() for part in year.settings[fleet].selectivity.values())
            if not any(part.selection_factor for part in parts):
                warn(
                    f'{place_of(scenario, "changes", name)}: the mesh has no effect: "{fleet}" has no selection_factor'
                )
