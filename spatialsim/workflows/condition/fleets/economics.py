"""Prices and costs: from the accounts where there are any, and otherwise such that a fleet breaks even."""

import numpy as np
import pandas as pd

from spatialsim.errors import warn
from spatialsim.workflows.condition.base_year import BaseYear
from spatialsim.workflows.condition.draft import Draft, estimated
from spatialsim.workflows.condition.observations import Accounts, Observations

_STEAMING_FUEL_RATIO = 0.7  # of an average day's
_FUEL_SHARE, _CREW_SHARE = 0.2, 0.3  # of revenue


def assume_fuel_price(draft: Draft) -> float:
    key = ("economy", "fuel_price_per_litre")
    if draft.get(*key) is None:
        draft.settle(key, 0.6, "assumed: nominal; it turns fuel costs into litres, so it bears only on fuel and CO2")
    return draft.get(*key)


def start_price(draft: Draft, stock: str, observed: Observations) -> float:
    """Returns the stock's mean price, or a guess at it."""
    species = draft.species(stock)
    key, price = ("prices", species, "per_kg"), observed.price_per_kg.get(stock)
    if draft.get(*key) is None:
        grades = 1 + len(draft.get("prices", species, "grade_limits_cm", default=[]))
        if price:
            first = observed.guesses.get("prices", {}).get(species, {}).get("per_kg", [price] * grades)
            draft.start(key, first, estimated(f"to give the value of the landings in {observed.file('price', stock)}"))
        else:
            draft.settle(key, [1.0] * grades, "assumed: nominal, as no value of the landings is given")
            draft.notes.append(f"The price of {species} is nominal, so sums of money mean little.")
    return price or float(np.mean(draft.get(*key)))


def start_price_factors(draft: Draft, fleet: str, observed: Observations, landed: list[str]) -> None:
    """`landed` has the species that it lands."""
    source = estimated(f"to give the value of the fleet's landings in {observed.file('fleet price', fleet)}")
    factors = {species: 1.0 for species in landed if (fleet, species) in observed.fleet_prices}
    draft.start(("fleets", fleet, "price_factor"), factors, source)


def start_income(draft: Draft, fleet: str, observed: Observations) -> float:
    """For a fleet that lands none of the stocks. Returns its revenue a day."""
    key, revenue = ("fleets", fleet, "other_revenue_per_day"), observed.accounts.get(fleet, Accounts()).revenue_per_day
    if not (revenue := draft.get(*key, default=revenue)):
        cause = "lands none of the stocks, so it needs other_revenue_per_day, or a revenue in the costs"
        raise draft.error(key[:2], cause)
    draft.start(key, revenue, estimated(f"to give the revenue in {observed.file('costs', fleet)}"))
    return revenue


def settle_costs(draft: Draft, fleet: str, observed: Observations, revenue_per_day: float) -> None:
    """Those that need no simulation. `revenue_per_day` is from the simulated stocks."""
    at, accounts, file = ("fleets", fleet), observed.accounts.get(fleet, Accounts()), observed.file("costs", fleet)
    known = {
        (*at, "costs", "fixed_per_vessel"): accounts.fixed_per_vessel,
        (*at, "costs", "capital_per_vessel"): accounts.capital_per_vessel,
        (*at, "jobs_per_vessel"): accounts.jobs_per_vessel,
    }
    for key, value in known.items():
        if value is not None:
            draft.settle(key, value, estimated(f"for each vessel in {file}"))
        elif not draft.get(*at, "background"):
            draft.leave(key, "assumed: none, as no cost table gives it")
    if accounts.crew_share is None:
        draft.settle((*at, "costs", "crew_share"), _CREW_SHARE, "assumed: a usual share, as no cost table gives it")
    else:
        draft.settle((*at, "costs", "crew_share"), accounts.crew_share, estimated(f"crew costs over revenue in {file}"))
    if draft.get(*at, "ports"):
        litres = _STEAMING_FUEL_RATIO * _litres_per_day(draft, accounts, observed, revenue_per_day)
        why = f"assumed: {_STEAMING_FUEL_RATIO:.0%} of an average day's fuel, as towing takes more power than steaming"
        draft.settle((*at, "costs", "steaming_litres_per_day"), litres, why)
        for setting, usual in (("speed_knots", "10 knots"), ("trip_days", "4 days of fishing a trip")):
            draft.leave((*at, "costs", setting), f"assumed: {usual}")


def close_accounts(draft: Draft, fleet: str, observed: Observations, year: BaseYear) -> None:
    """Give the fleet what is left of its reported income and costs after the parts that are simulated.

    These bear on its choice of grounds, so this is one step of a fit.
    """
    at, accounts, file = ("fleets", fleet), observed.accounts.get(fleet, Accounts()), observed.file("costs", fleet)
    settings, days = year.scenario.fleets[fleet], year.fleets.loc[fleet, "effort_days"]
    if not days:
        raise draft.error(at, "has no open cell to fish in the base year")
    daily: pd.Series = year.fleets.loc[fleet] / days
    costs, profit, landed = settings.costs, daily["profit"], daily["revenue"] - daily["other_revenue"]
    if fleet in observed.shared_accounts:  # what the stocks leave of the fleet's revenue is shared by days
        whole = year.fleets.loc[draft.with_siblings(fleet)].sum()
        landed = (whole["revenue"] - whole["other_revenue"]) / whole["effort_days"]
    if accounts.revenue_per_day is not None and not draft.states(*at, "other_revenue_per_day"):
        other_revenue = max(float(accounts.revenue_per_day - landed), 0.0)
        earned = float(daily["other_revenue"] / settings.other_revenue_per_day) if daily["other_revenue"] else 1.0
        source = estimated(f"to give the revenue in {file}, less these stocks'")
        draft.start((*at, "other_revenue_per_day"), other_revenue / earned, source)
        profit += (other_revenue - daily["other_revenue"]) * (1 - costs.crew_share - costs.auction_share)
    elif not draft.get(*at, "background"):
        draft.leave((*at, "other_revenue_per_day"), "assumed: none, as no cost table gives the fleet's revenue")

    fishing = 1 - settings.days_include_steaming * daily["steaming_days"]
    if fleet in observed.swept_km2:
        source = estimated(f"to give the swept area in {observed.file('swept', fleet)}")
        draft.start((*at, "swept_km2_per_day"), float(observed.swept_km2[fleet] / days / fishing), source)
    litres = _litres_per_day(draft, accounts, observed, float(daily["revenue"]))
    litres = max(float((litres - costs.steaming_litres_per_day * daily["steaming_days"]) / fishing), 0.0)
    guessed = f"assumed: fuel takes {observed.fuel_share or _FUEL_SHARE:.0%} of revenue, as no cost table gives it"
    source = guessed if accounts.litres_per_day is None else estimated(f"the fuel in {file}, less that for steaming")
    draft.start((*at, "costs", "fuel_litres_per_day"), litres, source)
    if accounts.other_per_day is None:
        more_litres = (draft.get(*at, "costs", "fuel_litres_per_day") - costs.fuel_litres_per_day) * fishing
        other = daily["other_effort_costs"] + profit - more_litres * assume_fuel_price(draft)
        source = "assumed: what is left of the revenue, so that the fleet at best breaks even in the base year"
    else:
        other = accounts.other_per_day - costs.auction_share * (accounts.revenue_per_day or daily["revenue"])
        source = estimated(f"the other variable costs in {file}, less any auction share")
    draft.start((*at, "costs", "other_per_day"), max(float(other), 0.0), source)


def warn_of_low_revenue(fleet: str, observed: Observations, year: BaseYear) -> None:
    reported, figures = observed.accounts.get(fleet, Accounts()).revenue_per_day, year.fleets.loc[fleet]
    landed = (figures["revenue"] - figures["other_revenue"]) / figures["effort_days"]
    if reported is not None and landed > 1.5 * reported and fleet not in observed.shared_accounts:
        warn(
            f"{observed.file('costs', fleet)}: {fleet} earns {reported:,.0f} a day here, but {landed:,.0f} from "
            "its landings at their prices. Check the units of revenue, days and prices."
        )


def _litres_per_day(draft: Draft, accounts: Accounts, observed: Observations, revenue_per_day: float) -> float:
    if accounts.litres_per_day is not None:
        return accounts.litres_per_day
    spent, price = (
        (observed.fuel_share or _FUEL_SHARE) * (accounts.revenue_per_day or revenue_per_day),
        assume_fuel_price(draft),
    )
    return spent / price if price else 0.0
