"""What avoidance saves the fleets: a year against the same year fished without it, from the same start."""

from spatialsim.arrays import FloatArray
from spatialsim.engine.annual import Figures, YearEnd, group_accounts
from spatialsim.engine.building.model import Model
from spatialsim.scenario.schema import years_of
from spatialsim.scenario.timing import in_force

_SAVED = {"days": "effort_days", "revenue": "revenue", "profit": "profit"}


def years_of_trial(model: Model) -> set[int]:
    """Those in which a TAC begins to stop fleets that avoid. Later, their habits come from avoidance too."""
    scenario = model.scenario

    def stopping(year: int) -> set[str]:
        if not any(fleet.avoidance for fleet in model.fleets[year].settings.values()):
            return set()
        quotas = {name: quota for name, quota in scenario.quotas.items() if in_force(quota, year)}
        tacs = {name for name, rule in scenario.harvest_rules.items() if rule.control == "tac" and in_force(rule, year)}
        tacs |= {name for name, quota in quotas.items() if quota.tac_t}
        return {name for name in tacs if name not in quotas or quotas[name].when_reached == "stop"}

    by_year = {year: stopping(year) for year in years_of(scenario)}
    return {year for year, stocks in by_year.items() if stocks - by_year.get(year - 1, set())}


def savings(model: Model, figures: Figures, without: YearEnd) -> dict[str, FloatArray]:
    """Each [fleet, replicate]."""
    theirs = group_accounts(model, without)
    return {
        f"{name}_saved_by_avoidance": figures["fleet",][key] - model.groups.by_fleet(theirs[key])
        for name, key in _SAVED.items()
    }
