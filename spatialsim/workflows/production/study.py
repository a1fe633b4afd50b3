"""From a file to a fit, its warnings and its risk table."""

import json
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from spatialsim.assessment.production.bayes import bayes
from spatialsim.assessment.production.fit import QUANTITIES, ProductionFit, Series, in_figures
from spatialsim.assessment.production.linear import equilibrium, regression
from spatialsim.assessment.production.observation import observation
from spatialsim.assessment.production.priors import Prior, default_priors
from spatialsim.assessment.production.risk import risk_rows
from spatialsim.errors import InputError, located
from spatialsim.io.text import shown
from spatialsim.workflows.production.reading import read_series, slips

_OPTIONS = (0, 0.5, 0.75, 1, 1.25, 1.5)  # times the last catch; MSY is an option too
_NEAR = 0.02  # a multiple of the last catch within this share of MSY stands for it
_B_LIM = 0.5  # of Bmsy
_WIDEST = {"msy": 4, "K": 10}  # the ratio of the ends of a 95% interval
_HIGHEST_R = 1.5


@dataclass(frozen=True)
class ProductionStudy:
    name: str  # of the file
    method: str
    seed: int
    series: Series
    fit: ProductionFit
    b_lim: float | None
    is_b_lim_given: bool
    risk: list[dict[str, float]]
    warnings: list[str]

    def json(self) -> str:
        """With null for what the method does not estimate."""
        fit, years = self.fit, self.series.years
        summary: dict[str, Any] = {"method": self.method, "first_year": years[0], "last_year": years[-1]}
        summary |= dict.fromkeys(QUANTITIES) | fit.values | {"b_lim": self.b_lim}
        summary |= {"seed": self.seed if fit.draws else None} | fit.details
        summary |= {f"intervals_{level}": bounds for level, bounds in fit.intervals.items()}
        return json.dumps(_plain(summary | {"risk": self.risk or None, "warnings": self.warnings}), indent=1)


def assess(
    path: Path, method: str, priors: dict[str, Prior], catches: list[float] | None, b_lim: float | None, seed: int
) -> ProductionStudy:
    series, warnings = read_series(path)
    random = generator(series, seed)
    with located(shown(path)):
        try:
            if method == "bayes":
                fit = bayes(series, default_priors(series) | priors, random)
            elif method == "observation":
                fit = observation(series, random)
            else:
                fit = equilibrium(series) if method == "equilibrium" else regression(series)
        except InputError as error:  # a slip is then the likeliest cause, and no warning is shown
            if found := " ".join(slips(series)):
                raise InputError(f"{str(error).rstrip('.')}. {found}") from None
            raise

    limit, risk = b_lim, []
    if limit is None and "b_msy" in fit.values:
        limit = _B_LIM * fit.values["b_msy"]
    if fit.draws and limit is not None:
        options = catches or usual_catches(last_catch(series), fit.values["msy"])
        risk = list(risk_rows(fit.draws, options, limit, int(series.years[-1]) + 1, random))
    warnings += fit.warnings + _doubts(fit)
    return ProductionStudy(path.name, method, seed, series, fit, limit, b_lim is not None, risk, warnings)


def usual_catches(last: float, msy: float) -> list[float]:
    options = [float(f"{share * last:.4g}") for share in _OPTIONS]
    is_covered = any(abs(option - msy) <= _NEAR * msy for option in options)
    return options if is_covered else sorted([*options, float(f"{msy:.3g}")])


def generator(series: Series, seed: int) -> np.random.Generator:
    """Two stocks fitted with one seed must not share their luck, or their draws would be correlated in a scenario."""
    return np.random.default_rng([seed, zlib.crc32(series.index.astype("<f4").tobytes())])


def last_catch(series: Series) -> float:
    """That of the last year with fishing."""
    return float(series.catch[series.catch > 0][-1])


def _doubts(fit: ProductionFit) -> list[str]:
    warnings = []
    for name, widest in _WIDEST.items():
        if name in fit.values and (ends := fit.intervals[95][name])[1] > widest * ends[0]:
            low, high = map(in_figures, ends)
            warnings.append(f"{name.upper()} is poorly determined: its 95% interval runs from {low} to {high}.")
    if fit.values.get("r", 0) > _HIGHEST_R:
        warnings.append(
            f"r = {fit.values['r']:.3g} is higher than all but the shortest-lived stocks have. The fit may be "
            "following noise, and a projection in yearly steps overshoots at such a rate."
        )
    return warnings


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not np.isfinite(value) else value
