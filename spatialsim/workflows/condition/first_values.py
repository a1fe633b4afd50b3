"""All of a scenario that needs no simulation, and starting values for the rest."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from spatialsim.arrays import FloatArray
from spatialsim.biology.growth import mean_weight_kg
from spatialsim.biology.mortality import baranov_catch
from spatialsim.scenario.fleets import Ogive
from spatialsim.scenario.stocks import Growth
from spatialsim.workflows.condition.draft import Draft, estimated
from spatialsim.workflows.condition.fleets import economics
from spatialsim.workflows.condition.fleets import settings as fleets
from spatialsim.workflows.condition.fleets.catchability import CatchTargets
from spatialsim.workflows.condition.fleets.choice import start_choice
from spatialsim.workflows.condition.fleets.landings_shares import (
    active_fleets,
    base_rows,
    split_landings,
    total_landings_t,
)
from spatialsim.workflows.condition.fleets.metier_shares import count_days_alike
from spatialsim.workflows.condition.observations import Observations
from spatialsim.workflows.condition.stocks.settings import biology_of, settle_assessed
from spatialsim.workflows.condition.stocks.sizes import settle_growth
from spatialsim.workflows.condition.stocks.unassessed import settle_unassessed

_MOVEMENT_KM2_PER_YEAR = 10_000.0
_LARGEST_SHIFT = 1.25  # of the discarding length; landings that need more have some other cause


class FitTargets(NamedTuple):
    """What the fits need besides the draft."""

    catches: CatchTargets
    mapped_fleets: list[str]  # those whose preferences are fitted
    main_fleets: dict[str, str]  # by stock


def first_values(draft: Draft, observed: Observations) -> FitTargets:
    mortality, basis, shares = dict[str, FloatArray](), dict[str, str](), {}
    for stock in draft.stocks:
        _settle_stock(draft, stock, observed)
        basis[stock] = _set_target(draft, stock, observed, mortality)
        shares[stock] = split_landings(draft, stock, total_landings_t(draft, stock, observed) or 1.0, observed)
    landings_t = pd.DataFrame(shares)
    main_fleets = {stock: _main_fleet(draft, landings_t[stock]) for stock in draft.stocks}

    retention, limits = dict[str, tuple[Ogive, str]](), {}
    for stock in draft.stocks:
        base, file = base_rows(draft, stock, observed), observed.file("assessment", stock)
        if base is not None and (curve := settle_growth(draft, stock, base, landings_t[stock], file)):
            source = estimated(f"with growth, then shifted to give the landings of {draft.base_year} in {file}")
            curve = retention.setdefault(draft.species(stock), (curve, source))[0]
            limits[stock] = (curve.l50_cm / _LARGEST_SHIFT, curve.l50_cm * _LARGEST_SHIFT)
        if not total_landings_t(draft, stock, observed):
            landings_t[stock] *= _yield_t(draft, stock, mortality[stock])

    prices = pd.Series({stock: economics.start_price(draft, stock, observed) for stock in draft.stocks})
    value = 1000 * landings_t * prices.clip(lower=1e-9)
    mapped_fleets = []
    for fleet in active_fleets(draft):
        caught = [stock for stock in draft.stocks if landings_t.loc[fleet, stock] > 0]
        how = "; ".join(dict.fromkeys(basis[stock] for stock in caught))
        is_guess = all(basis[stock].startswith("an F") for stock in caught)
        fleets.settle_effort(draft, fleet, observed, float(landings_t.loc[draft.with_siblings(fleet)].sum().sum()) or 1)
        if caught or any(draft.states("fleets", fleet, key) for key in ("target", "catchability_km2_per_day")):
            source = f"assumed: to give {how}" if is_guess else estimated(f"to give {how}")
            fleets.start_catching(draft, fleet, value.loc[fleet], retention, source)
            economics.start_price_factors(draft, fleet, observed, [draft.species(stock) for stock in caught])
            days = draft.get("fleets", fleet, "vessels") * draft.get("fleets", fleet, "days_per_vessel")
            revenue = max(float(value.loc[fleet].groupby(draft.species, sort=False).sum().sum() / days), 1e-3)
        else:
            revenue = economics.start_income(draft, fleet, observed)
        if start_choice(draft, fleet, observed, revenue):
            mapped_fleets.append(fleet)
        economics.settle_costs(draft, fleet, observed, revenue)
    count_days_alike(draft)
    economics.assume_fuel_price(draft)
    priced = {draft.species(stock): stock for stock in reversed(draft.stocks) if stock in observed.price_per_kg}
    price_per_kg = {stock: observed.price_per_kg[stock] for stock in priced.values()}
    catches = CatchTargets(mortality, landings_t, price_per_kg, limits, observed.fleet_prices)
    return FitTargets(catches, mapped_fleets, main_fleets)


def _settle_stock(draft: Draft, stock: str, observed: Observations) -> None:
    at = ("stocks", stock)
    draft.settle((*at, "species"), stock, "given: the stock's name")
    if draft.is_biomass(stock):
        _check_biomass(draft, stock, observed)
        return
    if stock in observed.assessments:
        settle_assessed(draft, stock, observed.assessments[stock], observed.file("assessment", stock))
    else:
        settle_unassessed(draft, stock, observed)
    draft.settle(
        (*at, "movement_km2_per_year"),
        _MOVEMENT_KM2_PER_YEAR,
        "assumed: a year's wandering covers about 200 km. No table gives it, and a closure's effect depends on it",
    )
    draft.leave((*at, "nursery"), "assumed: recruits settle on the habitat of fish of their length")


def _check_biomass(draft: Draft, stock: str, observed: Observations) -> None:
    for key in ("biomass_t", "production"):
        if not draft.states("stocks", stock, key):
            raise draft.error(("stocks", stock), f"is a biomass stock, so it needs {key}. `fit production` gives it.")
    if stock not in observed.total_landings_t:
        raise draft.error(("stocks", stock), "is a biomass stock, so it needs landings that are not shares_only")


def _set_target(draft: Draft, stock: str, observed: Observations, mortality: dict[str, FloatArray]) -> str:
    """Enter the target F at age, unless the landings are the target. Returns the target in words."""
    key, base = ("stocks", stock, "availability"), base_rows(draft, stock, observed)
    tables = f"the landings in {observed.file('landings', stock)}"
    if base is not None and base["f"][base["stock_n"] > 0].notna().all() and base["f"].any():
        # An F of 0 where there are no fish says nothing of how later fish of that age are caught.
        known = base[(base["stock_n"] > 0) | (base["f"] > 0)]
        mortality[stock] = np.interp(base["age"], known["age"], known["f"])
        target = f"F of {draft.base_year} in {observed.file('assessment', stock)}"
        draft.start(key, [1.0] * len(base), estimated(f"to give at each age the {target}"))
        return f"the {target}" + f" and the fleet's share of {tables}" * (stock in observed.landings_t)
    if not draft.is_biomass(stock):
        draft.leave(key, "assumed: all ages are as easy to catch, as there is no F at age")
    if total_landings_t(draft, stock, observed):
        return tables if stock in observed.total_landings_t else f"the landings in {observed.file('assessment', stock)}"
    ages = len(draft.get("stocks", stock, "numbers_thousands"))
    mortality[stock] = np.full(ages, biology_of(draft, stock, "natural_mortality_per_year", ages).mean() or 0.2)
    return f"an F of {mortality[stock][0]:.2g} on {stock}, like its M, as neither F nor landings are known"


def _main_fleet(draft: Draft, landings_t: pd.Series) -> str:
    named = landings_t[[name for name in draft.fleets_on_grid if not draft.get("fleets", name, "background")]]
    return (named if named.any() else landings_t).idxmax()


def _yield_t(draft: Draft, stock: str, mortality: FloatArray) -> float:
    """What that F would catch, for a stock whose landings are unknown."""
    settings = draft.get("stocks", stock)
    growth, total = Growth(**settings["growth"]), mortality + settings["natural_mortality_per_year"]
    ages = settings.get("first_age", 1) + np.arange(len(total)) + 0.5
    weights = mean_weight_kg(growth, ages)
    return float(baranov_catch(np.array(settings["numbers_thousands"]), mortality, total) @ weights)
