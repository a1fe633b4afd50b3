"""results.nc is in the classic format, unless a variable is too large for it."""

import pytest
import xarray as xr

import spatialsim
from spatialsim.io import netcdf
from tests.helpers import FLEET, simple


@pytest.mark.parametrize(("bytes_over", "signature"), [(0, b"CDF\x02"), (1, b"\x89HDF")])
def test_results_survive_in_the_format_that_their_largest_variable_needs(here, monkeypatch, bytes_over, signature):
    results = spatialsim.run(simple({"fleets": {"Thyborøn": FLEET}}))
    largest = max(values.nbytes for values in results.data.values())
    monkeypatch.setattr(netcdf, "CLASSIC_LIMIT_BYTES", largest - bytes_over)
    results.save("out", report=False)
    assert (here / "out" / "results.nc").read_bytes()[:4] == signature
    xr.testing.assert_identical(spatialsim.open_results("out").data, results.data)
    with (here / "out" / "results.nc").open("r+b") as file:
        file.truncate(2000)
    with pytest.raises(spatialsim.InputError, match="is damaged"):
        spatialsim.open_results("out")
