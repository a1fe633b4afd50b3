"""The work of the import-stock command."""

from pathlib import Path

import pandas as pd

from spatialsim.errors import InputError, warn
from spatialsim.io.assessments import read_unchecked
from spatialsim.io.csv_writing import write_csv
from spatialsim.io.folders import staged
from spatialsim.io.stock_checks import unit_faults
from spatialsim.io.text import shown


def write_stock_tables(source: Path, out: Path) -> None:
    """The assessment goes in `out` and its survey indices beside it; without an assessment, they go in `out`."""
    if out.suffix.lower() != ".csv":
        raise InputError(f"--out: {shown(out)}: must be a file that ends in .csv")
    if out.resolve() == source.resolve():
        raise InputError(f"--out: {shown(out)}: is the file that is being read. Choose another name.")
    assessment, indices = read_unchecked(source)
    for fault in () if assessment is None else unit_faults(assessment):
        warn(f"{shown(source)}: {fault}")
    indices_path = out if assessment is None else out.with_name(f"{out.stem}_survey_indices.csv")
    with staged(out.parent, named=out.name) as stage:
        if assessment is not None:
            write_csv(assessment, stage / out.name)
        if indices is not None:
            write_csv(indices.assign(age=indices["age"].astype("string").fillna("")), stage / indices_path.name)
    if assessment is not None:
        print(f"Wrote {out}: {_span(assessment)}.")
        if empty := [column for column in assessment if assessment[column].isna().all()]:
            print(f"  Empty, as the source lacks them: {', '.join(empty)}")
    if indices is not None:
        print(f"Wrote {indices_path}:")
        for name, rows in indices.groupby("survey", sort=False):
            print(f"  {name}: {_span(rows)}")


def _span(table: pd.DataFrame) -> str:
    years, ages = table["year"], table["age"].dropna()
    return f"{years.min()}-{years.max()}, " + (f"ages {ages.min()}-{ages.max()}" if len(ages) else "not by age")
