"""ICES's 40 fleets on one cell, against its mixed-fisheries forecasts for 2021: python benchmarks/fcube.py DATA_FOLDER

As in Fcube, 2020 is fished at the effort of 2019, and each stock's quota is the catch at its advised F.
Recruits are the geometric mean of 2010-19.
"""

import sys
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

import spatialsim
from spatialsim import Scenario
from spatialsim.biology.mortality import baranov_catch, survivors
from spatialsim.scenario.schema import aged_stocks

DATA_YEAR, YEAR = 2019, 2021
#: These have no ages here, so their catch rates stay as in 2019. Fcube lets no other Nephrops limit a fleet.
STEADY = ["nephrops-fu6", "nephrops-fu7", "nephrops-fu8", "nephrops-fu9", "plaice-7d"]
DAYS = 100  # nominal, for one vessel


def read(data: Path, name: str, year: int | None = None) -> pd.DataFrame:
    table = pd.read_csv(data / "mixed" / f"{name}.csv")
    return table if year is None else table[table["year"] == year]


def intermediate_year(table: pd.DataFrame, fbar_ages: list[int]) -> pd.DataFrame:
    """2020 by ICES's convention: 2019's mean F, with the selection, weights and landed shares of 2017-19."""
    last = table[table["year"] == DATA_YEAR].set_index("age")
    recent = table[table["year"] > DATA_YEAR - 3].eval("landed = landings_n / (landings_n + discards_n)")
    year = recent.groupby("age")[["f", "m", "mat", "stock_wt", "landings_wt", "discards_wt", "landed"]].mean()
    year["f"] *= last["f"].loc[slice(*fbar_ages)].mean() / year["f"].loc[slice(*fbar_ages)].mean()
    recruits = table[(table["age"] == last.index[0]) & (table["year"] > DATA_YEAR - 10)]["stock_n"]
    alive = survivors(last["stock_n"].to_numpy(), last.eval("f + m").to_numpy())
    year["stock_n"] = [np.exp(np.log(recruits).mean()), *alive[:-2], alive[-2:].sum()]
    catch, landed = baranov_catch(year["stock_n"], year["f"], year["f"] + year["m"]), year.pop("landed")
    return year.assign(year=DATA_YEAR + 1, landings_n=catch * landed, discards_n=catch * (1 - landed)).reset_index()


def conditioned(data: Path) -> Scenario:
    landings = read(data, "fleet/mixfish_catch_price_by_fleet_metier_stock_2014_2019", DATA_YEAR)
    landings = landings.groupby(["fleet", "stock"], as_index=False)["landings_t"].sum().query("landings_t > 0")
    ages, stocks, assessments = read(data, "stock/reference_points_2020").set_index("stock")["fbar_ages"], {}, []
    for name, table in read(data, "stock/stocks_at_age_wg2020").groupby("stock"):
        fbar_ages = list(map(int, ages[name].split("-")))
        assessments.append({"file": intermediate_year(table, fbar_ages), "stock": name})
        stocks[name] = {"recruitment": {"log_sd": 0}, "fbar_ages": fbar_ages}
    aged = landings[landings["stock"].isin(stocks)]
    fleet = {"vessels": 1, "days_per_vessel": DAYS}
    recipe = {
        **{"base_year": DATA_YEAR + 1, "step": "year", "spin_up_years": 1, "grid": {"rectangles": ["41F1"]}},
        **{"stocks": stocks, "fleets": dict.fromkeys(aged["fleet"], fleet)},
        "data": {"assessment": assessments, "landings": {"file": aged, "shares_only": True}},
    }
    scenario = spatialsim.condition(recipe).scenario

    # A steady stock is so large that fishing leaves it as it is.
    biomass_t, area_km2 = 1e9, spatialsim.run(scenario, years=1, replicates=1).data["area_km2"].item()
    production = {"model": "schaefer", "msy_t": 0, "b_msy_t": biomass_t}
    more: dict[str, Any] = {
        "stocks": {name: {"species": name, "biomass_t": biomass_t, "production": production} for name in STEADY}
    }
    more["fleets"] = {}
    for name, stock, tonnes in landings[landings["stock"].isin(STEADY)].itertuples(index=False):
        catchability = tonnes / biomass_t * area_km2 / DAYS
        if name in scenario.fleets:
            bycatch = more["fleets"].setdefault(name, {"bycatch": {}})["bycatch"]
            bycatch[stock] = catchability / scenario.fleets[name].catchability_km2_per_day
        else:
            more["fleets"][name] = fleet | {"target": stock, "catchability_km2_per_day": catchability}
    return spatialsim.load({"extends": scenario, **more}, set={"years": YEAR - DATA_YEAR, "replicates": 1})


def limited(data: Path, scenario: Scenario, when_reached: str) -> Scenario:
    advice = read(data, "stock/single_stock_advice_2020", YEAR).set_index("stock")
    rules = {name: {"rule": "constant-f", "f_target": advice.loc[name, "fbar"]} for name in scenario.stocks}
    rules |= {name: {"rule": "constant-catch", "landings_t": advice.loc[name, "landings_t"]} for name in STEADY}
    # The quotas alone limit effort, so the fleets may fish more days than before.
    more_days = {"fleets": list(scenario.fleets), "from_year": YEAR, "scale": {"days_per_vessel": 2}}
    settings = {
        "harvest_rules": {name: rule | {"from_year": YEAR} for name, rule in rules.items()},
        "quotas": {name: {"from_year": YEAR, "when_reached": when_reached} for name in rules},
        "changes": {"more-days": more_days},
    }
    return spatialsim.load({"extends": scenario, **settings})


def year_of(scenario: Scenario) -> xr.Dataset:
    year = spatialsim.run(scenario).data.isel(scenario=0, replicate=0).sel(year=YEAR)
    return year.assign(catch_t=(year["landings_t"] + year["discards_t"]).sum("fleet"))


def with_cod_of_the_advice(data: Path, scenario: Scenario) -> tuple[float, Scenario]:
    """ICES had a survey of the recruits of 2020. They are worked back from the SSB in its single-stock advice."""
    advice = read(data, "stock/single_stock_advice_2020").set_index(["stock", "year"]).loc["cod"]
    rule = {"from_year": YEAR - 1, "rule": "constant-f", "f_target": advice.loc[YEAR - 1, "fbar"], "control": "effort"}
    usual, *older = aged_stocks(scenario)["cod"].numbers_thousands

    def with_recruits(recruits: float, **settings: object) -> Scenario:
        return spatialsim.load(scenario, set={"stocks.cod.numbers_thousands": [recruits, *older], **settings})

    low, high = (year_of(with_recruits(n, harvest_rules={"cod": rule}))["ssb_t"].sel(stock="cod") for n in (0, usual))
    recruits = float(usual * (advice.loc[YEAR, "ssb_t"] - low) / (high - low))
    return recruits, with_recruits(recruits)


def main(data: Path) -> None:
    scenario = conditioned(data)
    stocks = [name for name in scenario.stocks if name not in STEADY]
    by_stock = read(data, "fleet/scenarios_2021_fcube_by_stock", YEAR).pivot_table("catch_t", "stock", "scenario")
    by_fleet = read(data, "fleet/scenarios_2021_fcube_by_fleet_stock").eval("catch_t = landings_t + discards_t")
    by_fleet = by_fleet.pivot_table("catch_t", "stock", "scenario", aggfunc="sum")
    print(f"Catches of {YEAR} in tonnes, with {len(scenario.fleets)} fleets")
    for name, own in (("sq_E", scenario), ("max", limited(data, scenario, "stop-at-last"))):
        table = pd.DataFrame({"spatialsim": year_of(own)["catch_t"].to_series(), "Fcube": by_fleet[name]}).loc[stocks]
        table["difference %"] = 100 * (table["spatialsim"] / table["Fcube"] - 1)
        if name in by_stock:
            table["against its file by stock %"] = 100 * (table["spatialsim"] / by_stock[name] - 1)
        print(f"\n{name}\n{table.round(1).to_string()}")

    flbeia = read(data, "fleet/scenarios_2021_flbeia_min_chokes").query("stock == 'cod'")
    theirs = (by_fleet.loc["cod", "min"], by_stock.loc["cod", "min"], flbeia.eval("landings_t + discards_t").sum())
    print(f"\nmin\nICES's files have cod catches of {', '.join(f'{each:,.0f}' for each in theirs)} t.")
    recruits, with_recruits = with_cod_of_the_advice(data, scenario)
    for name, own in (("mean recruits", scenario), (f"{recruits / 1000:.0f} million recruits in 2020", with_recruits)):
        cod, highest = (year_of(limited(data, own, mode)).sel(stock="cod") for mode in ("stop", "stop-at-last"))
        print(
            f"With {name}: {cod['catch_t']:,.0f} t, and cod chokes {cod['choke'].sum():.0f} fleets. "
            f"sq_E gives {year_of(own)['catch_t'].sel(stock='cod'):,.0f} t, and max {highest['catch_t']:,.0f} t."
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore", spatialsim.InputWarning)
    main(Path(sys.argv[1]))
