"""What a reader of a scenario's figures could otherwise miss."""

import xarray as xr

from spatialsim.report.words import amount, listed, span
from spatialsim.results.results import Results
from spatialsim.results.summary import final_years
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
    found += [_risk(data, stock) for stock in scenario.stocks]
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


def _risk(data: xr.Dataset, stock: str) -> str:
    chance = float((data["ssb_t"].sel(stock=stock) < data["b_lim_t"].sel(stock=stock)).mean("replicate").max())
    return f"The chance that {stock} is below Blim reaches {chance:.0%} in its worst year." if chance > 0.05 else ""


def _history(scenario: Scenario) -> set[str]:
    return {
        zone_of(scenario, closure).model_dump_json()
        + closure.model_dump_json(include={"quarters", "months", "fleets", "gears", "above_kw"})
        for closure in scenario.closures.values()
        if in_force(closure, scenario.base_year - 1)
    }
