"""Landings and effort: totals, seasons and maps. A row whose fleet is "" is of all fleets together."""

import numpy as np
import pandas as pd

from spatialsim.arrays import FloatArray
from spatialsim.engine.building.sea import Sea
from spatialsim.engine.building.table_places import PLACE_COLUMNS
from spatialsim.errors import InputError, warn
from spatialsim.workflows.condition.draft import Draft, estimated
from spatialsim.workflows.condition.fleets.maps import MapTarget
from spatialsim.workflows.condition.observations import Observations, ObservedCatchRates
from spatialsim.workflows.condition.reading.rows import AS_ZERO, Rows, files_of
from spatialsim.workflows.condition.recipe import EffortSource, LandingsSource, Recipe

_COMMON = ["fleet", "rectangle", "lon", "lat", "quarter", "shares_only", "file"]
_SUBJECT = ["fleet", "metier", *PLACE_COLUMNS, "quarter"]
_FINE = 10  # positions for each rectangle; fewer may be only the centres of large squares


def read_logbooks(recipe: Recipe, draft: Draft, sea: Sea, observed: Observations) -> None:
    """The effort comes last, so that its seasons replace those of the landings."""
    landings = _joined([_landings(recipe, source, draft, sea) for source in recipe.data.landings], "stock")
    effort = _joined([_effort(recipe, source, draft, sea) for source in recipe.data.effort], "by_power")
    for stock, rows in landings.groupby("stock"):
        _total_landings(stock, rows, sorted(set(landings["fleet"]) - {""}), observed)
    if len(landings):
        _fleet_prices(landings[landings["price_by_fleet"] & (landings["value"] > 0)], draft, observed)
        _landings_maps(landings[landings["fits_habitat"] & (landings["rectangle"] != "")], draft, observed)
    for fleet, rows in effort[(effort["fleet"] != "") & ~effort["shares_only"].astype(bool)].groupby("fleet"):
        _total_effort(fleet, rows, draft, observed)
    if len(rows := effort[(effort["fleet"] == "") & ~effort["shares_only"].astype(bool)]):
        warn(f"{files_of(rows)}: names no fleet, so it gives only the map and the season, and no fleet's days")
    for table, what in ((landings, "landings"), (effort, "effort")):
        for fleet, rows in table[(table["quarter"] > 0) & (table["amount"] > 0)].groupby("fleet"):
            amounts = rows.groupby("quarter")["amount"].sum().reindex(range(1, 5), fill_value=0)
            for name in [fleet] if fleet else draft.fleets:
                observed.seasons[name] = (amounts / amounts.sum()).round(3).tolist()
                observed.files["season", name] = f"the {what} in {files_of(rows)}"
    landings, effort = (table[table["rectangle"] != ""] for table in (landings, effort))
    _maps(landings[landings["amount"] > 0], effort[effort["amount"] > 0], draft, observed)
    for table in (landings, effort):
        _finer_maps(table[table["amount"] > 0], draft, observed)
    _commercial_rates(landings, effort[effort["amount"] > 0], observed)


def _joined(tables: list[pd.DataFrame], own: str) -> pd.DataFrame:
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=[*_COMMON, "amount", own])


def _common(
    rows: Rows, source: EffortSource, draft: Draft, sea: Sea, years: int, **amounts: FloatArray
) -> pd.DataFrame:
    """A year's `amounts`, of which the first is the table's own. A row that spans several rectangles is split."""
    column, own = next(iter(amounts.items()))
    if not np.nansum(own):
        raise InputError(f"{rows.place}: {rows.file} has no {column} above zero")
    fleets, is_landings = rows.fleets(draft), column == "landings_t"
    table = rows.places(sea, own, "mapped landings" if is_landings else "mapped effort")
    fields = {"fleet": fleets, "quarter": rows.quarters(), "shares_only": source.shares_only, "file": rows.file}
    shared = pd.DataFrame(amounts | {"amount": np.nan_to_num(own)}).loc[table.index].mul(table["share"], axis=0) / years
    return pd.concat([table[["rectangle", "lon", "lat"]], pd.DataFrame(fields).loc[table.index], shared], axis=1)


def _landings(recipe: Recipe, source: LandingsSource, draft: Draft, sea: Sea) -> pd.DataFrame:
    rows = Rows(recipe, "landings", source, ["landings_t"], ["stock", *_SUBJECT, "value"])
    years, stocks = rows.of_year(draft.base_year), pd.Series(rows.subjects("stock", draft.stocks))
    tonnes = rows.numbers("landings_t", AS_ZERO, "value")
    value = rows.numbers("value", "The price comes from the other rows.", "landings_t")
    table = _common(rows, source, draft, sea, years, landings_t=tonnes, value=value)
    if source.price_by_fleet and not (rows.has("value") and (table["fleet"] != "").all()):
        raise InputError(f"{rows.place}: price_by_fleet needs the fleet and the value of the rows of {rows.file}")
    if source.fits_habitat and (table["rectangle"] == "").all():
        raise InputError(f"{rows.place}: fits_habitat needs the places of the rows of {rows.file}")
    return table.assign(stock=stocks, price_by_fleet=source.price_by_fleet, fits_habitat=source.fits_habitat)


def _effort(recipe: Recipe, source: EffortSource, draft: Draft, sea: Sea) -> pd.DataFrame:
    rows = Rows(recipe, "effort", source, [], ["days", "kw_days", "swept_km2", *_SUBJECT])
    rows.require_one_of("days", "kw_days")
    years = rows.of_year(draft.base_year)
    amounts = {"days": rows.numbers("days", AS_ZERO, "kw_days")} if rows.has("days") else {}
    gaps = "The engine power comes from the other rows." if amounts else AS_ZERO
    amounts["kw_days"] = rows.numbers("kw_days", gaps, "days")
    amounts["swept_km2"] = rows.numbers("swept_km2", AS_ZERO, "days")
    return _common(rows, source, draft, sea, years, **amounts).assign(by_power=not rows.has("days"))


def _total_landings(stock: str, rows: pd.DataFrame, reporting: list[str], observed: Observations) -> None:
    """Tables of real tonnes go before those of shares."""
    split, whole = rows[rows["fleet"] != ""], rows[(rows["fleet"] == "") & ~rows["shares_only"]]
    if split["shares_only"].all():
        observed.shares_only.add(stock)
    else:
        split = split[~split["shares_only"]]
    if split["amount"].any():
        observed.landings_t[stock] = split.groupby("fleet")["amount"].sum().reindex(reporting, fill_value=0.0)
    if (total := whole["amount"].sum() or split.loc[~split["shares_only"], "amount"].sum()) > 0:
        observed.total_landings_t[stock] = float(total)
    observed.files["landings", stock] = files_of(pd.concat([split, whole]))
    if len(priced := rows[(rows["value"] > 0) & (rows["amount"] > 0)]):
        observed.price_per_kg[stock] = float(priced["value"].sum() / priced["amount"].sum() / 1000)
        observed.files["price", stock] = files_of(priced)


def _fleet_prices(rows: pd.DataFrame, draft: Draft, observed: Observations) -> None:
    for (fleet, species), own in rows[rows["amount"] > 0].groupby(["fleet", rows["stock"].map(draft.species)]):
        observed.fleet_prices[fleet, species] = float(own["value"].sum() / own["amount"].sum() / 1000)
        observed.files["fleet price", fleet] = files_of(own)


def _landings_maps(rows: pd.DataFrame, draft: Draft, observed: Observations) -> None:
    for species, own in rows[rows["amount"] > 0].groupby(rows["stock"].map(draft.species)):
        fleets = draft.fleets_on_grid if (own["fleet"] == "").any() else tuple(own["fleet"].unique())
        amounts = own.groupby("rectangle")["amount"].sum()
        observed.habitat_maps[species] = MapTarget(fleets, species, amounts, file=files_of(own))


def _total_effort(fleet: str, rows: pd.DataFrame, draft: Draft, observed: Observations) -> None:
    key, both = ("fleets", fleet, "engine_kw"), rows[~rows["by_power"] & (rows["kw_days"] > 0) & (rows["amount"] > 0)]
    if len(both):
        power = float(both["kw_days"].sum() / both["amount"].sum())
        draft.settle(key, power, estimated(f"kW-days over days in {files_of(both)}"))
    if rows["by_power"].any() and not draft.get(*key):
        raise draft.error(key, f"is needed to turn the kw_days of {files_of(rows)} into days")
    if days := float((rows["amount"] / np.where(rows["by_power"], draft.get(*key, default=1), 1)).sum()):
        observed.days[fleet], observed.files["days", fleet] = days, files_of(rows)
    if swept_km2 := float(rows["swept_km2"].sum()):
        observed.swept_km2[fleet], observed.files["swept", fleet] = swept_km2, files_of(rows)


def _maps(landings: pd.DataFrame, effort: pd.DataFrame, draft: Draft, observed: Observations) -> None:
    """A fleet's landings count as one map, in which each species weighs as its tonnes."""

    def add(fleet: str, species: str | None, rows: pd.DataFrame, weight: float, by_power: bool) -> None:
        fleets, amounts = (fleet,) if fleet else draft.fleets_on_grid, rows.groupby("rectangle")["amount"].sum()
        observed.maps.append(MapTarget(fleets, species, amounts, weight, by_power, files_of(rows)))

    for (fleet, by_power), rows in effort.groupby(["fleet", "by_power"]):
        add(fleet, None, rows, 1.0, by_power)
    landed = landings.groupby("fleet")["amount"].sum()
    for (fleet, species), rows in landings.groupby(["fleet", landings["stock"].map(draft.species)]):
        add(fleet, species, rows, rows["amount"].sum() / landed[fleet], False)


def _finer_maps(table: pd.DataFrame, draft: Draft, observed: Observations) -> None:
    """Where within the rectangles each fleet fishes, and in which quarters."""
    for fleet, rows in table.groupby("fleet"):
        placed, dated = rows.dropna(subset=["lon", "lat"]), rows[rows["quarter"] > 0]
        for name in [fleet] if fleet else draft.fleets:
            if len(placed.drop_duplicates(["lon", "lat"])) > _FINE * rows["rectangle"].nunique():
                observed.positions[name] = placed
            if len(dated):
                by_quarter = dated.pivot_table("amount", "rectangle", "quarter", aggfunc="sum", fill_value=0)
                observed.seasonal_maps[name] = by_quarter.reindex(columns=range(1, 5), fill_value=0)


def _commercial_rates(landings: pd.DataFrame, effort: pd.DataFrame, observed: Observations) -> None:
    """Landings per unit of effort stand in for a survey. Each fleet counts as a gear."""
    for stock, rows in landings[landings["amount"] > 0].groupby("stock"):
        fished = effort[effort["fleet"].isin(rows["fleet"])]
        if stock in observed.catch_rates or fished.empty:
            continue
        days, landed = (table.groupby(["fleet", "rectangle"])["amount"].sum() for table in (fished, rows))
        rates = landed.reindex(days.index, fill_value=0) / days
        table = pd.DataFrame({"catch_rate": rates, "weight": (days / days.groupby("fleet").transform("mean")) ** 0.5})
        table = table.rename_axis(["gear", "rectangle"]).reset_index().assign(quarter=1, length_cm=0.0)
        if rates.any():
            observed.catch_rates[stock] = ObservedCatchRates(table)
            observed.files["survey", stock] = f"{files_of(rows)} over the effort in {files_of(fished)}"
