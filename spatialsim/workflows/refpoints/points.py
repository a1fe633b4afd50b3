"""A stock's reference points as tables, and the choices that they were made with."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from spatialsim.arrays import FloatArray
from spatialsim.assessment.reference import per_recruit
from spatialsim.assessment.reference.equilibrium import equilibrium
from spatialsim.assessment.reference.limits import precautionary
from spatialsim.assessment.reference.points import Case, Point
from spatialsim.assessment.reference.search import HIGHEST_F
from spatialsim.assessment.stock_recruit import Curve
from spatialsim.extensions.recruitment_curves import RecruitmentCurve

_NUMBERS = (
    *("yield_t", "ssb_t", "ser", "delta_se", "delta_cv", "bootstrap_se", "bootstrap_cv", "bootstrap_log_sd"),
    *("bootstrap_mean", "bootstrap_p10", "bootstrap_median", "bootstrap_p90", "bootstrap_missing"),
)


@dataclass(frozen=True)
class Choices:
    percents: tuple[float, ...] = (30.0, 40.0)
    b_lim_t: float | None = None
    assessment_sd: float = 0.2
    b_lim_method: str | None = None
    # The rest are for an assessment.
    years: range | None = None
    year_classes: range | None = None
    fbar_ages: range | None = None
    plus_group: bool = True
    model: str | None = None
    own_curve: RecruitmentCurve | None = None  # the user's, which `model` then only names
    errors: str = "independent"
    draws: int = 1000
    residuals: bool = False
    seed: int = 0

    def limit_of(self, stated_t: float | None) -> float | None:
        """A scenario's own Blim holds, unless another value or method was asked for."""
        return self.b_lim_t or (None if self.b_lim_method else stated_t)


@dataclass(frozen=True)
class StockPoints:
    name: str
    basis: list[str]  # sentences that say what went in
    notices: list[str]
    points: pd.DataFrame  # by point
    curves: pd.DataFrame  # the equilibrium at each F
    curve: Curve | None = None  # a biomass stock has none
    fits: pd.DataFrame = field(default_factory=pd.DataFrame)  # a row for each stock-recruit model
    fitted: list[Curve] = field(default_factory=list)  # those of these rows
    history: pd.DataFrame = field(default_factory=pd.DataFrame)  # a row for each year
    draws: pd.DataFrame = field(default_factory=pd.DataFrame)  # a row for each draw of the bootstrap


def point_table(points: dict[str, Point], f_current: float, ser: float) -> pd.DataFrame:
    """With every column, and the stock's latest F and spawning exploitation rate as the last rows."""
    rows = {name: (point.value.item(), point.reason.item()) for name, point in points.items()}
    rows |= {"f_current": (f_current, ""), "ser": (ser, "it needs that year's spawners" if np.isnan(ser) else "")}
    table = pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="point"), ["value", "reason"])
    return table.assign(**dict.fromkeys(_NUMBERS, np.nan), bootstrap_reason="")


def summary_of(point: Point) -> dict[str, float | str]:
    """Bootstrap statistics, over the draws in which the point exists."""
    values, reasons = point.value[~np.isnan(point.value)], Counter(filter(None, point.reason.tolist()))
    listed = (f"{reason} ({count} of {len(point.value)})" for reason, count in reasons.most_common())
    summary: dict[str, float | str] = {"missing": np.isnan(point.value).mean(), "reason": "; ".join(listed)}
    if len(values) > 1 and np.ptp(values) > 1e-6 * values.max():
        summary |= dict(zip(("p10", "median", "p90"), np.percentile(values, [10, 50, 90]), strict=True))
        mean, error = values.mean(), values.std(ddof=1)
        summary |= {"mean": mean, "se": error, "cv": error / mean, "log_sd": np.log(values[values > 0]).std(ddof=1)}
    return {f"bootstrap_{name}": figure for name, figure in summary.items()}


def with_precaution(table: pd.DataFrame, assessment_sd: float) -> tuple[pd.DataFrame, str]:
    """Add Bpa and Fpa, with a sentence on them. Their log sd combines the errors of the limit and the assessment."""
    order, spreads = list(table.index), []
    order[order.index("f_lim") + 1 : order.index("f_lim") + 1] = ["b_pa", "f_pa"]
    table = table.reindex(order).fillna({"reason": "", "bootstrap_reason": ""})
    for kind in "bf":
        limit, label = table.loc[f"{kind}_lim"], kind.upper()
        log_sd = float(np.hypot(assessment_sd, np.nan_to_num(limit["bootstrap_log_sd"])))
        if np.isnan(limit["value"]):
            table.loc[f"{kind}_pa", "reason"] = f"{label}lim does not exist"
        elif limit["bootstrap_missing"] > 0.5:
            table.loc[f"{kind}_pa", "reason"] = f"{label}lim does not exist in most of the bootstrap"
        else:
            table.loc[f"{kind}_pa", "value"] = precautionary(limit["value"], log_sd, above=kind == "b")
            spreads.append(f"{label}pa = {label}lim × exp({'−' * (kind == 'f')}2 × {log_sd:.3f}).")
    return table, " ".join(spreads)


def settled(case: Case, f: FloatArray) -> pd.DataFrame:
    """The equilibrium at each F."""
    at, state = f[:, None], equilibrium(case.schedule, case.curve, f[:, None])
    if np.any(np.greater(case.curve.bound, 0)):  # the stock's size would only reflect where the search ended
        state = state._replace(yield_t=at * np.nan, ssb_t=at * np.nan, recruits_thousands=at * np.nan)
    columns = state._asdict() | {
        "yield_per_recruit_kg": per_recruit.yield_per_recruit(case.schedule, at),
        "ssb_per_recruit_kg": per_recruit.spawners_per_recruit(case.schedule, at),
        "ser": per_recruit.settled_exploitation_rate(case.schedule, at),
    }
    return pd.DataFrame({name: values[:, 0] for name, values in columns.items()})


def with_equilibria(table: pd.DataFrame, case: Case) -> pd.DataFrame:
    """With the yield, SSB and spawning exploitation rate that each F leads to."""
    rates, columns, table = table.index.str.startswith("f_"), ["yield_t", "ssb_t", "ser"], table.copy()
    f = table.loc[rates, "value"].to_numpy()
    table.loc[rates, columns] = np.where(np.isnan(f[:, None]), np.nan, settled(case, f)[columns])
    if not np.isnan(table.loc["f_crash", "value"]):
        table.loc["f_crash", ["yield_t", "ssb_t"]] = 0.0
    return table


def f_values(table: pd.DataFrame) -> FloatArray:
    """The Fs to draw curves at: a little past the highest point."""
    highest = table.loc[table.index.str.startswith("f_"), "value"].max()
    return np.linspace(0, min(np.ceil(12 * max(highest, 0.4)) / 10, HIGHEST_F), 201)
