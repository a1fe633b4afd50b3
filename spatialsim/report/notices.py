"""Notices of what a reader of a scenario's results could otherwise miss."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from spatialsim.errors import some_of
from spatialsim.report.chokes import avoidance_sentence, choke_noun, choke_stocks
from spatialsim.report.focus import MOST_STOCKS, new_closures_of
from spatialsim.report.headlines import late_start
from spatialsim.report.held_f import missed_f
from spatialsim.report.missed_aims import largest_misses, missed_aims
from spatialsim.report.strategies import ASSESSMENT_NOTICES
from spatialsim.report.words import amount, chance, count, fleet_titles, in_replicates, listed, share, span
from spatialsim.results.results import RunResults
from spatialsim.results.summary import final_years
from spatialsim.results.tables import below_b_lim
from spatialsim.scenario.schema import Scenario
from spatialsim.scenario.timing import in_force
from spatialsim.scenario.zones import zone_of

_LEAST_SHORTFALL = 0.01  # of a TAC
_MOST_FLEETS, _MOST_NAMED, _MOST_CHOKES = 7, 3, 4  # beyond these, a notice sums them up
_UNFISHED = {
    "days_in_port": "has nowhere left to fish and stays in port for",
    "lost_days": "loses, because of the closure,",
    "unprofitable_days": "stays in port, because fishing would not pay, for",
    "out_of_quota_days": "runs out of quota and stays in port for",
}


def all_notices(results: RunResults) -> list[str]:
    return [f"{scenario.name}: {line}" for scenario in results.scenarios for line in notices(results, scenario)]


def notices(results: RunResults, scenario: Scenario, *, titled: bool = False) -> list[str]:
    """Fleets go by their keys, unless `titled`."""
    data = results.data.sel(scenario=scenario.name)
    names = {
        key: f'The fleet "{title}"' if titled and title != key else key for key, title in fleet_titles(results).items()
    }
    found = [
        line for key in _UNFISHED if data[key].max() > 0 for line in _unfished_by_fleet(data, key, scenario, names)
    ]
    found.append(avoidance_sentence(data, scenario.currency))
    if len(scenario.harvest_rules) > _MOST_NAMED:
        found += largest_misses(data, scenario)
    else:
        found += [" ".join(missed_aims(data, scenario, stock)) for stock in scenario.harvest_rules]
    for notice in (partial(_unfilled_quotas, scenario), _unmet_policies, _risks, *ASSESSMENT_NOTICES):
        found += _first_few(notice(data))
    found.append(_extinctions(data))
    found += _short_removals(data, scenario, names)
    baseline = results.scenarios[0]
    if _history(scenario) != _history(baseline):
        found.append(
            f"Its closures before {scenario.base_year} differ from the baseline's, so it starts from another state, "
            "to which the parameters were not fitted. To close or open an area, use a later year."
        )
    window = final_years(results.data)
    for name, closure in new_closures_of(results, scenario.name).items():
        if (closure.until_year or window[0]) < window[0]:
            found.append(
                f"{name} reopens before {span(window)}: judge it by the discounted figures and the time series."
            )
    if first := late_start(results, scenario.name):
        found.append(
            f"Its measures are fully in force only from {first}, so the means for {span(window)} include years "
            "without them. Run more years."
        )
    found.append(missed_f(results, scenario.name))
    return [notice for notice in found if notice]


def _unfished_by_fleet(data: xr.Dataset, key: str, scenario: Scenario, names: dict[str, str]) -> list[str]:
    """Many fleets that run out of quota get one notice, as the report has a table of them."""
    fleets = [fleet for fleet in scenario.fleets if data[key].sel(fleet=fleet).mean("replicate").max() >= 0.5]
    if key != "out_of_quota_days" or len(fleets) <= _MOST_FLEETS:
        return [_unfished(data.sel(fleet=fleet), key, scenario, names[fleet]) for fleet in fleets]
    own = data[[key, "effort_days", "choke"]].sel(fleet=fleets)
    own = own.isel(year=(own[key].sum("fleet").mean("replicate") >= 0.5).to_numpy())
    lost = (own[key].sum(["replicate", "year"]) / (own[key] + own["effort_days"]).sum(["replicate", "year"])).to_numpy()
    return [
        f"{len(fleets)} fleets run out of quota in {span(own['year'].to_numpy().tolist())}, and stay in port for "
        f"{share(lost.min())} to {share(lost.max())} of their days. {_chokes(own, scenario)}"
    ]


def _unfished(data: xr.Dataset, key: str, scenario: Scenario, name: str) -> str:
    days = data[key].to_numpy().mean(axis=0)
    years = span(data["year"].to_numpy()[affected := days >= 0.5].tolist())
    notice = f"{name} {_UNFISHED[key]} {amount(days[affected].mean(), 'days')} a year in {years}."
    return f"{notice} {_chokes(data, scenario)}" if key == "out_of_quota_days" else notice


def _chokes(data: xr.Dataset, scenario: Scenario) -> str:
    stocks = choke_stocks(data["choke"])
    shares = [f"{stock} ({share(part)} of stops)" for stock, part in stocks[:_MOST_CHOKES]]
    return f"The {choke_noun(scenario)} is {listed(shares) if len(shares) > 1 else stocks[0][0]}."


def _first_few(found: Iterable[str]) -> list[str]:
    every = list(found)
    more = f" This also applies to {count(len(every) - MOST_STOCKS, 'more stock')}." if len(every) > MOST_STOCKS else ""
    return [*every[: MOST_STOCKS - 1], *(notice + more for notice in every[MOST_STOCKS - 1 : MOST_STOCKS])]


def _by_stock(data: xr.Dataset, *figures: xr.DataArray) -> Iterator[tuple[Any, ...]]:
    """Each stock's name, and its figures [replicate, year]."""
    arrays = (figure.transpose("stock", "replicate", "year").to_numpy() for figure in figures)
    return zip(data["stock"].to_numpy(), *arrays, strict=True)


def _unfilled_quotas(scenario: Scenario, data: xr.Dataset) -> Iterator[str]:
    """Where a fleet has quota left, although no choke stock, total closure or policy of its own stopped it."""
    is_shut_out = (data["effort_days"] == 0) & (data["days_in_port"] > 0)
    is_stopped = (
        (data["choke"].sum("stock") > 0) | is_shut_out | (data["background"] == 1) & bool(scenario.other_countries)
    )
    unfilled_t = (data["quota_t"] - data["landings_t"]).where(~is_stopped).sum("fleet")
    notices = {}
    for stock, tac_t, short_t, landed_t in _by_stock(data, data["tac_t"], unfilled_t, data["landings_t"].sum("fleet")):
        is_short = short_t > _LEAST_SHORTFALL * tac_t
        if (how_often := is_short.mean(axis=0)).max() > 0.05:
            worst, years = np.argmax((short_t * is_short).sum(axis=0)), data["year"].to_numpy()
            landings, tac = (amount(values[is_short[:, worst], worst].mean(), "t") for values in (landed_t, tac_t))
            often = f" {in_replicates(how_often[worst], len(is_short))}" if how_often[worst] < 1 else ""
            notices[stock] = (
                f"{stock} cannot supply its quota at the fleets' effort in {span(years[how_often > 0.05].tolist())}. "
                f"The worst year is {years[worst]}{often}: {landings} are landed of {tac}."
            )
    if len(notices) > _MOST_NAMED and scenario.harvest_rules:
        yield f"At times, some fleets have too few days to land their quotas of {some_of(notices, MOST_STOCKS)}."
    else:
        yield from notices.values()


def _unmet_policies(data: xr.Dataset) -> Iterator[str]:
    if "policy_shortfall_t" not in data:  # results of an earlier release
        return
    for stock, short_t, biomass_t in _by_stock(data, data["policy_shortfall_t"], data["biomass_t"]):
        if (affected := (mean_t := (short_t * (biomass_t > 0)).mean(axis=0)) >= 0.5).any():
            yield (
                f"Other countries cannot land the {stock} that their policy asks in "
                f"{span(data['year'].to_numpy()[affected].tolist())}: up to {amount(mean_t.max(), 't')} a year less."
            )


def _risks(data: xr.Dataset) -> list[str]:
    worst = {stock: below.mean(axis=0).max() for stock, below in _by_stock(data, below_b_lim(data))}
    worst, replicates = {stock: part for stock, part in worst.items() if part > 0.05}, data.sizes["replicate"]
    if len(worst) > _MOST_NAMED:
        ranked = (
            f"{stock} ({chance(worst[stock], replicates)})" for stock in sorted(worst, key=lambda key: -worst[key])
        )
        return [f"Below Blim in their worst year, with the chance: {some_of(ranked, MOST_STOCKS)}."]
    return [
        f"In its worst year, {stock} is below Blim {in_replicates(part, replicates)}." for stock, part in worst.items()
    ]


def _extinctions(data: xr.Dataset) -> str:
    lost = []
    for stock, gone in _by_stock(data, (data["biomass_t"] == 0) & (data["biomass_t"].isel(year=0, drop=True) > 0)):
        if gone[:, -1].any():
            often = "" if gone[:, -1].all() else f" {in_replicates(gone[:, -1].mean(), len(gone))}"
            lost.append(f"{stock} (by {data['year'][gone.any(axis=0).argmax()].item()}{often})")
    return f"Extinct: {some_of(lost, 2 * MOST_STOCKS)}." if lost else ""


def _short_removals(data: xr.Dataset, scenario: Scenario, names: dict[str, str]) -> list[str]:
    asked: dict[tuple[str, int], float] = defaultdict(float)
    removals = [(each.fleet, each) for each in scenario.decommissioning.values()]
    for fleet, removal in (*removals, *((each.from_fleet, each) for each in scenario.transfers.values())):
        asked[fleet, removal.year] += removal.vessels or 0
    return [
        f"{names[fleet]} has shrunk by {year}, so on average only {removed:.0f} of the {vessels:g} vessels "
        "can be taken."
        for (fleet, year), vessels in asked.items()
        if year in data["year"]
        and (removed := float(data["vessels_removed"].sel(fleet=fleet, year=year).mean())) < vessels - 0.5
    ]


def _history(scenario: Scenario) -> set[str]:
    return {
        zone_of(scenario, closure).model_dump_json()
        + closure.model_dump_json(include={"quarters", "months", "fleets", "gears", "metiers", "above_kw"})
        for closure in scenario.closures.values()
        if isinstance(closure.from_year, int) and in_force(closure, scenario.base_year - 1)
    }
