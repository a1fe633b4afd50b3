"""What a reader of a scenario's figures could otherwise miss."""

from collections import defaultdict

import numpy as np
import xarray as xr

from spatialsim.report.words import amount, listed, span
from spatialsim.results.results import Results
from spatialsim.results.summary import final_years
from spatialsim.results.tables import below_b_lim
from spatialsim.scenario.schema import Scenario
from spatialsim.scenario.timing import in_force
from spatialsim.scenario.zones import zone_of

_UNFISHED = {
    "days_in_port": "has nowhere left to fish and stays in port for",
    "lost_days": "loses to the closure",
    "unprofitable_days": "stays in port, because fishing would not pay, for",
    "out_of_quota_days": "runs out of quota and stays in port for",
}


def notices(results: Results, scenario: Scenario) -> list[str]:
    data = results.data.sel(scenario=scenario.name)
    found = [_unfished(data, key, fleet) for key in _UNFISHED for fleet in scenario.fleets]
    found += [notice(data, stock) for notice in (_missed_aim, _risk) for stock in scenario.stocks]
    found += _short_removals(data, scenario)
    baseline = results.scenarios[0]
    if _history(scenario) != _history(baseline):
        found.append(
            f"Its closures before {scenario.base_year} differ from the baseline's, so it starts from another state, "
            "to which the parameters were not fitted. To close or open an area, use a later year."
        )
    window = final_years(results.data)
    for name, closure in scenario.closures.items():
        if name not in baseline.closures and (closure.until_year or window[0]) < window[0]:
            found.append(
                f"{name} reopens before {span(window)}: judge it by the discounted figures and the time series."
            )
    return [notice for notice in found if notice]


def _unfished(data: xr.Dataset, key: str, fleet: str) -> str:
    days = data[key].sel(fleet=fleet).to_numpy().mean(axis=0)
    if not (affected := days >= 0.5).any():
        return ""
    years = span(data["year"].to_numpy()[affected].tolist())
    notice = f"{fleet} {_UNFISHED[key]} {amount(days[affected].mean(), 'days')} a year in {years}"
    if key != "out_of_quota_days":
        return f"{notice}."
    chokes = data["choke"].sel(fleet=fleet).sum(["replicate", "year"]).to_series().sort_values(ascending=False)
    shares = [f"{stock} ({count / chokes.sum():.0%} of stops)" for stock, count in chokes[chokes > 0].items()]
    return f"{notice}. The choke stock is {listed(shares) if len(shares) > 1 else chokes.index[0]}."


def _missed_aim(data: xr.Dataset, stock: str) -> str:
    aim, realised = (data[key].sel(stock=stock).to_numpy().mean(axis=0) for key in ("f_aim", "fbar"))
    missed = np.abs(realised - aim) > 0.1 * aim + 0.005
    if missed.sum() < 2:  # one year may go on adjusting
        return ""
    worst = np.nanargmax(np.abs(realised - aim))
    cause = "a limit on the TAC's change, or " + (
        "fishing that the rule does not stop" if realised[worst] > aim[worst] else "too few days or other quotas"
    )
    return (
        f"In {missed.sum()} years F on {stock} misses the rule's aim, most in {data['year'][worst].item()}: "
        f"{realised[worst]:.2f} against {aim[worst]:.2f}. The usual cause is {cause}."
    )


def _short_removals(data: xr.Dataset, scenario: Scenario) -> list[str]:
    asked: dict[tuple[str, int], float] = defaultdict(float)
    removals = [(each.fleet, each) for each in scenario.decommissioning.values()]
    for fleet, removal in (*removals, *((each.from_fleet, each) for each in scenario.transfers.values())):
        asked[fleet, removal.year] += removal.vessels or 0
    return [
        f"{fleet} has shrunk by {year}, so on average only {removed:.0f} of the {vessels:g} vessels can be taken."
        for (fleet, year), vessels in asked.items()
        if year in data["year"]
        and (removed := float(data["vessels_removed"].sel(fleet=fleet, year=year).mean())) < vessels - 0.5
    ]


def _risk(data: xr.Dataset, stock: str) -> str:
    chance = float(below_b_lim(data).sel(stock=stock).mean("replicate").max())
    return f"The chance that {stock} is below Blim reaches {chance:.0%} in its worst year." if chance > 0.05 else ""


def _history(scenario: Scenario) -> set[str]:
    return {
        zone_of(scenario, closure).model_dump_json()
        + closure.model_dump_json(include={"quarters", "months", "fleets", "gears", "above_kw"})
        for closure in scenario.closures.values()
        if in_force(closure, scenario.base_year - 1)
    }
