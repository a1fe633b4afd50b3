"""A sweep from its options to its finished parts."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
import pandas as pd

from spatialsim.errors import InputError, located
from spatialsim.parallel.input_bundle import InputBundle
from spatialsim.parallel.model_cache import BuiltVariant, VariantError, biology_key, grid_key
from spatialsim.parallel.workers import open_workers
from spatialsim.results.summary import ALL_FLEETS
from spatialsim.scenario.layers import Layer
from spatialsim.scenario.load import Source
from spatialsim.scenario.schema import Scenario
from spatialsim.workflows.sweep.axes import parse_axes
from spatialsim.workflows.sweep.design import SweepDesign, design_of
from spatialsim.workflows.sweep.parts import Parts, packed
from spatialsim.workflows.sweep.variants import Variants

#: The tables of a run that a sweep keeps for each point. Maps are left out, as the points' grids may differ.
TABLES = ("stocks", "catches", "fleets", "quotas", "goal", "risk", "stock_goals", "performance", "assessments")

#: Told what is being done, for how many points it is done, and of how many.
Progress = Callable[[str, int, int], None]


@dataclass(frozen=True)
class Sweep:
    base: list[Scenario]
    design: SweepDesign
    variants: list[list[Scenario]]  # by point
    digests: list[str]  # by point: the name of its part
    parcels: InputBundle


def plan_sweep(
    sources: Sequence[Source], overrides: Sequence[Layer], vary: Sequence[str], samples: int | None, progress: Progress
) -> Sweep:
    """Check every point's settings, and read the files that they name."""
    axes = parse_axes(vary)
    maker, parcels = Variants(sources, overrides, axes), InputBundle()
    design = design_of(axes, samples, maker.base[0].seed, maker.whole_ranges())
    variants, digests = [], []
    for index, point in enumerate(design.points):
        progress("Reading", index, len(design.points))
        with located(design.describe(index)):
            variants.append(maker.at(point))
            digests.append(parcels.digest(variants[-1]))
    return Sweep(maker.base, design, variants, digests, parcels)


def unfinished(sweep: Sweep, parts: Parts) -> list[int]:
    """The points without a part. Those that share a grid, and then those that share their stocks, come together."""
    ranks: dict[Hashable, int] = {}

    def order(point: int) -> list[int]:
        variant = sweep.variants[point]
        return [ranks.setdefault(key, len(ranks)) for key in (grid_key(variant), tuple(map(biology_key, variant)))]

    return sorted((point for point, digest in enumerate(sweep.digests) if not parts.has(digest)), key=order)


def run_points(
    sweep: Sweep, points: Sequence[int], parts: Parts, scheduler: str | None, threads: int | None, progress: Progress
) -> None:
    """Build all of the points, which shows what the settings alone could not. Then run each, and keep its part."""
    variants = [sweep.variants[point] for point in points]
    progress("Starting", 0, len(points))
    with open_workers(scheduler, threads) as workers, _naming_the_point(sweep.design, points):
        for done, _ in enumerate(workers.map(_only_build, variants), start=1):
            progress("Checking", done, len(points))
        progress("Simulating (the first run also compiles)", 0, len(points))
        for done, (index, part) in enumerate(workers.map(_run, variants), start=1):
            sweep.parcels.check_unchanged()
            parts.keep(sweep.digests[points[index]], part)
            progress("Simulating", done, len(points))


@contextmanager
def _naming_the_point(design: SweepDesign, points: Sequence[int]) -> Iterator[None]:
    try:
        yield
    except VariantError as error:
        raise InputError(f"{design.describe(points[error.index])}: {error}") from None


def _only_build(trial: BuiltVariant) -> None:
    """A trial has been built by the time that a task gets it."""


def _run(trial: BuiltVariant) -> bytes:
    results = trial.results()
    summary = results.summary()
    if len(results.scenarios) == 1:  # its summary sets years against the base year, so it lacks the sums over years
        sums = [
            {"scenario": results.scenarios[0].name, "kind": "total", "subject": ALL_FLEETS, "quantity": quantity}
            | {"value": np.median(results.data[quantity].sum("fleet"))}
            for quantity in ("net_present_value", "goal_value")
        ]
        summary = pd.concat([summary, pd.DataFrame(sums)])
    return packed({"summary": summary} | {name: results.table(name) for name in TABLES})
