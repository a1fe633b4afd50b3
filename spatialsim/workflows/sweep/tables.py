"""A sweep's tables, put together from its parts."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from spatialsim.io.csv_writing import row_texts, write_csv, write_rows
from spatialsim.scenario.load import renamed
from spatialsim.scenario.write import write_scenarios
from spatialsim.workflows.sweep.drivers import Response, drivers_table, responses_of
from spatialsim.workflows.sweep.parts import Parts
from spatialsim.workflows.sweep.study import TABLES, Sweep

FILE_NAMES = tuple(f"{name}.csv" for name in ("points", "summary", "drivers", *TABLES))


def write_tables(sweep: Sweep, parts: Parts, folder: Path) -> list[Response]:
    """The yearly tables pass through memory a point at a time."""

    def by_point(name: str) -> Iterator[pd.DataFrame]:
        for point, digest in enumerate(sweep.digests, start=1):
            yield parts.table(digest, name).assign(point=point)

    headers = [parts.columns(digest) for digest in sweep.digests]
    for name in TABLES:
        columns = ["point", *dict.fromkeys(column for header in headers for column in header[name])]
        rows = (row_texts(table.reindex(columns=columns)) for table in by_point(name))
        write_rows(columns, rows, folder / f"{name}.csv")

    points, summary = sweep.design.table(), pd.concat(by_point("summary"))
    responses = responses_of(sweep.design, summary, paired=len(sweep.base) > 1)
    write_csv(points, folder / "points.csv")
    write_csv(points.merge(summary, on="point"), folder / "summary.csv")
    write_csv(drivers_table(sweep.design, responses), folder / "drivers.csv")

    names = parts.table(sweep.digests[0], "goal")["scenario"].unique()  # two of one name have been told apart
    write_scenarios(list(map(renamed, sweep.base, names)), folder / "scenarios")
    sweep.parcels.check_unchanged()
    return responses
