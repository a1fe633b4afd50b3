"""Ten harvest rules on the 16 test stocks of ICES (1997, section 4.4): python benchmarks/harvest_rules.py

It writes each stock and rule as a scenario file, runs them, and sets the results beside Tables 4.4.2 to 4.4.8, whose
figures are in harvest_rules_1997.csv. docs/reference/validation.md says what had to be assumed.
"""

import argparse
import time
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import tomli_w

import spatialsim
from spatialsim.assessment.reference.equilibrium import equilibrium, f_crash, msy
from spatialsim.assessment.reference.per_recruit import Schedule, f_01, numbers_per_recruit, spawners_per_recruit
from spatialsim.assessment.reference.search import HIGHEST_F, f_at_root
from spatialsim.assessment.stock_recruit import Curve

PRINTED = Path(__file__).with_name("harvest_rules_1997.csv")
AGES, BASE_YEAR = np.arange(36), 2000
IN_PLACE_OF_NONE = 1.0  # the F that stands for an Fmsy or Fcrash that does not exist
MOST_F = 3.0  # that the fleet can exert


class Design(NamedTuple):
    selection: str
    k_per_year: float
    b: float
    variance: float


#: In the order of the paper's numbers, as far as its text and results tell it.
DESIGNS = [Design(*each) for each in product(("mature", "uniform"), (0.4, 1.5), (0.01, 0.1), (0.4, 1.5))]


class Levels(NamedTuple):
    f_01: float
    f_msy: float
    f_crash: float
    b_msy_t: float
    msy_t: float
    has_f_msy: bool


def stock_of(design: Design, centre: str = "median") -> tuple[dict[str, Any], Levels]:
    """The scenario without a rule: a stock that has settled at half of Bmsy."""
    weight_kg = 100 * (1 - np.exp(-design.k_per_year * AGES)) ** 3
    maturity = (weight_kg >= 50) * 1.0
    selection = maturity if design.selection == "mature" else np.ones(len(AGES))
    natural = np.append(np.full(len(AGES) - 1, 0.2), 50)  # none outlives the last age
    schedule = Schedule(selection[:, None], natural[:, None], weight_kg[:, None], maturity[:, None], weight_kg[:, None])
    unfished_t = 1000 * spawners_per_recruit(schedule, np.zeros(1)) / (1 + design.b)  # where the curve itself settles
    curve = Curve("beverton-holt", np.array([1000.0]), design.b * unfished_t)
    peak = msy(schedule, curve).f
    f_msy, crash = (np.nan_to_num(f, nan=IN_PLACE_OF_NONE) for f in (peak, f_crash(schedule, curve)))
    best = equilibrium(schedule, curve, f_msy)
    first_f = np.nan_to_num(f_at_root(lambda f: equilibrium(schedule, curve, f).ssb_t - best.ssb_t / 2), nan=HIGHEST_F)
    numbers = numbers_per_recruit(schedule, first_f)[:, 0] * best.ssb_t / 2 / spawners_per_recruit(schedule, first_f)
    points = (f_01(schedule), f_msy, crash, best.ssb_t, best.yield_t)
    levels = Levels._make([*(each.item() for each in points), bool(np.isfinite(peak).item())])
    stock = {
        "species": "fish",
        "first_age": 0,
        "numbers_thousands": numbers.tolist(),
        "numbers_log_sd": [0.65, 0.5, 0.45] + [0.2] * (len(AGES) - 3),
        "natural_mortality_per_year": natural.tolist(),
        "maturity": maturity.tolist(),
        "stock_weight_kg": weight_kg.tolist(),
        "mid_year_weight_kg": weight_kg.tolist(),
        "availability": selection.tolist(),
        "fbar_ages": [int(selection.argmax()), int(AGES[-2])],
        "b_lim_t": levels.b_msy_t / 2,
        "growth": {"l_infinity_cm": 215, "k_per_year": design.k_per_year},
        "recruitment": {
            "model": "beverton-holt",
            "level_thousands": 1000,
            "ssb_t": curve.ssb_t.item(),
            "log_sd": design.variance**0.5,
            "centre": centre,
        },
    }
    fleet = {"vessels": 1, "days_per_vessel": 100, "target": "fish", "f_per_day": first_f.item() / 100}
    return {
        **{"format": 1, "base_year": BASE_YEAR, "years": 30, "step": "year", "replicates": 100, "spin_up_years": 1},
        "grid": {"rectangles": ["38F3"]},
        "stocks": {"fish": stock},
        "fleets": {"all": fleet},
        "changes": {"ample": {"fleets": ["all"], "from_year": BASE_YEAR, "set": {"f_per_day": MOST_F / 100}}},
        "assessments": {"fish": {"method": "noisy", "log_sd": 0.2, "history_years": 5, "past_effort": {"1995": 1}}},
        "evaluations": {"fish": {"f_lim": levels.f_msy, "recovered_ssb_t": levels.b_msy_t}},
    }, levels


def rules_for(levels: Levels) -> dict[str, dict[str, Any]]:
    """The tables' columns. Each F is cut by exp(-2 kappa)."""

    def rule(f: float, kappa: float = 0, *, with_f_med: bool = False) -> dict[str, Any]:
        points = {"f_factor": float(np.exp(-2 * kappa)), "f_log_sd": 0.4, "b_log_sd": 0.4}
        estimated = {"f_target": ["given", "f_med"], "every_years": 1} if with_f_med else {}
        sliding = {"from_year": BASE_YEAR, "rule": "sliding", "f_target": f, "b_pa_t": levels.b_msy_t}
        return sliding | {"reference_points": points | estimated}

    return {
        "f-crash": rule(levels.f_crash, 1.5),
        "f-msy": rule(levels.f_msy),
        **{f"f-msy-{percent}": rule(levels.f_msy, percent / 100) for percent in (25, 50, 75, 100)},
        "f-01": rule(levels.f_01),
        "comfie": rule(levels.f_msy, 0.5, with_f_med=True),
        "comfie-01": rule(min(levels.f_msy, levels.f_01), with_f_med=True),
        "f-01-buffer": rule(levels.f_01) | {"b_buffer_t": 0.75 * levels.b_msy_t},
    }


def run(number: int, folder: Path, centre: str) -> pd.DataFrame:
    """One stock's figures in the tables' units, by rule."""
    stock, levels = stock_of(DESIGNS[number - 1], centre)
    folder.mkdir(parents=True, exist_ok=True)
    files = {"stock": stock} | {
        name: {"format": 1, "extends": "stock.toml", "harvest_rules": {"fish": rule}}
        for name, rule in rules_for(levels).items()
    }
    for name, tree in files.items():
        (folder / f"{name}.toml").write_text(tomli_w.dumps(tree), encoding="utf-8")
    table = spatialsim.compare(*(folder / f"{name}.toml" for name in list(files)[1:]), threads=1).table("performance")
    table = table.set_index("scenario").rename_axis("rule")
    figures = 100 * table.filter(like="chance").assign(**{"yield": table["yield_t"] / levels.msy_t})
    return figures.assign(years_to_recovery=table["years_to_recovery"], has_f_msy=levels.has_f_msy)


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--out", type=Path, default=Path("outputs/harvest-rules"))
    parser.add_argument("--centre", choices=["median", "mean"], default="median", help="of the noisy recruits")
    options, start = parser.parse_args(), time.process_time()
    folder, centre = options.out, options.centre
    ours = pd.concat({number: run(number, folder / str(number), centre) for number in range(1, 17)}, names=["stock"])
    ours.to_csv(folder / "results.csv")
    sound = ours["has_f_msy"].groupby("stock").all()
    for measure, printed in pd.read_csv(PRINTED, index_col="stock").groupby("measure", sort=False):
        theirs = printed.drop(columns="measure")
        here = ours[measure].unstack("rule")[theirs.columns]
        means = pd.DataFrame({"printed": theirs.mean(), "here": here.mean()})
        means = means.join(means.rank().add_suffix(", rank"))
        by_stock = theirs.rank(axis=1).corrwith(here.rank(axis=1), axis=1)
        gaps = (here - theirs).abs()
        print(f"\n{measure}: means over the 16 stocks\n{means.T.round(1).to_string()}")
        print(
            f"Rank correlation of the rules: {means.corr().iloc[2, 3]:.2f}; within a stock, median "
            f"{by_stock.median():.2f} and least {by_stock.min():.2f}. Mean gap {gaps.mean(axis=None):.1f}; "
            f"{gaps[sound].mean(axis=None):.1f} in the {sound.sum()} stocks that have an Fmsy."
        )
    print(f"\n{time.process_time() - start:.0f} s of CPU")


if __name__ == "__main__":
    main()
