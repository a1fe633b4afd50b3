"""How many replicates are held at a time, and the memory that a run will need."""

import math
from collections.abc import Sequence

from spatialsim.biology.benthos import CLASS_SHARES
from spatialsim.biology.growth import growth_varies
from spatialsim.engine.building.model import Model
from spatialsim.engine.ensemble import lanes_for
from spatialsim.engine.kernels.lanes import LANES
from spatialsim.io.machine import MEMORY_VARIABLE, memory_bytes
from spatialsim.management.closures import period_starts
from spatialsim.scenario.metiers import all_metiers
from spatialsim.scenario.schema import Scenario, aged_stocks, class_count, error_at, species_of, steps_per_year

_MOST_BLOCKS = 8
_BATCH_BYTES, _CHUNK_BYTES = 256e6, 512e6
_PROGRAM_BYTES = 450e6
_COPIES = 3  # of the results, while they are joined and written
_USUAL_PATCHES = 10_000  # of seabed, until they are known
_CELL_BYTES = 8000  # for a cell's shape, edges and drawing


def batch_size(scenario: Scenario, cells: int) -> int:
    """Enough blocks that the year loop's Python is a small part of the work, if their state fits."""
    return LANES * int(min(max(_BATCH_BYTES // (LANES * _state_bytes(scenario, cells)), 1), _MOST_BLOCKS))


def chunk_size(models: Sequence[Model], lanes: int) -> int:
    """The most draws that are held at a time: their arrays must fit, and a block of each must fit in one batch."""
    choices, cells = [year.choice for model in models for year in model.fleets.values()], len(models[0].sea.cells)
    parts = [*choices, *(model.stocks.movement for model in models)]
    built = sum({id(array): array.nbytes for arrays in parts for array in arrays}.values())
    built += sum(_spin_up_bytes(model.scenario, cells) for model in models)
    return min(max(int(_CHUNK_BYTES // built), 1), *(batch_size(model.scenario, cells) // lanes for model in models))


def batches_abreast(scenario: Scenario, cells: int, threads: int) -> int:
    """Enough to give every thread a block, and one more to be in Python meanwhile."""
    size = batch_size(scenario, cells)
    wanted = 1 if threads == 1 else -(-threads * LANES // size) + (size > LANES)
    return min(wanted, -(-scenario.replicates // size))


def memory_needed(scenarios: Sequence[Scenario], cells: int, threads: int, patches: int = 0) -> dict[str, float]:
    """Bytes at the peak, by what they are for. The scenarios share the threads. `patches` are those of the seabed."""
    abreast, tables, maps, running, movement = min(threads, len(scenarios)), 0.0, 0.0, [], {}
    for scenario in scenarios:
        fleets, stocks, species = len(scenario.fleets), len(scenario.stocks), len(species_of(scenario))
        figures = 12 * stocks + 7 * fleets * stocks + 26 * fleets + 20 * max(len(scenario.ports), 1)
        figures += 5 * (len(scenario.zones) + len(scenario.closures) + 2 * len(scenarios)) * bool(scenario.seabed)
        tables += 8 * _COPIES * scenario.replicates * scenario.years * figures
        own_maps = 8 * scenario.years * cells * (species + 6 * fleets + 3 * fleets * species)
        own_maps += 8 * scenario.years * cells * (1 + len(scenario.seabed.depletion)) if scenario.seabed else 0
        maps += _COPIES * own_maps
        batches, lanes = batches_abreast(scenario, cells, threads // abreast), lanes_for(scenario.replicates)
        held = min(batches * batch_size(scenario, cells), lanes * -(-scenario.replicates // lanes))
        benthos = 8 * (len(CLASS_SHARES) * (patches or cells + _USUAL_PATCHES) + 8 * cells) * bool(scenario.seabed)
        running.append(held * (_state_bytes(scenario, cells) + benthos) + (batches - 1) * own_maps)
        movement[scenario.model_dump_json(include={"stocks", "step"})] = _movement_bytes(scenario, cells)
    built, uncertainty = sum(movement.values()), scenarios[0].uncertainty
    further_draws = min(uncertainty.draws, scenarios[0].replicates) - 1 if uncertainty else 0
    of_draw = built + sum(_spin_up_bytes(scenario, cells) for scenario in scenarios)
    chunk = min(further_draws * of_draw, max(_CHUNK_BYTES, of_draw))
    return {
        "program": _PROGRAM_BYTES,
        "tables": tables,
        "maps": maps,
        "grid": cells * _CELL_BYTES + built + chunk + sum(sorted(running)[-abreast:]),
    }


def check_memory(scenarios: Sequence[Scenario], cells: int, threads: int, patches: int = 0) -> None:
    needed, limit = memory_needed(scenarios, cells, threads, patches), memory_bytes()
    if (total := sum(needed.values())) <= limit:
        return
    first, largest = scenarios[0], max(("tables", "maps", "grid"), key=needed.__getitem__)
    fitting = int(first.replicates * (limit - total + needed["tables"]) / needed["tables"])
    key, advice = {
        "tables": ("replicates", f"Use at most {fitting:,} replicates" if fitting > 0 else "Use fewer replicates"),
        "maps": ("years", "Use fewer years, or fewer cells (grid.subdivide)"),
        "grid": ("grid", "Use fewer cells (grid.subdivide), or fewer --threads"),
    }[largest]
    cause = (
        f"the run needs about {total / 1e9:,.1f} GB of memory, {needed[largest] / 1e9:,.1f} GB of it for the "
        f"{largest}, and this machine has {limit / 1e9:,.1f} GB. {advice}. {MEMORY_VARIABLE} sets another limit."
    )
    raise error_at(first, (key,), cause)


def _state_bytes(scenario: Scenario, cells: int) -> int:
    """Of one replicate: its fish and where its fleets fished, with the copies that some measures need."""
    periods = len(period_starts(list(scenario.closures.values()), steps_per_year(scenario)))
    metiers = all_metiers(scenario.fleets)
    groups = sum(max(sum(map(bool, each.settings.ports.values())), 1) for each in metiers)
    copies = 3 if any(closure.effort_lost for closure in scenario.closures.values()) else 1
    replayed = scenario.other_countries or any(quota.when_reached == "high-grade" for quota in scenario.quotas.values())
    numbers = sum(map(class_count, scenario.stocks.values())) + copies * periods * groups
    scratch = len(metiers) * (4 + len(scenario.stocks)) + 6
    for_ground_rules = (2 * numbers + scratch) * bool(scenario.ground_rules)
    return 8 * cells * (numbers * (2 if replayed else 1) + scratch + for_ground_rules)


def _spin_up_bytes(scenario: Scenario, cells: int) -> int:
    """Of one draw: its state, the copy for trials, and the tuned preferences of each pass."""
    return 2 * _state_bytes(scenario, cells) + 8 * cells * len(all_metiers(scenario.fleets)) * scenario.spin_up_years


def _movement_bytes(scenario: Scenario, cells: int) -> float:
    """At most: a factor for every class and step that may have a habitat of its own."""
    steps, aged, factors = steps_per_year(scenario), aged_stocks(scenario), 0
    for name, stock in scenario.stocks.items():
        rates = aged[name].movement_km2_per_year if name in aged else [stock.movement_km2_per_year]
        own = steps * class_count(stock) if stock.habitat and stock.habitat.table else len(rates)
        factors += own * any(rates) * (6 if name in aged and growth_varies(aged[name].growth) else 1)
    return 8 * cells * 2.4 * math.log2(cells + 1) * factors  # the fill of a grid's factors grows as n log n
