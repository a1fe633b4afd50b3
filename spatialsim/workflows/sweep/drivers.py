"""Each outcome of a sweep across its points, and the settings that drive it."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from spatialsim.arrays import FloatArray
from spatialsim.workflows.sweep.design import SweepDesign
from spatialsim.workflows.sweep.effects import effects_of

_KEYS = ["scenario", "kind", "subject", "quantity"]
_COLUMNS = [*_KEYS, "measure", "lowest", "highest", "setting", "share", "total_share", "unexplained", "swing", "shape"]
_OF_FLEETS = ("landings_t", "landings_t_per_day", "effort_days", "vessels", "revenue", "profit", "net_present_value")
_ROUNDING = 1e-9
_LEAST_SHARE = 0.01  # for a curve to be given a shape
_LEAST_TURN = 0.1  # of a curve's swing


class Driver(NamedTuple):
    axis: int
    share: float
    total_share: float
    curve: FloatArray  # [level]
    shape: str


@dataclass(frozen=True)
class Response:
    """One row of the summary, at every point."""

    scenario: str
    kind: str
    subject: str
    quantity: str
    measure: str  # the summary's column: "percent" or "change" against a baseline, and "value" without one
    values: FloatArray  # [point]
    luck: float  # the median width of the points' 5-95% intervals; NaN without a baseline
    drivers: list[Driver]  # the largest first; none if the outcome does not vary
    unexplained: float


def responses_of(design: SweepDesign, summary: pd.DataFrame, *, paired: bool) -> list[Response]:
    """The stocks', the fleets' main and the total outcomes that every point has. `summary` is in order of point."""
    wanted = (summary["kind"] != "port") & ((summary["kind"] != "fleet") | summary["quantity"].isin(_OF_FLEETS))
    found: list[tuple[Any, ...]] = []
    for key, rows in summary[wanted].groupby(_KEYS, sort=False):
        measure = "value" if not paired else "percent" if rows["percent"].notna().all() else "change"
        values = rows[measure].to_numpy(float)
        if len(values) == len(design.points) and np.isfinite(values).all():
            luck = float(np.median(rows[f"{measure}_p95"] - rows[f"{measure}_p05"])) if paired else np.nan
            size = 100 if measure == "percent" else np.abs(rows["value"].to_numpy(float)).max()
            found.append(((*key, measure, values, luck), np.ptp(values) > _ROUNDING * size))
    varying = np.array([facts[5] for facts, varies in found if varies])
    explanations = iter(_explained(design, varying) if len(varying) else [])
    fields = [facts + (next(explanations) if varies else ([], 0.0)) for facts, varies in found]
    return [Response(*own) for own in fields]


def drivers_table(design: SweepDesign, responses: list[Response]) -> pd.DataFrame:
    rows = [
        (
            *(getattr(response, column) for column in (*_KEYS, "measure")),
            *(response.values.min(), response.values.max(), design.axes[driver.axis].name),
            *(driver.share, driver.total_share, response.unexplained, np.ptp(driver.curve), driver.shape),
        )
        for response in responses
        for driver in response.drivers
    ]
    return pd.DataFrame(rows, columns=_COLUMNS)


def _explained(design: SweepDesign, outcomes: FloatArray) -> list[tuple[list[Driver], float]]:
    effects, explanations = effects_of(design, outcomes), []
    for row, unexplained in enumerate(effects.unexplained):
        drivers = []
        for index, axis in enumerate(design.axes):
            share, curve = float(effects.share[row, index]), effects.curves[index][row]
            shape = "" if share < _LEAST_SHARE else _shape(curve) if axis.is_numeric else "differs"
            drivers.append(Driver(index, share, float(effects.total_share[row, index]), curve, shape))
        explanations.append((sorted(drivers, key=lambda driver: -round(driver.share, 12)), float(unexplained)))
    return explanations


def _shape(curve: FloatArray) -> str:
    """What the outcome does as the setting rises, but for small wiggles."""

    def rises(part: FloatArray) -> bool:
        return bool((np.maximum.accumulate(part) - part).max() <= _LEAST_TURN * np.ptp(curve))

    def peaks(part: FloatArray) -> bool:
        return rises(part[: part.argmax() + 1]) and rises(-part[part.argmax() :])

    shapes = {"rises": rises(curve), "falls": rises(-curve), "peaks": peaks(curve), "dips": peaks(-curve)}
    return next((shape for shape, fits in shapes.items() if fits), "wavers")
