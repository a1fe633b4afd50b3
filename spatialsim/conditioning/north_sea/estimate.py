"""From assumptions.toml and the observations to estimates.toml and the habitat tables."""

import tempfile
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from spatialsim.conditioning.base_year import BaseYear, Workbench
from spatialsim.conditioning.catches import CatchTargets, calibrate_catches
from spatialsim.conditioning.choice import Prior, fit_choice
from spatialsim.conditioning.growth import fit_growth
from spatialsim.conditioning.habitat import fit_habitat
from spatialsim.conditioning.north_sea import fleets, money, stocks
from spatialsim.conditioning.north_sea.catch_rates import catch_rates
from spatialsim.conditioning.north_sea.data import BASE_YEAR, SPECIES_CODES, Data
from spatialsim.conditioning.north_sea.write import estimates_text, habitat_text
from spatialsim.engine.sea import Sea
from spatialsim.scenario.fleets import Selectivity
from spatialsim.scenario.keys import Tree
from spatialsim.scenario.layers import Layer, read_layers
from spatialsim.scenario.load import from_layers, overridden

_KNOT_SPACING_KM = 80.0
_SMOOTHING_KM = 45.0
_ROUNDS = 3  # of fitting the choice and the catches in turn
_ANY_PORT = 0.01  # the usual share of a port that the statistics do not suggest
_STEAMING_FUEL_RATIO = 0.7  # of an average day's; assumed, as towing takes more power than steaming


def estimate(data: Data, assumptions: Path, say: Callable[[str], None]) -> dict[str, str]:
    """The text of each file that belongs beside `assumptions`."""
    layers = read_layers(assumptions)
    activity = fleets.activity(data)
    accounts = {name: money.accounts_of(data, name, kw) for name, kw in activity.engine_kw.items()}
    priors = {
        name: Prior(activity.ports.loc[name] + _ANY_PORT, accounts[name].revenue_per_day) for name in accounts
    }
    estimates = _first_estimates(data, layers[-1].tree)
    for name in accounts:
        estimates["fleets"][name] |= _vessels(activity, name, accounts[name], priors[name])
    scenario = from_layers("north-sea", [*layers, Layer("estimates", estimates)])
    sea = Sea([scenario])

    files: dict[str, str] = {}
    with tempfile.TemporaryDirectory() as scratch:
        habitats = {}
        for species in SPECIES_CODES:
            fit = fit_habitat(catch_rates(data, species), sea, _KNOT_SPACING_KM, _SMOOTHING_KM)
            say(f"{species} habitat: explains {fit.explained:.0%} of the deviance in rectangles left out")
            name = f"{species}-habitat.csv"
            files[name] = habitat_text(species, fit)
            Path(scratch, name).write_text(files[name], encoding="utf-8")
            habitats[species] = {
                "habitat": {"table": str(Path(scratch, name)), "smoothing_km": _SMOOTHING_KM}
            }
        fitted = overridden(scenario, [Layer("habitats", {"stocks": habitats})])
        bench = Workbench(fitted, sea)

        targets, maps = _catch_targets(data, activity), fleets.map_targets(data)
        year = calibrate_catches(bench, estimates, targets)
        for done in range(1, _ROUNDS + 1):
            fit_choice(bench, estimates, maps, priors)
            if done == _ROUNDS:
                _round_ports(estimates)
            year = calibrate_catches(bench, estimates, targets)
            say(f"choice of grounds and catches: round {done} of {_ROUNDS}")

    for name in accounts:
        _close_accounts(estimates["fleets"][name], accounts[name], year, name)
    for species in SPECIES_CODES:
        estimates["stocks"][species]["habitat"] = {
            "table": f"{species}-habitat.csv",
            "smoothing_km": _SMOOTHING_KM,
        }
    return files | {"estimates.toml": estimates_text(estimates, assumptions.name)}


def _first_estimates(data: Data, assumed: Tree) -> Tree:
    """All that needs no simulation, and starting values for the rest."""
    tree: Tree = {
        "stocks": {},
        "fleets": {},
        "prices": {},
        "economy": {"fuel_price_per_litre": money.fuel_price_per_litre(data)},
    }
    main_gear, retention = assumed["fleets"][fleets.LARGE], {}
    for species in SPECIES_CODES:
        assessment = data.assessment(species)
        growth, retention[species] = fit_growth(
            assessment[assessment["year"] == BASE_YEAR],
            **assumed["stocks"][species]["growth"],
            selectivity=Selectivity(**main_gear["selectivity"][species]),
            mesh_mm=main_gear["mesh_mm"],
        )
        fitted = growth.model_dump(exclude=set(assumed["stocks"][species]["growth"]))
        tree["stocks"][species] = stocks.from_assessment(assessment) | {"growth": fitted}
        tree["prices"][species] = {"per_kg": stocks.grade_prices(data, species)}

    seasons = fleets.seasons(
        data, {species: stocks.mean_price_per_kg(data, species) for species in SPECIES_CODES}
    )
    for name, fleet in assumed["fleets"].items():
        tree["fleets"][name] = {
            "season": seasons.loc[name].round(3).tolist(),
            "catchability_km2_per_day": 1.0,
            "bycatch": {species: 1.0 for species in SPECIES_CODES if species != fleet["target"]},
            "selectivity": {
                species: {"retention": curve.model_dump()} for species, curve in retention.items()
            },
        }
    return tree


def _vessels(activity: fleets.Activity, name: str, accounts: money.Accounts, prior: Prior) -> Tree:
    engine_kw = float(activity.engine_kw[name])
    days = activity.kw_days[name] / engine_kw
    vessels = round(days / accounts.days_per_vessel)
    return {
        "vessels": vessels,
        "days_per_vessel": float(days / vessels),
        "engine_kw": engine_kw,
        "ports": prior.ports.to_dict(),
        "choice": {"profit_scale_per_day": accounts.revenue_per_day / 5, "distance_penalty_per_km": 10.0},
        "costs": {
            "steaming_litres_per_day": _STEAMING_FUEL_RATIO * accounts.litres_per_day,
            "crew_share": accounts.crew_share,
            "fixed_per_vessel": accounts.fixed_per_vessel,
        },
    }


def _round_ports(estimates: Tree) -> None:
    for fleet in estimates["fleets"].values():
        if "ports" in fleet:
            shares = pd.Series(fleet["ports"]).round(2).sort_values(ascending=False, kind="stable")
            fleet["ports"] = shares[shares > 0].to_dict()


def _catch_targets(data: Data, activity: fleets.Activity) -> CatchTargets:
    """The background fleet lands what the named fleets leave of the assessment's total."""
    base = {species: data.assessment(species).query(f"year == {BASE_YEAR}") for species in SPECIES_CODES}
    totals = pd.Series(
        {species: table["landings_n"] @ table["landings_wt"] for species, table in base.items()}
    )
    landings = activity.landings_t.copy()
    landings.loc[fleets.OTHER] = totals - landings.sum()
    return CatchTargets(
        mortality={species: table["f"].to_numpy() for species, table in base.items()},
        landings_t=landings,
        price_per_kg={species: stocks.mean_price_per_kg(data, species) for species in SPECIES_CODES},
    )


def _close_accounts(settings: Tree, accounts: money.Accounts, year: BaseYear, name: str) -> None:
    """Give the fleet what is left of its reported income and costs after the parts that are simulated."""
    figures, costs = year.fleets.loc[name], year.scenario.fleets[name].costs
    steaming_litres = costs.steaming_litres_per_day * figures["steaming_days"] / figures["effort_days"]
    unexplained = accounts.revenue_per_day - figures["revenue"] / figures["effort_days"]
    settings["other_revenue_per_day"] = max(float(unexplained), 0.0)
    settings["costs"]["fuel_litres_per_day"] = float(accounts.litres_per_day - steaming_litres)
    settings["costs"]["other_per_day"] = (
        accounts.other_per_day - costs.auction_share * accounts.revenue_per_day
    )
