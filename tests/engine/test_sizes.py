"""The estimate of memory, and the work load that speeds are measured on."""

import tracemalloc

import numpy as np
import pytest

import spatialsim
from spatialsim.engine.memory import memory_needed
from spatialsim.engine.prepare import prepare
from tests.helpers import busy, simple


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"replicates": 100_000, "years": 500}, r"replicates: the run needs about .* Use at most [\d,]+ replicates"),
        ({"years": 1000, "grid.subdivide": 30}, r"years: the run needs about .* fewer cells \(grid.subdivide\)"),
    ],
)
def test_a_run_that_cannot_fit_is_refused_with_the_setting_to_change(monkeypatch, settings, message):
    monkeypatch.setenv("SPATIALSIM_MEMORY_GB", "1")
    with pytest.raises(spatialsim.InputError, match=message):
        spatialsim.run(simple(settings))


def test_a_limit_that_is_no_number_is_named(monkeypatch):
    monkeypatch.setenv("SPATIALSIM_MEMORY_GB", "lots")
    with pytest.raises(spatialsim.InputError, match='SPATIALSIM_MEMORY_GB: must be a number of gigabytes, not "lots"'):
        spatialsim.run(simple())


@pytest.mark.parametrize(
    "settings", [{"replicates": 500}, {"replicates": 32, "grid.subdivide": 2, "uncertainty.draws": 8}]
)
def test_the_estimate_bounds_what_a_run_allocates_within_a_factor_of_four(settings):
    draws = min(settings.get("uncertainty.draws", 1), 2)
    spatialsim.run(busy({"replicates": 4, "uncertainty.draws": draws}))  # so that compiling is not counted
    tracemalloc.start()
    results = spatialsim.run(busy(settings), threads=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    needed = memory_needed(results.scenarios, len(results.cells), 1)
    assert peak < sum(needed.values()) - needed["program"] < 4 * peak


def test_the_benchmark_is_the_stated_work_load():
    sea, (model,) = prepare([spatialsim.load("benchmark")])
    np.testing.assert_allclose(sea.area_km2, np.full(32 * 32, 3000), rtol=0.01)
    assert len(sea.edges.first) == 2 * 32 * 31
    assert (model.stocks.movement.factor >= 0).all() and model.stocks.movement.factor.shape == (4, 34, 1)
    closed = [1 - model.closures.in_year(year, model.fleets[year].metiers)[0].mean() for year in range(2001, 2021)]
    assert closed == pytest.approx([0] * 9 + [0.2] * 11, abs=0.001)
