"""Planning a sweep, and running its points."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
import pandas as pd

from spatialsim.engine.building.model import biology_key
from spatialsim.engine.prepare import prepare
from spatialsim.errors import InputError, located
from spatialsim.parallel.input_bundle import InputBundle
from spatialsim.parallel.model_cache import BuiltVariant, VariantError, grid_key
from spatialsim.parallel.workers import open_workers
from spatialsim.report.missed_aims import missed_aims
from spatialsim.results.summary import ALL_FLEETS
from spatialsim.scenario.layers import Layer
from spatialsim.scenario.load import Source
from spatialsim.scenario.schema import Scenario
from spatialsim.workflows.sweep.axes import Vary, parse_axes
from spatialsim.workflows.sweep.design import SweepDesign, design_of
from spatialsim.workflows.sweep.parts import Parts, packed
from spatialsim.workflows.sweep.variants import Variants

#: The tables of a run that a sweep keeps for each point. Maps are left out, as the points' grids may differ.
TABLES = (
    "stocks",
    "catches",
    "fleets",
    "quotas",
    "goal",
    "risk",
    "stock_goals",
    "performance",
    "assessments",
    "indicators",
    "seabed",
)

SIMULATING = "Simulating"

#: Called with the name of the stage, the points that have passed it, and the number of all points.
StageProgress = Callable[[str, int, int], None]


@dataclass(frozen=True)
class SweepPlan:
    base: list[Scenario]
    design: SweepDesign
    variants: list[list[Scenario]]  # by point
    digests: list[str]  # by point: the name of its part
    bundle: InputBundle


def plan_sweep(
    sources: Sequence[Source], overrides: Sequence[Layer], vary: Vary, samples: int | None, progress: StageProgress
) -> SweepPlan:
    """Check every point's settings, and read the files that they name."""
    axes = parse_axes(vary)
    maker, bundle = Variants(sources, overrides, axes), InputBundle()
    design = design_of(axes, samples, maker.base[0].seed, maker.whole_ranges())
    variants, digests = [], []
    for index, point in enumerate(design.points):
        progress("Reading", index, len(design.points))
        with located(design.describe(index)):
            variants.append(maker.at(point))
            digests.append(bundle.digest(variants[-1]))
    return SweepPlan(maker.base, design, variants, digests, bundle)


def unfinished(plan: SweepPlan, parts: Parts) -> list[int]:
    """The points without a part. Those that share a grid, and then those that share their stocks, come together."""
    ranks: dict[Hashable, int] = {}

    def order(point: int) -> list[int]:
        variant = plan.variants[point]
        return [ranks.setdefault(key, len(ranks)) for key in (grid_key(variant), tuple(map(biology_key, variant)))]

    return sorted((point for point, digest in enumerate(plan.digests) if not parts.has(digest)), key=order)


def run_points(
    plan: SweepPlan,
    points: Sequence[int],
    parts: Parts,
    scheduler: str | None,
    threads: int | None,
    progress: StageProgress,
) -> None:
    """Build every point first, to find bad input early. Then run each point, and keep its part."""
    if not points:
        prepare(plan.variants[0])  # only for the report's warnings
        return
    variants = [plan.variants[point] for point in points]
    progress("Starting", 0, len(points))
    with open_workers(scheduler, threads) as workers, _naming_the_point(plan.design, points):
        for done, _ in enumerate(workers.map(_only_build, variants), start=1):
            progress("Checking", done, len(points))
        progress("Simulating (the first run also compiles)", 0, len(points))
        for done, (index, part) in enumerate(workers.map(_run, variants), start=1):
            plan.bundle.check_unchanged()
            parts.keep(plan.digests[points[index]], part)
            progress(SIMULATING, done, len(points))


@contextmanager
def _naming_the_point(design: SweepDesign, points: Sequence[int]) -> Iterator[None]:
    try:
        yield
    except VariantError as error:
        raise InputError(f"{design.describe(points[error.index])}: {error}") from None


def _only_build(built: BuiltVariant) -> None:
    """Nothing is left to do: a task gets a variant that is already built."""


def _run(built: BuiltVariant) -> bytes:
    results = built.results()
    summary = results.summary()
    if len(results.scenarios) == 1:  # its summary sets years against the base year, so it lacks the sums over years
        sums = [
            {"scenario": results.scenarios[0].name, "kind": "total", "subject": ALL_FLEETS, "quantity": quantity}
            | {"value": np.median(results.data[quantity].sum("fleet"))}
            for quantity in ("net_present_value", "goal_value")
        ]
        summary = pd.concat([summary, pd.DataFrame(sums)])
    misses = [
        (scenario.name, stock, notice)
        for scenario in results.scenarios
        for stock in scenario.harvest_rules
        for notice in missed_aims(results.data.sel(scenario=scenario.name), scenario, stock)[:1]
    ]
    missed = pd.DataFrame(misses, columns=["scenario", "stock", "notice"])
    return packed({"summary": summary, "missed": missed} | {name: results.table(name) for name in TABLES})
