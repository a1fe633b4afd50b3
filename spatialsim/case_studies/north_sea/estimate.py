"""The North Sea's data, put in the form that conditioning takes from any fishery."""

import tempfile
from pathlib import Path

from spatialsim.assessment import at_age
from spatialsim.case_studies.north_sea import fleets, maps, money
from spatialsim.case_studies.north_sea.catch_rates import catch_rates
from spatialsim.case_studies.north_sea.data import BASE_YEAR, SPECIES_CODES, NorthSeaData
from spatialsim.case_studies.north_sea.longevity import longevity_table
from spatialsim.case_studies.north_sea.mesh import mesh_selection
from spatialsim.case_studies.north_sea.sources import COMMAND, RECRUITS_FROM, SOURCES
from spatialsim.case_studies.north_sea.swept_area import swept_km2_per_day
from spatialsim.engine.building.sea import Sea
from spatialsim.io.folders import write_files
from spatialsim.io.shipped import NORTH_SEA_LONGEVITY
from spatialsim.scenario.commented import commented
from spatialsim.scenario.keys import Tree
from spatialsim.scenario.layers import Layer, make_layer, read_layers
from spatialsim.scenario.load import from_layers
from spatialsim.scenario.schema import Scenario
from spatialsim.version import SCENARIO_FORMAT
from spatialsim.workflows.condition.draft import Draft
from spatialsim.workflows.condition.observations import Observations, ObservedCatchRates, ObservedStock
from spatialsim.workflows.condition.pipeline import StepProgress, fit_draft
from spatialsim.workflows.condition.stocks.habitat import HabitatFit
from spatialsim.workflows.condition.stocks.spawning import assessed_ssb_t
from spatialsim.workflows.condition.trees import overlaid
from spatialsim.workflows.condition.write import rounded

_SMOOTHING_KM = 45.0
_LANDED_FROM_CM = 22.0
_ANY_PORT = 0.01  # the usual share of a port that the statistics do not suggest


def estimate(
    data: NorthSeaData, assumptions: Path, progress: StepProgress, surfaces: dict[str, HabitatFit] | None = None
) -> dict[str, str]:
    """The text of each file that belongs beside `assumptions`, which serves as the recipe."""
    activity = fleets.activity(data)
    layers = read_layers(assumptions)
    measured = overlaid(_measured(data, activity), _trawls(Draft(layers)))
    draft = Draft([*layers, Layer(assumptions.name, measured)])
    tables = fit_draft(draft, observations(data, activity), Sea([draft.geography()]), progress, surfaces)
    found = rounded(overlaid(measured, draft.found))
    with tempfile.TemporaryDirectory() as folder:
        swept = swept_km2_per_day(data, activity, _scenario(layers, found, tables, Path(folder)))
    for name, km2 in swept.items():
        found["fleets"][name]["swept_km2_per_day"] = rounded(km2)
    tables[NORTH_SEA_LONGEVITY.name] = longevity_table(data)
    seabed = {"longevity": NORTH_SEA_LONGEVITY.name}
    tree = {"format": SCENARIO_FORMAT, "extends": assumptions.name, **found, "seabed": seabed}
    heading = f"Written by `{COMMAND}`. To change a value, change {assumptions.name} or the code and run that again."
    return tables | {"estimates.toml": commented(tree | {"sources": SOURCES}, heading)}


def _scenario(assumed: list[Layer], found: Tree, tables: dict[str, str], folder: Path) -> Scenario:
    """The fitted scenario, with its tables in the folder."""
    write_files({name: text.encode() for name, text in tables.items()}, folder)
    return from_layers("north-sea", [*assumed, make_layer("estimates", found, folder)])


def observations(data: NorthSeaData, activity: fleets.ObservedActivity) -> Observations:
    """The rest of the fishery reports nothing, so it lands what the other fleets leave of the assessments' totals."""
    accounts = {name: money.accounts_of(data, name, kw) for name, kw in activity.engine_kw.items()}
    prices = {species: money.mean_price_per_kg(data, species) for species in SPECIES_CODES}
    landings = maps.fitted_landings(data, activity)
    value = maps.seasonal_value(landings, prices)
    otter_fuel = (accounts[fleets.OTTER].litres_per_day or 0.0) * money.fuel_price_per_litre(data)
    return Observations(
        assessments={
            species: ObservedStock(at_age.completed(data.assessment(species)), recruits_from=RECRUITS_FROM)
            for species in SPECIES_CODES
        },
        catch_rates={
            species: ObservedCatchRates(catch_rates(data, species), _LANDED_FROM_CM) for species in SPECIES_CODES
        },
        landings_t=dict(activity.landings_t.items()),
        price_per_kg=prices,
        days=(activity.kw_days / activity.engine_kw).to_dict(),
        seasons={name: (table.sum() / table.to_numpy().sum()).round(3).tolist() for name, table in value.items()},
        accounts=accounts | money.background_accounts(data, activity, accounts[fleets.OTTER]),
        fuel_share=otter_fuel / (accounts[fleets.OTTER].revenue_per_day or 1.0),
        maps=maps.map_targets(data, landings, prices),
        positions=maps.positions(data),
        seasonal_maps=value,
        seabed=maps.seabed(data),
        guesses={
            "prices": {species: {"per_kg": money.grade_prices(data, species)} for species in SPECIES_CODES},
            "fleets": {name: {"ports": (activity.ports.loc[name] + _ANY_PORT).to_dict()} for name in accounts},
        },
    )


def _measured(data: NorthSeaData, activity: fleets.ObservedActivity) -> Tree:
    """Settings that the data give outright, stated as a recipe would state them."""
    settings = {name: {"engine_kw": float(kw)} for name, kw in activity.engine_kw.items()}
    return {
        "stocks": {
            species: {"habitat": {"smoothing_km": _SMOOTHING_KM}, "recruitment": _hockey_stick(data, species)}
            for species in SPECIES_CODES
        },
        "fleets": settings,
        "economy": {"fuel_price_per_litre": money.fuel_price_per_litre(data)},
    }


def _hockey_stick(data: NorthSeaData, species: str) -> Tree:
    """Recent years are too few to show where recruitment falls. The whole series puts it at the lowest SSB."""
    table = at_age.completed(data.assessment(species))
    return {"model": "segmented", "ssb_t": float(assessed_ssb_t(table, 0).loc[:BASE_YEAR].min())}


def _trawls(assumed: Draft) -> Tree:
    """The mesh selection of each fleet that has a `mesh_mm`."""
    meshes = {name: mesh_mm for name in assumed.fleets if (mesh_mm := assumed.get("fleets", name, "mesh_mm"))}
    return {
        "fleets": {
            name: {"selectivity": {species: mesh_selection(species, mesh_mm) for species in SPECIES_CODES}}
            for name, mesh_mm in meshes.items()
        }
    }
