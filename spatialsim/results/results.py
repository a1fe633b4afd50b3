"""The result of one scenario, or of several on one grid."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import geopandas as gpd
import pandas as pd
import xarray as xr

from spatialsim.errors import InputError, Remarks, no_such
from spatialsim.results.drivers import drivers
from spatialsim.results.summary import summarise
from spatialsim.results.tables import TABLES, table_of
from spatialsim.scenario.schema import Scenario

TABLE_NAMES = ("summary", "drivers", *TABLES)


@dataclass(frozen=True, eq=False, repr=False)
class RunResults:
    """The numbers, which the reports read. Users get `workflows.compare.Results`, which adds `plot` and `save`."""

    data: xr.Dataset
    cells: gpd.GeoDataFrame
    scenarios: tuple[Scenario, ...]  # the baseline first
    _remarks: Remarks = field(default_factory=Remarks)  # on their input

    def table(self, name: str) -> pd.DataFrame:
        """One of the tables, in long form.

        Args:
            name: The name of its CSV file without the suffix, such as "stocks" or "fleets".

        Returns:
            A new DataFrame, with the file's columns.

        Example:
            >>> import spatialsim
            >>> list(spatialsim.run("north-sea", years=2, replicates=2).table("stocks"))
            ['scenario', 'replicate', 'year', 'stock', 'species', 'biomass_t', 'ssb_t', ...]
        """
        if name not in TABLE_NAMES:
            raise InputError(no_such("table", name, TABLE_NAMES))
        if name == "drivers":
            return self._drivers.copy()
        return self.summary() if name == "summary" else table_of(self.data, self.scenarios, name)

    @property
    def tables(self) -> Mapping[str, pd.DataFrame]:
        """Every table, under the name of its CSV file. Each is built when it is looked up."""
        return _Tables(self)

    def summary(self) -> pd.DataFrame:
        """What changes for each stock, fleet and port: against the baseline, or a single scenario's base year.

        Returns:
            A row for each scenario, subject and quantity, with the median change, its paired 5-95% interval and
            the share of the replicates with a rise. In a comparison, the columns `first_year_...` give the same for
            the first year of the measure, and `held_f_...` for the long run with F held at the baseline's.

        Example:
            >>> import spatialsim
            >>> results = spatialsim.compare("north-sea", "plaice-box-open", years=3, replicates=2)
            >>> list(results.summary())
            ['scenario', 'kind', 'subject', 'quantity', 'baseline', 'value', 'change', ...]
        """
        return self._summary.copy()

    @cached_property
    def _summary(self) -> pd.DataFrame:
        return summarise(self.data)

    @cached_property
    def _drivers(self) -> pd.DataFrame:
        return drivers(self.data, self.scenarios)

    def __repr__(self) -> str:
        sizes = ", ".join(f"{self.data.sizes[axis]} {axis}s" for axis in ("replicate", "year", "cell"))
        return f"<Results of {', '.join(scenario.name for scenario in self.scenarios)}: {sizes}>"


class _Tables(Mapping[str, pd.DataFrame]):
    """Not a dict, because on a fine grid the tables by cell may not fit in memory."""

    def __init__(self, results: RunResults) -> None:
        self._results = results

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self:
            raise KeyError(name)
        return self._results.table(name)

    def __contains__(self, name: object) -> bool:
        return name in TABLE_NAMES

    def __iter__(self) -> Iterator[str]:
        return iter(TABLE_NAMES)

    def __len__(self) -> int:
        return len(TABLE_NAMES)

    def __repr__(self) -> str:
        return f"<Tables: {', '.join(self)}>"
