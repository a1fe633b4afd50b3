"""From assumptions.toml and the observations to estimates.toml and the habitat tables."""

import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from spatialsim.conditioning.base_year import BaseYear, Workbench
from spatialsim.conditioning.catches import CatchTargets, calibrate_catches
from spatialsim.conditioning.choice import Prior, fit_choice
from spatialsim.conditioning.depletion import HabitatAdjustment
from spatialsim.conditioning.growth import fit_growth
from spatialsim.conditioning.habitat import HabitatFit, fit_habitat
from spatialsim.conditioning.north_sea import fleets, money, stocks
from spatialsim.conditioning.north_sea.catch_rates import catch_rates
from spatialsim.conditioning.north_sea.data import BASE_YEAR, SPECIES_CODES, Data
from spatialsim.conditioning.north_sea.write import estimates_text, habitat_text
from spatialsim.engine.building.sea import Sea
from spatialsim.engine.building.stocks import build_stocks
from spatialsim.scenario.fleets import Selectivity
from spatialsim.scenario.keys import Tree
from spatialsim.scenario.layers import Layer, read_layers
from spatialsim.scenario.load import from_layers, load_scenario
from spatialsim.scenario.schema import Scenario, species_of

_KNOT_SPACING_KM = 80.0
_SMOOTHING_KM = 45.0
_ADJUSTED_FROM_CM = 22.0  # smaller fish are not landed, so their maps stay as surveyed
_ROUNDS = 3  # of fitting the habitat, the choice and the catches in turn
_HABITAT_STEPS = 2  # in each round
_ANY_PORT = 0.01  # the usual share of a port that the statistics do not suggest
_STEAMING_FUEL_RATIO = 0.7  # of an average day's; assumed, as towing takes more power than steaming


def estimate(
    data: Data, assumptions: Path, say: Callable[[str], None], surfaces: dict[str, HabitatFit] | None = None
) -> dict[str, str]:
    """The text of each file that belongs beside `assumptions`.

    `surfaces` keeps the fits to the catch rates, which are slow and depend on no assumption, between calls.
    """
    layers = read_layers(assumptions)
    activity = fleets.activity(data)
    accounts = {name: money.accounts_of(data, name, kw) for name, kw in activity.engine_kw.items()}
    priors = {name: Prior(activity.ports.loc[name] + _ANY_PORT, accounts[name].revenue_per_day) for name in accounts}
    estimates = _first_estimates(data, layers[-1].tree)
    for name in accounts:
        estimates["fleets"][name] |= _vessels(activity, name, accounts[name], priors[name])
    for name, swept_km2 in fleets.swept_km2_per_day(data, activity).items():
        estimates["fleets"][name]["swept_km2_per_day"] = swept_km2
    scenario = from_layers("north-sea", [*layers, Layer("estimates", estimates)])
    sea = Sea([scenario])

    surfaces = {} if surfaces is None else surfaces
    for species in SPECIES_CODES.keys() - surfaces.keys():
        surfaces[species] = fit_habitat(catch_rates(data, species), sea, _KNOT_SPACING_KM, _SMOOTHING_KM)
    habitats = {
        species: HabitatAdjustment(
            surfaces[species].table,
            _SMOOTHING_KM,
            sea,
            _landed_length_cm(data, scenario, species),
            _ADJUSTED_FROM_CM,
        )
        for species in SPECIES_CODES
    }

    def habitat_files() -> dict[str, str]:
        return {
            f"{species}-habitat.csv": habitat_text(species, habitat.table, surfaces[species].explained)
            for species, habitat in habitats.items()
        }

    targets, maps = _catch_targets(data, activity), fleets.map_targets(data)
    bench = _bench_with(habitat_files(), scenario, sea)
    year = calibrate_catches(bench, estimates, targets)
    for done in range(1, _ROUNDS + 1):
        say(f"habitat, choice of grounds and catches: round {done} of {_ROUNDS}")
        for _ in range(_HABITAT_STEPS):
            rates = year.maps.catch_rate_t_per_day[list(scenario.fleets).index(fleets.LARGE)]
            for species, habitat in habitats.items():
                habitat.improve(rates[species_of(scenario).index(species)])
            bench = _bench_with(habitat_files(), scenario, sea)
            year = calibrate_catches(bench, estimates, targets)
        fit_choice(bench, estimates, maps, priors)
        if done == _ROUNDS:
            _round_ports(estimates)
        year = calibrate_catches(bench, estimates, targets)

    for name in accounts:
        _close_accounts(estimates["fleets"][name], accounts[name], year, name)
    estimates["fleets"][fleets.OTHER]["costs"] = _break_even_costs(year, accounts[fleets.OTTER])
    for species, settings in _habitat_settings(Path()).items():
        estimates["stocks"][species] |= settings
    return habitat_files() | {"estimates.toml": estimates_text(estimates, assumptions.name)}


def _habitat_settings(folder: Path) -> Tree:
    return {
        species: {"habitat": {"table": str(folder / f"{species}-habitat.csv"), "smoothing_km": _SMOOTHING_KM}}
        for species in SPECIES_CODES
    }


def _bench_with(habitat_files: dict[str, str], scenario: Scenario, sea: Sea) -> Workbench:
    """The tables go through files, so that the fit sees exactly what will be shipped."""
    with tempfile.TemporaryDirectory() as folder:
        for name, text in habitat_files.items():
            Path(folder, name).write_text(text, encoding="utf-8")
        with_habitat = load_scenario(scenario, [Layer("habitats", {"stocks": _habitat_settings(Path(folder))})])
        return Workbench(scenario, sea, build_stocks(with_habitat, sea))


def _landed_length_cm(data: Data, scenario: Scenario, species: str) -> float:
    base, growth = data.assessment(species).query(f"year == {BASE_YEAR}"), scenario.stocks[species].growth
    lengths = (1000 * base["landings_wt"] / growth.weight_a_g) ** (1 / growth.weight_b)
    return float(np.average(lengths, weights=base["landings_n"] * base["landings_wt"]))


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
        fitted = growth.model_dump(exclude_unset=True, exclude=set(assumed["stocks"][species]["growth"]))
        tree["stocks"][species] = stocks.from_assessment(assessment) | {"growth": fitted}
        tree["prices"][species] = {"per_kg": stocks.grade_prices(data, species)}

    seasons = fleets.seasons(data, {species: stocks.mean_price_per_kg(data, species) for species in SPECIES_CODES})
    for name, fleet in assumed["fleets"].items():
        tree["fleets"][name] = {
            "season": seasons.loc[name].round(3).tolist(),
            "catchability_km2_per_day": 1.0,
            "bycatch": {species: 1.0 for species in SPECIES_CODES if species != fleet["target"]},
            "selectivity": {species: {"retention": curve.model_dump()} for species, curve in retention.items()},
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
        "jobs_per_vessel": accounts.jobs_per_vessel,
        "ports": prior.ports.to_dict(),
        "choice": {"profit_scale_per_day": accounts.revenue_per_day / 5, "distance_penalty_per_km": 10.0},
        "costs": {
            "steaming_litres_per_day": _STEAMING_FUEL_RATIO * accounts.litres_per_day,
            "crew_share": accounts.crew_share,
            "fixed_per_vessel": accounts.fixed_per_vessel,
            "capital_per_vessel": accounts.capital_per_vessel,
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
    totals = pd.Series({species: table["landings_n"] @ table["landings_wt"] for species, table in base.items()})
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
    settings["costs"]["other_per_day"] = accounts.other_per_day - costs.auction_share * accounts.revenue_per_day


def _break_even_costs(year: BaseYear, like: money.Accounts) -> Tree:
    """The background fleet burns as much fuel for its revenue as `like`, and its other costs take the rest."""
    figures = year.fleets.loc[fleets.OTHER] / year.fleets.loc[fleets.OTHER, "effort_days"]
    litres = figures["revenue"] * like.litres_per_day / like.revenue_per_day
    other = figures["profit"] - litres * year.scenario.economy.fuel_price_per_litre
    return {"fuel_litres_per_day": float(litres), "other_per_day": float(other)}
