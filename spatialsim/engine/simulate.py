"""All the replicates of a model, in batches and on threads."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from functools import partial
from threading import Event, Lock
from typing import NamedTuple

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.engine.annual import Figures, ports_of
from spatialsim.engine.building.diets import Meal
from spatialsim.engine.building.model import Model
from spatialsim.engine.draws import Chunk, Draws
from spatialsim.engine.ensemble import Mapper, empty_maps
from spatialsim.engine.held_f import HeldF
from spatialsim.engine.kernels.layout import Maps
from spatialsim.engine.memory import batch_size, batches_abreast
from spatialsim.engine.new_closures import watches_of
from spatialsim.engine.record import Record, Sums
from spatialsim.engine.seabed import Zones, seabed_zones
from spatialsim.engine.takings import Watch
from spatialsim.engine.years import run_years
from spatialsim.errors import warn
from spatialsim.io.machine import cores
from spatialsim.scenario.schema import years_of


class Outcome(NamedTuple):
    figures: Figures  # each [replicate, year, ...]
    means: Figures  # each [year, ...]
    maps: Maps  # each [year, ...], the mean over replicates; effort is by fleet
    ports: list[str]
    engine_kw: FloatArray  # [year, fleet]
    meals: list[Meal]
    draws: Draws  # all that a second run can reuse
    model: Model
    watch: Watch | None  # what its means hold by place
    zones: Zones  # of its figures of the seabed, if it has any


def simulate_all(
    models: Sequence[Model],
    threads: int | None,
    progress: Callable[[float], None] | None,
    by_place: bool = False,
    again: Sequence[tuple[Outcome, HeldF] | None] = (),
    zones: Zones | None = None,
) -> list[Outcome]:
    """Side by side where there are threads for it, so that one model's Python runs during another's kernels.

    `by_place` adds the revenue by cell, and what the first model fishes where the others have new closures. It adds any
    seabed too, in all the zones of the comparison; `zones` adds it in those alone.
    For a second run with F held, `again` has each model's first outcome, whose draws are reused, and what to hold.
    """
    threads, seconds = threads or cores(), again or [None] * len(models)
    abreast, work = min(threads, len(models)), sum(model.scenario.replicates * model.scenario.years for model in models)
    draws = next((second[0].draws for second in seconds if second), None) or Draws(models)
    records, lock, abandoned, done = [Record(model.scenario) for model in models], Lock(), Event(), 0
    watches: Sequence[Watch | None] = watches_of(models) if by_place else [None] * len(models)
    if not zones:
        zones = seabed_zones(models) if by_place and any(model.scenario.seabed for model in models) else {}

    def advance(replicate_years: int) -> None:
        nonlocal done
        if abandoned.is_set():
            raise CancelledError
        with lock:
            done += replicate_years
            if progress:
                progress(done / work)

    def simulate(chunk: Chunk, index: int) -> None:
        together = min(abreast, len(models) - index // abreast * abreast)  # the last few share all the threads
        held = second[1] if (second := seconds[index]) else None
        record, watch = records[index], watches[index]
        batches = batches_abreast(models[index].scenario, len(models[index].sea.cells), threads // together)
        for sums in _batches(draws, chunk, models[index], record, held, watch, zones, mapper, batches, advance):
            record.add(sums)

    with ThreadPoolExecutor(threads) as pool, ThreadPoolExecutor(abreast) as scenarios:
        mapper: Mapper = pool.map if threads > 1 else map  # one for all, so a slow scenario ends on all the threads
        try:
            for chunk in draws.chunks:
                draws.begin(chunk, mapper)
                list((scenarios.map if abreast > 1 else map)(partial(simulate, chunk), range(len(models))))
        finally:
            abandoned.set()  # after an error or an interrupt, the others stop within a year
    if draws.warning and not any(seconds):
        warn(draws.warning)
    return [_outcome(*each, draws, zones) for each in zip(models, records, watches, strict=True)]


def _batches(
    draws: Draws,
    chunk: Chunk,
    central: Model,
    record: Record,
    held: HeldF | None,
    watch: Watch | None,
    zones: Zones,
    mapper: Mapper,
    abreast: int,
    advance: Callable[[int], None],
) -> Iterator[Sums]:
    """Run one model's replicates of a chunk. `advance` is told each number of replicate-years as they are finished.

    Batches overlap, so that one's Python runs during another's kernels. Their size does not depend on the threads,
    and their sums come in order, so neither do the results.
    """
    scenario, cells, own = central.scenario, len(central.sea.cells), draws.replicates_in(chunk)
    least = len(chunk) * draws.lanes
    size = batch_size(scenario, cells) // least * least
    batches = [own[first : first + size] for first in range(0, len(own), size)]
    with ThreadPoolExecutor(abreast) as drivers:
        model, start = draws.ready(central, mapper)

        def run(replicates: list[int]) -> Sums:
            sums = Sums(empty_maps(model, scenario.years), {})
            years = run_years(model, start, replicates, mapper, held, draws.lanes, watch, zones)
            for end, figures in years:
                index = end.fished.plan.year - scenario.base_year
                record.keep(sums, replicates, index, figures, end.fished.outputs.maps)
                advance(len(replicates))
                del end  # before the next year is fished, to spare memory
            return sums

        yield from _in_order(drivers, run, batches, abreast) if abreast > 1 else map(run, batches)


def _outcome(model: Model, record: Record, watch: Watch | None, draws: Draws, zones: Zones) -> Outcome:
    power = [[fleet.engine_kw for fleet in model.fleets[year].settings.values()] for year in years_of(model.scenario)]
    maps, means = record.means()
    maps = maps._replace(effort_days=model.groups.metiers_by_fleet(maps.effort_days, axis=1))
    meals = model.diets.meals if model.diets else []
    return Outcome(record.figures, means, maps, ports_of(model), np.array(power), meals, draws, model, watch, zones)


def _in_order(
    pool: ThreadPoolExecutor, run: Callable[[list[int]], Sums], batches: list[list[int]], abreast: int
) -> Iterator[Sums]:
    """As `pool.map`, but with only so many begun and not yet taken."""
    begun = deque(pool.submit(run, batch) for batch in batches[:abreast])
    for batch in batches[abreast:]:
        yield begun.popleft().result()
        begun.append(pool.submit(run, batch))
    yield from (future.result() for future in begun)
