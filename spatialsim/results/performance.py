"""How management did (ICES 1997, section 4.3), and how the perceived stocks compared with the truth."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from spatialsim.arrays import FloatArray
from spatialsim.scenario.mse import Evaluation
from spatialsim.scenario.schema import Scenario, assessments_of

HORIZONS = (5, 10, 20)
GRACE_YEARS = 5  # in which a low stock is not yet a collapse
_ROUNDING = 1e-5  # quotas are met only to a millionth, so an F aimed at its limit may pass it by a little

PERCEIVED = ("perceived_ssb_t", "new_year_ssb_t", "perceived_last_f", "last_f")
PERCEIVED_BY_SOME = ("assessment_failed", "f_target", "b_pa_t", "points_missing", "new_year_biomass_t")


class Yardstick(NamedTuple):
    """The levels are NaN where there is none."""

    from_year: int
    f_lim: float
    recovered_ssb_t: float
    b_lim_t: float


_COLUMNS = [
    *("scenario", "stock", *Yardstick._fields, "chance_f_above_lim"),
    *(f"chance_{what}_in_{years}" for what in ("recovered", "reached") for years in HORIZONS),
    *("years_to_recovery", "chance_of_collapse", "yield_t", "yield_cv", "yield_change", "reported_share"),
    *("ssb_bias", "ssb_error", "assessments", "assessments_failed", "revisions", "revisions_incomplete"),
]


def performance(data: xr.Dataset, scenarios: Sequence[Scenario]) -> pd.DataFrame:
    """A row for each scenario and each stock that any of them assesses or evaluates."""
    rows = []
    for scenario in scenarios:
        for name in scenario.stocks:
            stick = yardstick(scenario, scenarios, name)
            if stick and stick.from_year in data["year"]:
                own = data.sel(scenario=scenario.name, stock=name, year=slice(stick.from_year, None))
                own = own.transpose("replicate", "year", ...)
                figures = _risks(own, stick) | _yields(own) | _assessment_errors(own)
                rows.append({"scenario": scenario.name, "stock": name, **stick._asdict(), **figures})
    return pd.DataFrame(rows, columns=_COLUMNS)


def yardstick(scenario: Scenario, scenarios: Sequence[Scenario], name: str) -> Yardstick | None:
    """A scenario that has none for the stock is judged as the first that has."""
    judging = [each for each in (scenario, *scenarios) if name in each.evaluations]
    judging += [each for each in (scenario, *scenarios) if name in assessments_of(each)]
    if not judging:
        return None
    settings, rule = judging[0].evaluations.get(name, Evaluation()), judging[0].harvest_rules.get(name)
    levels = (
        settings.f_lim,
        settings.recovered_ssb_t or (rule.b_pa_t if rule else None),
        scenario.stocks[name].b_lim_t,
    )
    first = max(settings.from_year or (rule.from_year if rule else 0), scenario.base_year)
    return Yardstick(first, *(np.nan if level is None else level for level in levels))


def perceptions(data: xr.Dataset) -> xr.Dataset:
    """What was perceived on each 1 January, beside the truth. The true F before the base year is not kept."""
    last_f = data["fbar"].shift(year=1)
    if "last_catch_over_biomass" in data:
        last_f = data["last_catch_over_biomass"].fillna(last_f)
    figures = data.assign(last_f=last_f)
    return figures.assign({key: np.nan * data["fbar"] for key in PERCEIVED_BY_SOME if key not in data})[
        [*PERCEIVED, *PERCEIVED_BY_SOME]
    ]


def sees_total_biomass(data: xr.Dataset) -> bool:
    """For one scenario and stock: whether a production model assesses a stock with ages."""
    return bool(_known(data, "new_year_biomass_t").size)


def truth_key(data: xr.Dataset) -> str:
    """For one scenario and stock: the variable that perceived_ssb_t estimates."""
    return "new_year_biomass_t" if sees_total_biomass(data) else "new_year_ssb_t"


def _risks(data: xr.Dataset, stick: Yardstick) -> dict[str, float]:
    """A chance is left out if it has no level, or if the run is too short for it."""
    ssb_t, years, risks = data["ssb_t"].to_numpy(), data.sizes["year"], {}
    if not np.isnan(stick.f_lim):
        risks["chance_f_above_lim"] = (data["fbar"].to_numpy() > stick.f_lim * (1 + _ROUNDING)).mean()
    if not np.isnan(stick.recovered_ssb_t):
        above = ssb_t >= stick.recovered_ssb_t
        for_good = np.logical_and.accumulate(above[:, ::-1], axis=1)[:, ::-1]
        for horizon in (each for each in HORIZONS if each <= years):
            risks[f"chance_recovered_in_{horizon}"] = for_good[:, horizon - 1].mean()
            risks[f"chance_reached_in_{horizon}"] = above[:, :horizon].any(axis=1).mean()
        risks["years_to_recovery"] = (~for_good).sum(axis=1).mean()
    if not np.isnan(stick.b_lim_t) and years > GRACE_YEARS:
        risks["chance_of_collapse"] = (ssb_t[:, GRACE_YEARS:] < stick.b_lim_t).any(axis=1).mean()
    return risks


def _yields(data: xr.Dataset) -> dict[str, float]:
    """Variability is worked out in each replicate that lands anything, and then averaged."""
    landed_t = data["landings_t"].sum("fleet").to_numpy()
    figures, fished_t = {"yield_t": landed_t.mean()}, landed_t[landed_t.any(axis=1)]
    if fished_t.size and landed_t.shape[1] > 1:
        figures["yield_cv"] = (fished_t.std(axis=1) / fished_t.mean(axis=1)).mean()
        figures["yield_change"] = (np.abs(np.diff(fished_t)).mean(axis=1) / fished_t.mean(axis=1)).mean()
    if fished_t.size and (reported_t := _known(data, "reported_landings_t")).size:
        figures["reported_share"] = reported_t.sum() / landed_t.sum()
    return figures


def _assessment_errors(data: xr.Dataset) -> dict[str, float]:
    figures: dict[str, float] = {}
    seen_t, true_t = _known(data, "perceived_ssb_t"), _known(data, truth_key(data))
    if seen_t.shape == true_t.shape and (errors := seen_t[true_t > 0] / true_t[true_t > 0] - 1).size:
        figures |= {"ssb_bias": float(np.median(errors)), "ssb_error": float(np.median(np.abs(errors)))}
    for key, tried, failed in (
        ("assessment_failed", "assessments", "assessments_failed"),
        ("points_missing", "revisions", "revisions_incomplete"),
    ):
        if (flags := _known(data, key)).size:
            figures |= {tried: flags.size, failed: int(flags.sum())}
    return figures


def _known(data: xr.Dataset, key: str) -> FloatArray:
    """The values of a variable that only some scenarios have, in one row."""
    values = data[key].to_numpy() if key in data else np.zeros(0)
    return values[~np.isnan(values)]
