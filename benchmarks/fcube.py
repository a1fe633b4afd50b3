"""ICES's 40 fleets on one cell, against its mixed-fisheries forecasts for 2021: python benchmarks/fcube.py DATA_FOLDER

As in Fcube, 2020 is fished at the effort of 2019, and each stock's quota is the catch at its advised F.
"""

import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import spatialsim

BASE_YEAR, YEAR = 2019, 2021
#: These have no ages here, so their catch rates stay as in 2019. Fcube lets no other Nephrops limit a fleet.
STEADY = ["nephrops-fu6", "nephrops-fu7", "nephrops-fu8", "nephrops-fu9", "plaice-7d"]
DAYS = 100  # nominal, for one vessel


def read(data, name, year=None):
    table = pd.read_csv(data / "mixed" / f"{name}.csv")
    return table if year is None else table[table["year"] == year]


def conditioned(data):
    at_age = read(data, "stock/stocks_at_age_wg2020")
    landings = read(data, "fleet/mixfish_catch_price_by_fleet_metier_stock_2014_2019", BASE_YEAR)
    landings = landings.groupby(["fleet", "stock"], as_index=False)["landings_t"].sum().query("landings_t > 0")
    aged = landings[landings["stock"].isin(at_age["stock"])]
    ages = read(data, "stock/reference_points_2020").set_index("stock")["fbar_ages"]
    stocks = {}
    for name, table in at_age.groupby("stock"):
        recruits = table[table["age"] == table["age"].min()]["stock_n"].iloc[-10:]
        recruitment = {"model": "mean", "level_thousands": float(np.exp(np.log(recruits).mean())), "log_sd": 0}
        stocks[name] = {"recruitment": recruitment, "fbar_ages": list(map(int, ages[name].split("-")))}
    fleet = {"vessels": 1, "days_per_vessel": DAYS}
    recipe = {
        **{"base_year": BASE_YEAR, "step": "year", "spin_up_years": 1, "grid": {"rectangles": ["41F1"]}},
        **{"stocks": stocks, "fleets": dict.fromkeys(aged["fleet"], fleet)},
        "data": {
            "assessment": [
                {"file": rows.drop(columns="stock"), "stock": name} for name, rows in at_age.groupby("stock")
            ],
            "landings": aged,
        },
    }
    scenario = spatialsim.condition(recipe).scenario

    # A steady stock is so large that fishing leaves it as it is.
    biomass_t, area_km2 = 1e9, spatialsim.run(scenario, years=1, replicates=1).data["area_km2"].item()
    production = {"model": "schaefer", "msy_t": 0, "b_msy_t": biomass_t}
    more = {"stocks": {name: {"species": name, "biomass_t": biomass_t, "production": production} for name in STEADY}}
    more["fleets"] = {}
    for name, stock, tonnes in landings[landings["stock"].isin(STEADY)].itertuples(index=False):
        catchability = tonnes / biomass_t * area_km2 / DAYS
        if name in scenario.fleets:
            bycatch = more["fleets"].setdefault(name, {"bycatch": {}})["bycatch"]
            bycatch[stock] = catchability / scenario.fleets[name].catchability_km2_per_day
        else:
            more["fleets"][name] = fleet | {"target": stock, "catchability_km2_per_day": catchability}
    return spatialsim.load({"extends": scenario, **more}, set={"years": YEAR - BASE_YEAR + 1, "replicates": 1})


def limited(data, scenario, when_reached, cod_rule=None):
    advice = read(data, "stock/single_stock_advice_2020", YEAR).set_index("stock")
    rules = {name: {"rule": "constant-f", "f_target": advice.loc[name, "fbar"]} for name in scenario.stocks}
    rules |= {name: {"rule": "constant-catch", "landings_t": advice.loc[name, "landings_t"]} for name in STEADY}
    rules |= {"cod": cod_rule} if cod_rule else {}
    # The quotas alone limit effort, so the fleets may fish more days than before.
    more_days = {"fleets": list(scenario.fleets), "from_year": YEAR, "scale": {"days_per_vessel": 2}}
    settings = {
        "harvest_rules": {name: rule | {"from_year": YEAR} for name, rule in rules.items()},
        "quotas": {name: {"from_year": YEAR, "when_reached": when_reached} for name in rules},
        "changes": {"more-days": more_days},
    }
    return spatialsim.load({"extends": scenario, **settings})


def year_of(scenario):
    year = spatialsim.run(scenario).data.isel(scenario=0, replicate=0).sel(year=YEAR)
    return year.assign(catch_t=(year["landings_t"] + year["discards_t"]).sum("fleet"))


def main(data):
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
    advice = read(data, "stock/single_stock_advice_2020", YEAR).set_index("stock").loc["cod"]
    points = read(data, "stock/reference_points_2020").set_index("stock").loc["cod"]
    rules = {
        "the advised F": None,
        "the advised landings": {"rule": "constant-catch", "landings_t": advice["landings_t"]},
        "the advice rule": {"rule": "ices", "f_target": points["fmsy"], "b_pa_t": points["msy_btrigger_t"]},
    }
    for name, rule in rules.items():
        cod = year_of(limited(data, scenario, "stop", rule)).sel(stock="cod")
        print(f"With {name}: {cod['catch_t']:,.0f} t, and cod chokes {cod['choke'].sum():.0f} fleets.")


if __name__ == "__main__":
    warnings.simplefilter("ignore", spatialsim.InputWarning)
    main(Path(sys.argv[1]))
