"""The base year of a conditioned scenario beside the observations: totals, ages and maps."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from spatialsim.assessment import at_age
from spatialsim.engine.building.sea import Sea
from spatialsim.scenario.load import from_layers, tree_of
from spatialsim.scenario.schema import Scenario, species_of
from spatialsim.scenario.stocks import Stock, fbar_slice
from spatialsim.workflows.condition.base_year import BaseYear, BaseYearRunner
from spatialsim.workflows.condition.draft import Draft
from spatialsim.workflows.condition.fleets.landings_shares import base_rows, split_landings, total_landings_t
from spatialsim.workflows.condition.fleets.maps import score_map
from spatialsim.workflows.condition.metiers import as_fleets
from spatialsim.workflows.condition.observations import Observations, ObservedStock
from spatialsim.workflows.condition.stocks.spawning import assessed_ssb_t

_PAIR = ["observed", "modelled"]


@dataclass(frozen=True)
class BaseYearComparison:
    """Each table has the columns observed and modelled."""

    totals: pd.DataFrame  # stock, fleet, quantity, use; either of the first two may be empty
    ages: pd.DataFrame  # stock, quantity, age
    maps: pd.DataFrame  # map, rectangle; shares of the map's total
    places: pd.Series  # the rectangle of each cell
    assessments: dict[str, ObservedStock]  # by stock

    @property
    def scores(self) -> pd.DataFrame:
        rows = [
            (name, *score_map(rows["modelled"], rows["observed"]))
            for name, rows in self.maps.groupby("map", sort=False)
        ]
        return pd.DataFrame(rows, columns=["map", "correlation", "overlap"])


def compare_base_year(scenario: Scenario, sea: Sea, draft: Draft, observed: Observations) -> BaseYearComparison:
    """`scenario` is the draft as it was written."""
    places = draft.geography()  # the sea knows its zones by their files, and not by the copies that were written
    scenario = scenario.model_copy(update={"zones": places.zones, "closures": places.closures})
    if draft.metiers:
        scenario = from_layers(scenario.name, [], scenario._origins, as_fleets(tree_of(scenario)))
    year = BaseYearRunner(scenario, sea).run({})
    totals = [*_stock_totals(year, draft, observed), *_fleet_totals(year, observed)]
    return BaseYearComparison(
        totals=pd.DataFrame(totals, columns=["stock", "fleet", "quantity", "use", *_PAIR]).astype(
            dict.fromkeys(_PAIR, float)
        ),
        ages=pd.DataFrame(_ages(year, draft, observed), columns=["stock", "quantity", "age", *_PAIR]),
        maps=pd.DataFrame(_maps(year, sea, observed), columns=["map", "rectangle", *_PAIR]),
        places=year.rectangles,
        assessments=observed.assessments,
    )


def _stock_totals(year: BaseYear, draft: Draft, observed: Observations) -> Iterator[tuple]:
    """`use` says how far agreement is by construction."""
    for name, stock in year.scenario.stocks.items():
        landings_t = total_landings_t(draft, name, observed)
        if not isinstance(stock, Stock):
            yield name, "", "landings_t", "fitted", landings_t, year.landings_t[name].sum()
            yield from _shares(year, draft, observed, name)
            continue
        base, ours = base_rows(draft, name, observed), year.at_age[name]
        ages = [age for age in range(len(ours))[fbar_slice(stock)] if stock.numbers_thousands[age] > 0]
        ssb_t = fbar = discards_t = None
        if base is not None:
            ssb_t = assessed_ssb_t(base, stock.spawning_time).get(draft.base_year)
            fbar = base["f"].iloc[ages].mean(skipna=False)
            discards_t = at_age.tonnes(base, "discards")
        shifts = any(stock.species in fleet.get("selectivity", {}) for fleet in draft.open.get("fleets", {}).values())
        rows = [
            ("ssb_t", "copied", ssb_t, year.ssb_t[name]),
            ("fbar", "fitted", fbar, ours["f"].iloc[ages].mean()),
            ("landings_t", "fitted" if shifts or pd.isna(fbar) else "not fitted", landings_t, ours["landings_t"].sum()),
            ("discards_t", "not fitted", discards_t, ours["discards_t"].sum()),
        ]
        yield from ((name, "", what, "no data" if pd.isna(seen) else use, seen, got) for what, use, seen, got in rows)
        yield from _shares(year, draft, observed, name)


def _shares(year: BaseYear, draft: Draft, observed: Observations, stock: str) -> Iterator[tuple]:
    landings_t = total_landings_t(draft, stock, observed)
    if landings_t and stock in observed.landings_t and len(draft.fleets) > 1:
        for fleet, tonnes in split_landings(draft, stock, landings_t, observed).items():
            if fleet in observed.landings_t[stock]:
                yield stock, fleet, "landings_t", "fitted", tonnes, year.landings_t.loc[fleet, stock]


def _fleet_totals(year: BaseYear, observed: Observations) -> Iterator[tuple]:
    for fleet, figures in year.fleets.iterrows():
        if fleet in observed.days:
            yield "", fleet, "effort_days", "copied", observed.days[fleet], figures["effort_days"]
        if fleet in observed.accounts.keys() - observed.shared_accounts and (
            revenue := observed.accounts[fleet].revenue_per_day
        ):
            yield "", fleet, "revenue", "fitted", revenue * figures["effort_days"], figures["revenue"]


def _ages(year: BaseYear, draft: Draft, observed: Observations) -> Iterator[tuple]:
    for name, ours in year.at_age.items():
        if (base := base_rows(draft, name, observed)) is not None:
            ours = ours.assign(landings_wt=ours["landings_t"] / ours["landings_n"].where(ours["landings_n"] > 0))
            base = base.assign(
                landings_wt=base["landings_wt"].where(base["landings_n"] > 0), f=base["f"].where(base["stock_n"] > 0)
            )
            for quantity in ("f", "landings_n", "discards_n", "landings_wt"):
                if (base[quantity] > 0).any():
                    yield from (
                        (name, quantity, *row) for row in zip(base["age"], base[quantity], ours[quantity], strict=True)
                    )


def _maps(year: BaseYear, sea: Sea, observed: Observations) -> Iterator[tuple]:
    pairs = {}
    for target in observed.maps:
        what = f"{target.species} landings" if target.species else "kW-days" if target.by_power else "days"
        modelled = year.share_by_rectangle(target.fleets, target.species, target.by_power)
        title = f"{target.fleets[0] if len(target.fleets) == 1 else 'all fleets'}: {what}"
        pairs[title] = target.observed.reindex(modelled.index, fill_value=0), modelled
    area_km2 = pd.Series(sea.area_km2).groupby(year.rectangles).sum()
    for name, (rates, _) in observed.catch_rates.items():
        stock = year.scenario.stocks[name]
        rates = rates[rates["gear"] == rates.groupby("gear")["rectangle"].nunique().idxmax()]
        sizes = rates["length_cm"] if "length_cm" in rates else rates["age"] ** (1 / 3)
        weighed = rates["catch_rate"] * (sizes**3 if sizes.nunique() > 1 else 1)
        density = weighed.groupby([rates["rectangle"], rates["quarter"]]).sum().groupby("rectangle").mean()
        biomass_t = pd.Series(year.maps.biomass_t[species_of(year.scenario).index(stock.species)])
        pairs[f"{name}: biomass"] = (
            density * area_km2[density.index],
            biomass_t.groupby(year.rectangles).sum()[density.index],
        )
    for title, pair in pairs.items():
        seen, got = (np.asarray(values / (values.sum() or np.nan)) for values in pair)
        yield from ((title, *row) for row in zip(pair[0].index, seen, got, strict=True))
