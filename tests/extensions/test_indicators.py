"""The contract of an indicator, and of every output variable: it is described, tabled and summarised."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely
from numpy.testing import assert_allclose

import spatialsim
from spatialsim.extensions.indicators import INDICATORS
from spatialsim.extensions.output_variables import VARIABLES
from tests.helpers import ROOT, simple, trawled

FILE = """
def discard_rate(data, over="fleet"):
    return data["discards_t"].sum(over) / (data["discards_t"] + data["landings_t"]).sum(over)

def by_catch(data):
    return data["value"] / data["landings_t"]

def by_port(data):
    return data["port_co2_t"] + data["port_jobs"]

def in_all(data, factor):
    return factor * data["ssb_t"].sum("stock")
"""
OWN = {
    "discard_rate": {"function": "own.py:discard_rate", "title": "=share discarded", "better": "lower"},
    "price": {"function": "own.py:by_catch", "unit": "money per t"},
    "bustle": {"function": "own.py:by_port"},
    "all_ssb": {"function": "own.py:in_all", "parameters": {"factor": 2}, "unit": "t"},
}
TABLES = {"stock": "stocks", "fleet": "fleets", "port": "ports", "fleet stock": "catches", "": "indicators"}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(home := tmp_path_factory.mktemp("indicators"))
        Path("own.py").write_text(FILE)
        usual = {
            "stocks.plaice.recruitment.log_sd": 0.5,
            "fleets.trawl.jobs_per_vessel": 3,
            "fleets.trawl.selectivity.plaice.retention": {"l50_cm": 24, "range_cm": 4},
        }
        fewer = simple(usual | {"fleets.trawl.vessels": 5, "indicators": OWN}, "fewer")
        spatialsim.save(spatialsim.compare(simple(usual), fewer, replicates=5), "out")
    return home / "out"


@pytest.mark.parametrize("name", [*INDICATORS, *OWN])
def test_an_indicator_is_in_its_table_and_in_the_summary_for_every_scenario(folder, name):
    values = spatialsim.open_results(folder).data[name]
    subject = " ".join(values.dims[3:])
    assert values.notnull().all()
    assert_allclose(pd.read_csv(folder / f"{TABLES[subject]}.csv")[name], values.to_numpy().ravel())
    if subject != "fleet stock":
        (row,) = pd.read_csv(folder / "summary.csv").query("quantity == @name").itertuples()
        baseline, other = values.isel(year=[-2, -1]).mean("year").squeeze()
        assert row.kind == (subject or "total")
        assert_allclose(row.change, np.median(other - baseline))


def test_a_users_indicators_have_their_values_words_and_units(folder):
    data = spatialsim.open_results(folder).data
    assert_allclose(data["price"], 2000)
    assert_allclose(data["all_ssb"], 2 * data["ssb_t"].squeeze("stock"))
    assert data["price"].attrs["units"] == "EUR per t"
    assert "=share discarded" in (folder / "report.html").read_text("utf-8")


def test_years_without_a_value_are_left_out_of_the_summary():
    own = {
        "odd": {"function": lambda data: (0 * data["ssb_t"] + data["year"]).where(data["year"] % 2 == 1)},
        "never": {"function": lambda data: np.inf * data["ssb_t"]},
    }
    summary = spatialsim.compare(simple(), simple({"indicators": own}, "own")).summary().set_index("quantity")
    assert summary.loc["odd", "value"] == 2003
    assert "never" not in summary.index


def spoiling(data):
    data["ssb_t"] *= 0
    return data["ssb_t"]


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda data: data["cell_effort_days"], r"dimensions \(year, fleet, cell\)"),
        (lambda data: 3, "must return numbers in an xarray DataArray"),
        (lambda data: data["ssb"], "KeyError"),
        (spoiling, "read-only"),
    ],
)
def test_a_faulty_indicator_is_named(function, message):
    with pytest.raises(spatialsim.InputError, match=f"indicators.own.function: for simple: .*{message}"):
        spatialsim.run(simple({"indicators.own.function": function}))


def test_a_name_means_one_thing_in_a_comparison():
    first, second = (simple({"indicators.own.function": function}) for function in (abs, max))
    with pytest.raises(spatialsim.InputError, match="differs from the indicator of this name"):
        spatialsim.compare(first, second)


def test_every_variable_is_described_and_every_description_is_of_a_variable():
    stored = spatialsim.open_results(ROOT / "tests" / "stored" / "format-1-parts").scenarios
    lumped = {
        "assessments.plaice": {"method": "production", "surveys": {"all": {"log_sd": 0.1}}},
        "harvest_rules.plaice": {"rule": "constant-f", "from_year": 2001, "f_target": 0.2, "reference_points": {}},
        "misreporting.some": {"from_year": 2001, "catch_reported": 0.9},
        "fleets.trawl": {"avoidance": 1, "metiers": {"only": {"share": 1, "gear": "trawl"}}},
        "replicates": 2,
        "uncertainty.assumptions.price": {"settings": "prices.*.per_kg", "factors": [0.5, 2]},
    }
    seen = set()
    closed = trawled({"closures.box": {"rectangles": ["38F3"], "from_year": 2001}}, "closed")
    for results in (spatialsim.run(*stored), spatialsim.compare(simple(), closed), spatialsim.run(simple(lumped))):
        data = results.data
        assert all(array.attrs["units"] and array.attrs["long_name"] for array in data.variables.values())
        assert shapely.contains_xy(results.cells.geometry.to_numpy(), data["lon"], data["lat"]).all()
        seen |= {*data.data_vars, *results.table("quotas")}
    assert set(VARIABLES) <= seen
    assert (data["lon"].attrs["units"], data["lat"].attrs["standard_name"]) == ("degrees_east", "latitude")
