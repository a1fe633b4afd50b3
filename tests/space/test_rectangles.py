import pytest
from hypothesis import given
from hypothesis import strategies as st

from spatialsim.errors import InputError
from spatialsim.space.divisions import grounds_named, standard_division
from spatialsim.space.rectangles import bounds_of, rectangle_at


@pytest.mark.parametrize(
    ("code", "bounds"),
    [
        ("01A0", (-44, 36, -43, 36.5)),
        ("01B0", (-40, 36, -39, 36.5)),
        ("37F7", (7, 54, 8, 54.5)),
        ("44E3", (-7, 57.5, -6, 58)),
        ("37 e9", (-1, 54, 0, 54.5)),
        ("70J0", (30, 70.5, 31, 71)),
        ("99M8", (68, 85, 69, 85.5)),
    ],
)
def test_known_rectangles(code, bounds):
    assert bounds_of(code) == bounds


def holds(code, lon, lat):
    west, south, east, north = bounds_of(code)
    return west <= lon < east and south <= lat < north


def sub_rectangles_at(lon, lat):
    return [code for digit in range(1, 10) if holds(code := f"{rectangle_at(lon, lat)}{digit}", lon, lat)]


@given(st.floats(-44, 69, exclude_max=True), st.floats(36, 85.5, exclude_max=True))
def test_a_point_lies_in_its_rectangle_and_in_one_sub_rectangle(lon, lat):
    assert holds(rectangle_at(lon, lat), lon, lat)
    assert len(sub_rectangles_at(lon, lat)) == 1


def test_south_and_west_edges_are_inclusive():
    assert [rectangle_at(*point) for point in [(7, 54), (8, 54), (7, 54.5), (0, 54), (-1e-9, 54)]] == [
        "37F7", "37F8", "38F7", "37F0", "37E9",
    ]  # fmt: skip
    assert rectangle_at(-45, 50) is rectangle_at(0, 35.9) is None


def test_sub_rectangles_run_down_the_columns_from_the_north_west():
    corners = [(7.1, 54.4), (7.1, 54.1), (7.5, 54.25), (7.9, 54.4), (7.9, 54.1)]
    assert [sub_rectangles_at(*point) for point in corners] == [["37F71"], ["37F73"], ["37F75"], ["37F77"], ["37F79"]]


@pytest.mark.parametrize("code", ["-9", "U99", "44000", "3.70E+10", "00F1", "37I1", "37A4", "37M9", "37F70", ""])
def test_what_is_no_rectangle_is_refused(code):
    with pytest.raises(InputError, match="is not an ICES rectangle"):
        bounds_of(code)


def test_divisions_in_every_spelling():
    assert {standard_division(text) for text in ["IVb", "4b", "27.4.b", "4.B", " IV b "]} == {"27.4.b"}
    assert standard_division("IIIa20") == "27.3.a.20"
    assert standard_division("dogger") is None
    assert grounds_named("IV", ["27.4.a", "27.4.b", "27.14.a", "27.7.d"]) == ["27.4.a", "27.4.b"]
