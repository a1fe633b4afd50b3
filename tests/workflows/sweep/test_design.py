"""From --vary to points and scenarios, and from outcomes to their drivers, against what is known by hand."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from spatialsim import InputError
from spatialsim.parallel.input_bundle import InputBundle
from spatialsim.workflows.sweep.axes import parse_axes
from spatialsim.workflows.sweep.design import design_of
from spatialsim.workflows.sweep.drivers import responses_of
from spatialsim.workflows.sweep.effects import effects_of
from spatialsim.workflows.sweep.parts import Parts, packed
from spatialsim.workflows.sweep.variants import Variants
from tests.helpers import simple


def design(*texts, samples=None, seed=1):
    return design_of(parse_axes(texts), samples, seed)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1, 2.5,1e3", (1, 2.5, 1000)),
        ("stop,high-grade", ("stop", "high-grade")),
        ("[1,2],[3]", ([1, 2], [3])),
        ("{a=1,b=2},{a=3}", ({"a": 1, "b": 2}, {"a": 3})),
        ('"a,b",rules.py:f,27.4.c', ("a,b", "rules.py:f", "27.4.c")),
        ("true,false", (True, False)),
    ],
)
def test_listed_values(text, values):
    assert design(f"key={text}").points == [(value,) for value in values]


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        (["a"], 'has no "="'),
        (["a=1,,2"], "a value is missing"),
        (["a=1,1.0"], "1.0 is given twice"),
        (["a=2:1"], "must rise"),
        (["a=0:1:log"], "must start above 0"),
        (["a=1:9:2"], "has no step"),
        (["a=1:2,3"], "either a list of values or one range"),
        (["a=x2,3"], "either values or factors"),
        (["a=1:1e999"], "too large"),
        (["a.*.c=1,2", "A.b=1,2"], "vary the same setting"),
        ([f"a{number}=1,2" for number in range(14)], "16,384 points, above the limit"),
    ],
)
def test_bad_axes(texts, cause):
    with pytest.raises(InputError, match=f"^vary: .*{cause}"):
        design(*texts)


@settings(max_examples=6)
@given(st.integers(5, 60), st.integers(0, 2**62), st.floats(-1e6, 1e6), st.floats(1e-3, 1e6))
def test_a_hypercube_has_a_point_in_every_slice_of_every_range(samples, seed, low, width):
    texts = (f"a={low!r}:{low + width!r}", "b=x0.01:x100", "c=left,right")
    a, b, c = zip(*design(*texts, samples=samples, seed=seed).points, strict=True)
    for shares in ((np.array(a) - low) / width, (np.log10(b) + 2) / 4):
        assert sorted(np.floor(shares * samples)) == list(range(samples))
    assert abs(c.count("left") - c.count("right")) <= 1


def test_factors_multiply_each_scenarios_own_values_and_years_stay_whole():
    closed = {"closures.a": {"rectangles": ["38F3"], "from_year": 2001}}
    pair = [simple(), simple(closed | {"stocks.plaice.movement_km2_per_year": [10, 20, 30, 40, 50]})]
    axes = parse_axes(
        ["Stocks.*.movement-km2-per-year=x1:x4", "closures.a.until_year=2001:2003", "fleets.*.vessels=5:9"]
    )
    variants = Variants(pair, [], axes)
    first, second = variants.at((2, 2002, 7.5))
    assert first.stocks["plaice"].movement_km2_per_year == [6000]
    assert second.stocks["plaice"].movement_km2_per_year == [20, 40, 60, 80, 100]
    assert (first.closures, second.closures["a"].until_year, first.fleets["trawl"].vessels) == ({}, 2002, 7.5)
    years = [point[1] for point in design_of(axes, 6, 1, variants.whole_ranges()).points]
    assert sorted(years) == [2001, 2001, 2002, 2002, 2003, 2003]
    assert variants.whole_ranges() == {"closures.a.until_year"}


def test_a_grid_gives_the_variances_worked_by_hand():
    """2a + 3b² + ac on -1, 0, 1 has variances of 8/3, 2 and 4/9."""
    grid = design("a=1,-1,0", "b=-1,0,1", "c=-1,0,1")
    a, b, c = np.array(grid.points).T
    effects, whole = effects_of(grid, np.array([2 * a + 3 * b**2 + a * c])), 8 / 3 + 2 + 4 / 9
    assert effects.share[0] * whole == pytest.approx([8 / 3, 2, 0])
    assert effects.total_share[0] * whole == pytest.approx([8 / 3 + 4 / 9, 2, 4 / 9])
    assert effects.unexplained[0] * whole == pytest.approx(4 / 9)
    assert effects.curves[0][0] == pytest.approx([0, 2, 4])


def test_a_hypercube_finds_the_indices_of_the_ishigami_function():
    """The function's first-order indices are 0.314, 0.442 and 0; the rest is the first and third acting together."""
    cube = design(*(f"{key}=-3.14159:3.14159" for key in "abc"), samples=400)
    a, b, c = np.array(cube.points).T
    effects = effects_of(cube, np.array([np.sin(a) + 7 * np.sin(b) ** 2 + 0.1 * c**4 * np.sin(a)]))
    assert [*effects.share[0], *effects.unexplained] == pytest.approx([0.314, 0.442, 0, 0.244], abs=0.06)


@settings(max_examples=4)
@given(st.integers(0, 1000))
def test_twelve_points_find_a_hump_and_make_little_of_noise(seed):
    cube = design("a=-1:1", "b=-1:1", "c=-1:1", samples=12, seed=seed)
    a, b, _ = np.array(cube.points).T
    effects = effects_of(cube, np.array([2 * a + b, 1 - b**2, *np.random.default_rng(seed).normal(size=(8, 12))]))
    assert effects.share[0] == pytest.approx([0.8, 0.2, 0], abs=0.01)
    assert effects.share[1] == pytest.approx([0, 1, 0], abs=0.15)
    assert effects.unexplained[2:].mean() > 0.85


def test_shapes_and_outcomes_that_do_not_vary():
    grid, x = design("a=0,1,2,3,4"), np.arange(5.0)
    curves = {"rises": x, "falls": -x, "peaks": x * (4 - x), "dips": (x - 2) ** 2, "wavers": x % 2, "": 1 + x * 1e-14}
    keys = {"scenario": "s", "kind": "stock", "quantity": "ssb_t"}
    summary = pd.concat(pd.DataFrame(keys | {"subject": name, "value": curve}) for name, curve in curves.items())
    found = responses_of(grid, summary, paired=False)
    assert ["".join(driver.shape for driver in response.drivers) for response in found] == list(curves)


@given(st.data())
def test_a_part_that_is_cut_or_has_a_byte_changed_is_never_misread(tmp_path_factory, data):
    out, digest = tmp_path_factory.mktemp("out"), "0" * 64
    table = pd.DataFrame({"name": ["NA", "1"], "year": [2000, 2001], "value": [0.1 + 0.2, np.nan]})
    parts = Parts(out)
    parts.keep(digest, packed({"table": table}))
    assert parts.has(digest)
    (path,) = out.rglob("*.part")
    whole = path.read_bytes()
    at = data.draw(st.integers(0, len(whole) - 1))
    path.write_bytes(whole[:at])
    assert not parts.has(digest)
    path.write_bytes(whole[:at] + bytes([whole[at] ^ data.draw(st.integers(1, 255))]) + whole[at + 1 :])
    assert not parts.has(digest) or parts.table(digest, "table").equals(table)


def test_a_shapefile_travels_with_its_parts_and_changes_with_them(tmp_path):
    gpd.GeoDataFrame(geometry=[shapely.box(3, 54.5, 4, 55)], crs=4326).to_file(tmp_path / "bank.shp")
    (tmp_path / "bank.txt").write_text("notes")
    variant = [simple({"closures.a": {"area": tmp_path / "bank.shp", "from_year": 2001}})]
    (bundled,), before = InputBundle().of(variant).values(), InputBundle().digest(variant)
    assert set(bundled.contents) == {f"bank.{suffix}" for suffix in ("shp", "shx", "dbf", "prj", "cpg")}
    (tmp_path / "bank.prj").write_text("")
    assert InputBundle().digest(variant) != before
