"""Faults in the sharing of a TAC: a part that no fleet holds, and a fleet that gets nothing."""

import numpy as np

from spatialsim.arrays import BoolArray, FloatArray
from spatialsim.engine.building.model import Model
from spatialsim.fleets.capacity import Capacity, vessels_before
from spatialsim.management.quotas import quota_shares
from spatialsim.scenario.faults import Faults
from spatialsim.scenario.schema import years_of
from spatialsim.scenario.timing import Timed, in_force

_LEAST_SHARE = 1e-3


def quota_faults(model: Model) -> Faults:
    """Each is named in the first year that has it. Entry and exit are left out, as they depend on the run."""
    scenario = model.scenario
    tacs: list[tuple[str, str, Timed]] = [
        ("quotas", name, each) for name, each in scenario.quotas.items() if each.tac_t
    ]
    tacs += [("harvest_rules", name, each) for name, each in scenario.harvest_rules.items() if each.control == "tac"]
    records = {stock: has_record(model, stock).astype(float) for _, stock, _ in tacs}
    capacity, fleets, found = Capacity(scenario, 1), list(scenario.fleets), dict[tuple[str, ...], str]()
    for year in years_of(scenario) if tacs else ():
        capacity.begin(year)
        for table, stock in (tac[:2] for tac in tacs if in_force(tac[2], year)):
            quota, able = scenario.quotas.get(stock), _catches(model, stock, year)[:, None] & capacity.has_vessels
            named = quota.shares if quota and in_force(quota, year) else {}
            shares = quota_shares(named, fleets, capacity.claims_t(records[stock][:, None]), able.astype(float))
            # A fleet that no longer catches the stock keeps its record, whose size is known only after the spin-up.
            if (unheld := 1 - shares[able].sum()) > _LEAST_SHARE:
                is_known = not (shares[~able & ~np.isin(fleets, list(named))[:, None]]).any()
                part = "the" if unheld > 1 - _LEAST_SHARE else f"{unheld:.0%} of the" if is_known else "part of the"
                found.setdefault((table, stock), f"in {year} no fleet that catches {stock} holds {part} TAC")
            for name in np.array(fleets)[(able & (shares == 0)).ravel()].tolist():
                if name not in named:
                    found.setdefault(("fleets", name, stock), _without_quota(model, name, stock, sum(named.values())))
    return ((key[:2], cause) for key, cause in found.items())


def _without_quota(model: Model, name: str, stock: str, named_share: float) -> str:
    scenario = model.scenario
    if named_share > 1 - _LEAST_SHARE:
        return f"gets no quota of {stock}, because quotas.{stock}.shares gives all of it to other fleets"
    is_new = (scenario.fleets[name].from_year or 0) >= scenario.base_year
    why = "is new" if is_new else "has no track record from the base year"
    return f"{why}, so it gets no quota of {stock} unless quotas.{stock}.shares names it"


def _catches(model: Model, stock: str, year: int, is_fished: FloatArray | float = 1.0) -> BoolArray:
    """[fleet]: whether a gear of its catches the stock, on grounds [(period,) métier, cell] that hold any of it."""
    fleets, index = model.fleets[year], list(model.scenario.stocks).index(stock)
    has_fish = model.stocks.range_of(index)
    reaches = np.atleast_2d((is_fished * fleets.choice.weight * has_fish).any(axis=-1)).any(axis=0)
    return model.groups.any_by_fleet(fleets.choice.catches[:, index] & reaches)


def has_record(model: Model, stock: str) -> BoolArray:
    """[fleet]: whether it has a part in `engine.usual_catch`."""
    scenario = model.scenario

    def fishes(year: int) -> BoolArray:
        fleets = model.fleets[year]
        days = model.groups.by_metier(fleets.day_shares, axis=1)[..., None]
        is_active = fleets.days_per_vessel * vessels_before(scenario) > 0
        return is_active & _catches(model, stock, year, days * model.closures.in_year(year, fleets.metiers)[0])

    return fishes(scenario.base_year - 1) | fishes(scenario.base_year)
