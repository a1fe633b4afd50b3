"""Cost tables: a year's totals for each fleet, or for vessels like its own."""

import pandas as pd

from spatialsim.errors import InputError
from spatialsim.workflows.condition.draft import Draft, estimated
from spatialsim.workflows.condition.fleets.economics import assume_fuel_price
from spatialsim.workflows.condition.observations import Accounts, Observations
from spatialsim.workflows.condition.reading.rows import Rows, files_of
from spatialsim.workflows.condition.recipe import CostsSource, Recipe

_MONEY = ["revenue", "fuel_cost", "crew_cost", "other_variable_cost", "fixed_cost", "capital_cost"]
_TOTALS = [*_MONEY, "days", "kw_days", "vessels", "fuel_litres", "jobs"]
_GAPS = "It is estimated from the fleet's other rows, or else assumed."


def read_costs(recipe: Recipe, draft: Draft) -> pd.DataFrame:
    """The rows of all cost tables. The fuel price and engine powers that they tell go into the draft."""
    tables = [_read(recipe, source, draft) for source in recipe.data.costs]
    costs = pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=[*_TOTALS, "fleet", "file"])
    if price := _ratio(costs, "fuel_cost", "fuel_litres"):
        source = estimated(f"the cost of fuel over its litres in {files_of(costs)}")
        draft.settle(("economy", "fuel_price_per_litre"), price, source)
    for fleet, rows in costs.groupby("fleet"):
        if power := _ratio(rows, "kw_days", "days"):
            for name in draft.metiers_of(fleet) or [fleet]:
                draft.settle(("fleets", name, "engine_kw"), power, estimated(f"kW-days over days in {files_of(rows)}"))
    return costs


def add_accounts(costs: pd.DataFrame, draft: Draft, observed: Observations) -> None:
    fuel_price = assume_fuel_price(draft)
    litres = costs["fuel_cost"] / fuel_price if fuel_price else costs["fuel_litres"]
    costs = costs.assign(fuel_litres=litres.where(litres.notna(), costs["fuel_litres"]))
    observed.fuel_share = _ratio(costs, "fuel_cost", "revenue")
    for fleet, rows in _by_metier(costs, draft, observed).groupby("fleet"):
        rows = _with_days_and_vessels(fleet, rows, draft, observed)
        accounts = observed.accounts[fleet] = Accounts(
            revenue_per_day=_ratio(rows, "revenue", "days") or None,
            litres_per_day=_ratio(rows, "fuel_litres", "days"),
            other_per_day=_ratio(rows, "other_variable_cost", "days"),
            crew_share=_ratio(rows, "crew_cost", "revenue"),
            fixed_per_vessel=_ratio(rows, "fixed_cost", "vessels"),
            capital_per_vessel=_ratio(rows, "capital_cost", "vessels"),
            jobs_per_vessel=_ratio(rows, "jobs", "vessels"),
            days_per_vessel=_ratio(rows, "days", "vessels"),
        )
        where = f"{files_of(rows)}: {fleet}"
        if (accounts.crew_share or 0) > 1:
            raise InputError(f"{where}: crew_cost is above revenue. Both are a year's totals, in the same unit.")
        if (days := accounts.days_per_vessel or 0) > 366:
            share = ", and any share of this métier in the recipe" * (fleet in observed.shared_accounts)
            raise InputError(f"{where}: makes {days:,.0f} days a year for each vessel. Check days and vessels{share}.")
        observed.files["costs", fleet] = files_of(rows)
        if fleet not in observed.days:
            observed.days[fleet], observed.files["days", fleet] = float(_whole(rows)["days"].item()), files_of(rows)


def _read(recipe: Recipe, source: CostsSource, draft: Draft) -> pd.DataFrame:
    rows = Rows(recipe, "costs", source, [], [*_TOTALS, "fleet", "metier"])
    rows.require_one_of(*_MONEY)
    years = rows.of_year(draft.base_year)
    table = pd.DataFrame({column: rows.numbers(column, _GAPS, "revenue") / years for column in _TOTALS})
    if (table["crew_cost"].notna() & table["revenue"].isna()).any():
        raise InputError(f"{rows.place}: {rows.file} has a crew_cost without the revenue of which it is a share")
    return table.assign(fleet=rows.fleets(draft, are_costs=True), file=rows.file)


def _by_metier(costs: pd.DataFrame, draft: Draft, observed: Observations) -> pd.DataFrame:
    """The totals of a whole fleet are shared as its days are, among the métiers that have no rows of their own."""
    parts = [costs[costs["fleet"].isin(draft.fleets)]]
    for name, metier in draft.metiers.items():
        if name not in parts[0]["fleet"].to_numpy() and len(rows := costs[costs["fleet"] == metier.fleet]):
            parts.append(rows.assign(fleet=name, **rows[_TOTALS] * draft.shares[name]))
            observed.shared_accounts.add(name)
    return pd.concat(parts, ignore_index=True)


def _with_days_and_vessels(fleet: str, rows: pd.DataFrame, draft: Draft, observed: Observations) -> pd.DataFrame:
    """A table without them is taken to be of the whole fleet, as the recipe and the effort describe it."""
    power, vessels, each = (draft.get("fleets", fleet, key) for key in ("engine_kw", "vessels", "days_per_vessel"))
    if power and (rows["kw_days"] > 0).any():
        rows = rows.assign(days=rows["days"].fillna(rows["kw_days"] / power))
    whole = _whole(rows)
    if not (rows["days"] > 0).any():
        if (rows["kw_days"] > 0).any():
            raise draft.error(
                ("fleets", fleet, "engine_kw"), f"is needed to turn the kw_days of {files_of(rows)} into days"
            )
        days = observed.days.get(fleet) or (vessels or whole["vessels"].fillna(0).item()) * (each or 0)
        if not days:
            raise InputError(f"{files_of(rows)}: {fleet}: has no days, and neither an effort table nor the recipe does")
        rows = whole = whole.assign(days=days)
    if not (rows["vessels"] > 0).any() and rows[["fixed_cost", "capital_cost", "jobs"]].notna().any(axis=None):
        if not (vessels or each):
            raise InputError(f"{files_of(rows)}: {fleet}: has no vessels to share its fixed costs, capital or jobs")
        days = _whole(rows)["days"].item()
        rows = whole.assign(days=days, vessels=days / each if each else vessels)
    return rows


def _whole(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows as one. Those that lack a figure have it in proportion to their revenue, or else as the others' mean."""
    known = rows[_TOTALS].notna().astype(float)
    sizes = rows["revenue"] if (rows["revenue"] > 0).all() else pd.Series(1.0, rows.index)
    covered = known.mul(sizes, axis=0).sum() / sizes.sum()
    return (rows[_TOTALS].sum(min_count=1) / covered).to_frame().T.assign(file=files_of(rows))


def _ratio(rows: pd.DataFrame, above: str, below: str) -> float | None:
    """Over the rows that have both."""
    both = rows[rows[above].notna() & (rows[below] > 0)]
    return float(both[above].sum() / both[below].sum()) if len(both) else None
