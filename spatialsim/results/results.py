"""The result of one scenario, or of several on one grid."""

from dataclasses import dataclass
from functools import cached_property

import geopandas as gpd
import pandas as pd
import xarray as xr

from spatialsim.results.summary import summarise
from spatialsim.results.tables import table_of
from spatialsim.scenario.schema import Scenario


@dataclass(frozen=True, eq=False, repr=False)
class Results:
    """What `run`, `compare` and `open_results` return."""

    #: Every figure, by scenario, replicate, year, stock, fleet, species and cell.
    data: xr.Dataset
    #: The cells, with their shapes.
    cells: gpd.GeoDataFrame
    #: The scenarios as they were run, the baseline first.
    scenarios: tuple[Scenario, ...]

    def table(self, name: str) -> pd.DataFrame:
        """The table that NAME.csv holds, such as "stocks" or "fleets"."""
        return table_of(self.data, self.scenarios, name)

    def summary(self) -> pd.DataFrame:
        """What changes for each stock, fleet and port, with paired 5-95% intervals and the chance of a rise."""
        return self._summary.copy()

    @cached_property
    def _summary(self) -> pd.DataFrame:
        return summarise(self.data)

    def __repr__(self) -> str:
        sizes = ", ".join(f"{self.data.sizes[axis]} {axis}s" for axis in ("replicate", "year", "cell"))
        return f"<Results of {', '.join(scenario.name for scenario in self.scenarios)}: {sizes}>"
