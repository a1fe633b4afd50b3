"""All the replicates of a model, in batches and on threads."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from threading import Event, Lock
from typing import NamedTuple

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.engine.annual import AVERAGED, Figures, ports_of
from spatialsim.engine.building.diets import Meal
from spatialsim.engine.building.model import Model
from spatialsim.engine.ensemble import empty_maps
from spatialsim.engine.kernels.lanes import LANES
from spatialsim.engine.kernels.layout import Maps
from spatialsim.engine.years import run_years, starting_state
from spatialsim.scenario.schema import Scenario, years_of

_BLOCKS_AT_A_TIME = 8  # bounds the memory; more are held only if there are threads for them

Named = dict[str, FloatArray]


class Outcome(NamedTuple):
    figures: Figures  # each [replicate, year, ...]
    means: Figures  # each [year, ...]
    maps: Maps  # each [year, ...], the mean over replicates
    ports: list[str]
    engine_kw: FloatArray  # [year, fleet]
    meals: list[Meal]


def simulate_all(
    models: Sequence[Model], threads: int | None, progress: Callable[[float], None] | None
) -> list[Outcome]:
    """Side by side where there are threads for it, so that one model's Python runs during another's kernels."""
    threads = threads or _cores()
    abreast, work = min(threads, len(models)), sum(model.scenario.replicates * model.scenario.years for model in models)
    lock, abandoned, done = Lock(), Event(), 0

    def advance(replicate_years: int) -> None:
        nonlocal done
        if abandoned.is_set():
            raise CancelledError
        with lock:
            done += replicate_years
            if progress:
                progress(done / work)

    with ThreadPoolExecutor(abreast) as pool:
        try:
            return list(
                (pool.map if abreast > 1 else map)(lambda model: _simulate(model, threads // abreast, advance), models)
            )
        finally:
            abandoned.set()  # after an error or an interrupt, the others stop within a year


def _simulate(model: Model, threads: int, advance: Callable[[int], None]) -> Outcome:
    """`advance` is told each number of replicate-years as they are finished."""
    scenario = model.scenario
    batch = LANES * max(_BLOCKS_AT_A_TIME, threads)
    start = starting_state(model)
    figures: Figures = {}
    means: Figures = {}
    maps = empty_maps(model, scenario.years)
    with ThreadPoolExecutor(threads) as pool:
        for first in range(0, scenario.replicates, batch):
            replicates = range(first, min(first + batch, scenario.replicates))
            years = run_years(model, start, replicates, pool.map if threads > 1 else map)
            for index, (end, of_year) in enumerate(years):
                for axes, named in of_year.items():
                    keep, kept = (_add_to_means, means) if axes in AVERAGED else (_keep, figures)
                    keep(scenario, kept.setdefault(axes, {}), named, replicates, index)
                for block in end.fished.passage.maps:  # in the order of the blocks, whichever thread finished first
                    for total, part in zip(maps, block, strict=True):
                        total[index] += part
                advance(len(replicates))
    power = [[fleet.engine_kw for fleet in model.fleets[year].settings.values()] for year in years_of(scenario)]
    maps = Maps(*(total / scenario.replicates for total in maps))
    return Outcome(figures, means, maps, ports_of(model), np.array(power), model.diets.meals if model.diets else [])


def _keep(scenario: Scenario, kept: Named, named: Named, replicates: range, year: int) -> None:
    for name, values in named.items():
        if name not in kept:
            kept[name] = np.empty((scenario.replicates, scenario.years, *values.shape[:-1]))
        kept[name][replicates.start : replicates.stop, year] = np.moveaxis(values, -1, 0)[: len(replicates)]


def _add_to_means(scenario: Scenario, means: Named, named: Named, replicates: range, year: int) -> None:
    """Block by block, so that the sums do not depend on the size of a batch."""
    for name, values in named.items():
        if name not in means:
            means[name] = np.zeros((scenario.years, len(values)))
        for block in np.add.reduceat(values[:, : len(replicates)], range(0, len(replicates), LANES), axis=1).T:
            means[name][year] += block / scenario.replicates


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
