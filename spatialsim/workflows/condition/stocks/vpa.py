"""A long table of catches at age, completed with numbers and fishing mortality by a cohort analysis."""

import pandas as pd

from spatialsim.errors import located
from spatialsim.workflows.vpa.diagnostics import judge
from spatialsim.workflows.vpa.method import Method
from spatialsim.workflows.vpa.stock import described, fitted, prepared


def analysed(
    table: pd.DataFrame, indices: pd.DataFrame | None, terminal_f: float | None, fbar_ages: list[int] | None
) -> tuple[pd.DataFrame, str]:
    """The table with stock_n and f, and in words how they were found. `terminal_f` is the last year's mean F."""
    method = Method.model_construct(terminal_f=[terminal_f] if terminal_f else None, fbar_ages=fbar_ages)
    with located("has no stock_n"):
        stock = prepared(table, indices, method)
    judge(fit := fitted(stock))
    return fit.table, described(fit)
