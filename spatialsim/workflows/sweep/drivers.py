"""Each outcome of a sweep across its points, and the settings that drive it."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from spatialsim.arrays import FloatArray
from spatialsim.extensions.output_variables import VARIABLES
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


@dataclass
class Response:
    """One row of the summary, at every point."""

    scenario: str
    kind: str
    subject: str
    quantity: str
    measure: str  # the summary's column: "percent" or "change" against a baseline, and "value" without one
    values: FloatArray  # [point]
    random_variation: float  # the median width of the points' 5-95% intervals; NaN without a baseline
    drivers: list[Driver] = field(default_factory=list)  # the largest first; none if the outcome does not vary
    unexplained: float = 0.0


def responses_of(design: SweepDesign, summary: pd.DataFrame, *, paired: bool) -> list[Response]:
    """The outcomes that every point has, but of fleets only the main ones. `summary` is in order of point."""
    is_main = summary["quantity"].isin(_OF_FLEETS) | ~summary["quantity"].isin(VARIABLES)  # or a user's indicator
    wanted = (summary["kind"] != "port") & ((summary["kind"] != "fleet") | is_main)
    responses, varying = [], []
    for (scenario, kind, subject, quantity), rows in summary[wanted].groupby(_KEYS, sort=False):
        measure = "value" if not paired else "percent" if rows["percent"].notna().all() else "change"
        values = rows[measure].to_numpy(float)
        if len(values) == len(design.points) and np.isfinite(values).all():
            width = float(np.median(rows[f"{measure}_p95"] - rows[f"{measure}_p05"])) if paired else np.nan
            size = 100 if measure == "percent" else np.abs(rows["value"].to_numpy(float)).max()
            responses.append(Response(scenario, kind, subject, quantity, measure, values, width))
            if np.ptp(values) > _ROUNDING * size:
                varying.append(responses[-1])
    if varying:
        _find_drivers(design, varying)
    return responses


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


def _find_drivers(design: SweepDesign, responses: list[Response]) -> None:
    effects = effects_of(design, np.array([response.values for response in responses]))
    for row, response in enumerate(responses):
        for index, axis in enumerate(design.axes):
            share, curve = float(effects.share[row, index]), effects.curves[index][row]
            shape = "" if share < _LEAST_SHARE else _shape(curve) if axis.is_numeric else "differs"
            response.drivers.append(Driver(index, share, float(effects.total_share[row, index]), curve, shape))
        response.drivers.sort(key=lambda driver: -round(driver.share, 12))
        response.unexplained = float(effects.unexplained[row])


def _shape(curve: FloatArray) -> str:
    """What the outcome does as the setting rises, ignoring small reversals."""

    def rises(part: FloatArray) -> bool:
        return bool((np.maximum.accumulate(part) - part).max() <= _LEAST_TURN * np.ptp(curve))

    def peaks(part: FloatArray) -> bool:
        return rises(part[: part.argmax() + 1]) and rises(-part[part.argmax() :])

    shapes = {"rises": rises(curve), "falls": rises(-curve), "peaks": peaks(curve), "dips": peaks(-curve)}
    return next((shape for shape, fits in shapes.items() if fits), "wavers")
