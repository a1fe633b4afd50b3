"""What `import_stock` returns."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from spatialsim.errors import InputError, option
from spatialsim.io.csv_writing import write_csv
from spatialsim.io.folders import staged
from spatialsim.io.text import shown
from spatialsim.workflows.result import CommandResult

if TYPE_CHECKING:
    from spatialsim.report.figures import Picture


@dataclass(frozen=True, repr=False, eq=False)
class ImportedStock(CommandResult):
    """An assessment and its survey indices, from `import_stock`. `fit_vpa` and `reference_points` take it as it is.

    The tables are `assessment` and `survey_indices`, whichever the source holds. The figure `stock` shows the catch
    and the SSB by year, and `surveys` the indices.

    Example:
        >>> import pandas as pd, spatialsim
        >>> spatialsim.import_stock(pd.DataFrame({"year": [2020, 2021], "age": [1, 2], "catch_n": [500, 300]}))
        <ImportedStock: assessment: 2020-2021, ages 1-2>
    """

    _name: str
    _source: Path
    _assessment: pd.DataFrame | None
    _indices: pd.DataFrame | None

    _command = "import-stock"

    def save(self, folder: str | os.PathLike[str], *, report: bool = True) -> None:
        """Write the tables: all of them, or none.

        Args:
            folder: A folder or, as for `--out`, a .csv file for the assessment. The survey indices then go beside
                it, in NAME_survey_indices.csv, or in the file itself if there is no assessment.
            report: Has no effect, as an import has no report.
        """
        file = Path(folder).expanduser()
        if file.suffix.lower() != ".csv":
            return super().save(folder, report=False)
        place = f"{option('folder', '--out')}: {shown(file)}"
        if file.resolve() == self._source:
            raise InputError(f"{place}: is the file that is being read. Choose another name.")
        with staged(file.parent, named=file.name) as stage:
            for name, target in self._files(file).items():
                write_csv(self.tables[name], stage / target.name)

    def _files(self, path: Path) -> dict[str, Path]:
        """Where `save` writes each table."""
        return dict(zip(self.tables, (path, path.with_name(f"{path.stem}_survey_indices.csv")), strict=False))

    @property
    def _main_table(self) -> str:  # type: ignore[override]
        return next(iter(self.tables))

    def _make_tables(self) -> dict[str, pd.DataFrame]:
        tables = {"assessment": self._assessment, "survey_indices": self._indices}
        return {name: table for name, table in tables.items() if table is not None}

    def _headline(self) -> str:
        return "; ".join(f"{name}: {extent(table)}" for name, table in self.tables.items())

    def _pictures(self) -> Iterator["Picture"]:
        from spatialsim.workflows.import_stock.figures import pictures

        return pictures(self._name, self._assessment, self._indices)


def extent(table: pd.DataFrame) -> str:
    """The years and ages of a table, in words."""
    years, ages = table["year"], table["age"].dropna()
    return f"{years.min()}-{years.max()}, " + (f"ages {ages.min()}-{ages.max()}" if len(ages) else "not by age")
