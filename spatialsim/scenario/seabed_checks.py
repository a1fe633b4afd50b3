"""Checks on the [seabed] table."""

from spatialsim.errors import nearest, some_of
from spatialsim.scenario.faults import Faults
from spatialsim.scenario.keys import dotted, leaves
from spatialsim.scenario.metiers import Metier, all_metiers
from spatialsim.scenario.schema import Scenario
from spatialsim.scenario.seabed import OTHER_GEAR
from spatialsim.scenario.timeline import fleets_in


def metiers_in_any_year(scenario: Scenario) -> list[Metier]:
    """As they are written, and whenever a change begins or ends."""
    years = {year for each in scenario.changes.values() for year in (each.from_year, (each.until_year or 0) + 1)}
    return [
        each
        for fleets in (scenario.fleets, *(fleets_in(scenario, year) for year in sorted(years)))
        for each in all_metiers(fleets)
    ]


def depletion(scenario: Scenario) -> Faults:
    """Whatever sweeps the seabed needs a depletion."""
    if scenario.seabed and OTHER_GEAR not in scenario.seabed.depletion:
        yield from _without_depletion(scenario)


def assumed_depletion(scenario: Scenario) -> Faults:
    """Warnings. A scenario that was written before its parent had a seabed must still run."""
    for key, cause in dict(_without_depletion(scenario)).items():
        assert scenario.seabed
        yield key, f'{cause} It now takes that of "{OTHER_GEAR}", {scenario.seabed.depletion[OTHER_GEAR]:g}.'


def _without_depletion(scenario: Scenario) -> Faults:
    if not scenario.seabed:
        return
    known = scenario.seabed.depletion
    for metier in metiers_in_any_year(scenario):
        own = metier.settings
        if not own.swept_km2_per_day or own.outside_grid or own.gear in known:
            continue
        if own.gear is None:
            cause = (
                f"is missing, and the seabed needs it, because the fleet has a swept area. Known: {some_of(known, 12)}."
            )
        else:
            hint = f' Did you mean "{meant}"?' if (meant := nearest(own.gear, known)) else ""
            cause = (
                f'"{own.gear}" sweeps the seabed, but has no known depletion.{hint} Give the share of the benthos '
                f"that one pass kills, as {dotted(('seabed', 'depletion', own.gear))} = 0.05."
            )
        changed = (
            ("changes", name, "set", *key)
            for name, change in scenario.changes.items()
            for key, value in leaves(change.set)
            if (key[-1], value) == ("gear", own.gear)
        )
        yield next(changed, (*metier.key, "gear")), cause
