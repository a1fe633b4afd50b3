"""A fit as a scenario: a biomass stock with its draws, and the least that lets it run."""

import re
from pathlib import Path

import numpy as np

from spatialsim.assessment.production.risk import HIGHEST_HARVEST, HORIZONS
from spatialsim.scenario.commented import commented
from spatialsim.scenario.keys import Tree
from spatialsim.workflows.condition.write import SCENARIO_FILE
from spatialsim.workflows.production.study import ProductionStudy, generator, last_catch

TONNES = {"t": 1.0, "kt": 1e3, "kg": 1e-3}

_DRAWS = 1000
_DAYS = 100
_SMALLEST_FACTOR = 1e-9  # for a draw in which the last catch left nothing
_HEADING = (
    "Written by `spatialsim fit production`. The comment above each value says where it comes from. To ask a "
    "question, write a scenario that extends this one; or copy the stock's table and its sources into your own."
)


def has_stock(assessment: ProductionStudy) -> bool:
    return assessment.fit.values.get("biomass", 0) > 0


def write_stock(assessment: ProductionStudy, unit: str, folder: Path) -> None:
    """The stock is named after the file. `unit` is that of the catch, and a key of TONNES."""
    name = re.sub(r"[\W_]+", "-", Path(assessment.name).stem).strip("-").lower() or "stock"
    label = "".join(letter if letter.isprintable() else " " for letter in assessment.name)
    tonnes, base_year, has_draws = TONNES[unit], int(assessment.series.years[-1]) + 1, bool(assessment.fit.draws)
    fleet = {"vessels": 1, "days_per_vessel": _DAYS, "target": name, "f_per_day": HIGHEST_HARVEST / _DAYS}
    notes = [
        "The grid and the fleet are placeholders, without prices or costs. Only the quota holds the fleet back.",
        "Each replicate takes its own draw of the stock, so the intervals cover the error of its fit."
        if has_draws
        else "The stock has no draws, so the results leave out the error of its fit.",
        *(f"Of the stock's fit: {warning}" for warning in assessment.warnings),
    ]
    tree = {
        "format": 1,
        "title": f"{name} at its last catch",
        "notes": notes,
        "base_year": base_year,
        "years": max(HORIZONS) + 1,
        "step": "year",
        "replicates": _DRAWS if has_draws else 1,
        "spin_up_years": 1,
        "economy": {"goal": "biomass"},
        "grid": {"rectangles": ["38F3"]},
        "stocks": {name: {"species": name} | _stock(assessment, tonnes)},
        "fleets": {"fishery": fleet | {"choice": {"model": "fixed"}}},
        "quotas": {name: {"from_year": base_year, "tac_t": _rounded(tonnes * last_catch(assessment.series))}},
        "sources": _sources(assessment, name, f"{label} (catches in {unit})"),
    }
    (folder / SCENARIO_FILE).write_text(commented(tree, _HEADING), "utf-8", newline="\n")


def _stock(assessment: ProductionStudy, tonnes: float) -> Tree:
    values, draws = assessment.fit.values, assessment.fit.draws
    biomass_t, msy_t, b_msy_t = (_rounded(tonnes * values[key]) for key in ("biomass", "msy", "b_msy"))
    production = {"model": "schaefer", "msy_t": msy_t, "b_msy_t": b_msy_t}
    stock = {"biomass_t": biomass_t, "b_lim_t": _rounded(tonnes * (assessment.b_lim or 0)), "production": production}
    if not draws:
        return stock
    # Even steps through the ranks of biomass stand for the whole. They are shuffled, so that any first few do too.
    ranks = ((np.arange(_DRAWS) + 0.5) * len(draws.r) / _DRAWS).astype(int)
    kept = draws.only(generator(assessment.series, assessment.seed).permutation(np.argsort(draws.biomass[-1])[ranks]))
    factors = {key: kept.quantities()[key] / values[key] for key in ("biomass", "msy", "b_msy")}
    if "process_sd" in values:
        production["log_sd"] = _rounded(values["process_sd"])
        factors["log_sd"] = kept.process_sd / values["process_sd"]
    listed = {key: [_rounded(max(each, _SMALLEST_FACTOR), 4) for each in drawn] for key, drawn in factors.items()}
    return stock | {"draws": listed}


def _sources(assessment: ProductionStudy, name: str, data: str) -> dict[str, str]:
    years, details = assessment.series.years, assessment.fit.details
    fitted = (
        f"estimated: Schaefer's model fitted by the method {assessment.method} to {data}, {years[0]} to {years[-1]}"
    )
    if "priors" in details:
        fitted += ". Priors: " + "; ".join(f"{key} {prior}" for key, prior in details["priors"].items())
    limit = "the limit given as --b-lim" if assessment.is_b_lim_given else "half of the fitted Bmsy"
    sources = {
        f"stocks.{name}": fitted,
        f"stocks.{name}.b_lim_t": f"assumed: {limit}",
        "economy.goal": "assumed: the tonnes landed, as there are no prices to give a profit",
        "grid": "assumed: a placeholder; the fit knows nothing of space",
        "fleets.fishery": "assumed: a placeholder that can take the whole stock in a year, so that the quota binds",
        f"quotas.{name}": "assumed: the catch of the last year with fishing",
    }
    if assessment.fit.draws:
        origin = "posterior" if "priors" in details else "bootstrap"
        sources[f"stocks.{name}.draws"] = f"estimated: joint draws from the fit's {origin}, with seed {assessment.seed}"
    return sources


def _rounded(value: float, digits: int = 6) -> float:
    return float(f"{value:.{digits}g}")
