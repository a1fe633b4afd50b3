"""Print a sensitivity analysis of `closure-design`: python benchmarks/closure_design.py FOLDER_OF_ITS_RESULTS"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from spatialsim import load
from spatialsim.economy.accounts import discount_factors
from spatialsim.engine.building.model import Model
from spatialsim.engine.prepare import prepare
from spatialsim.engine.years import run_years, starting_state
from spatialsim.scenario.schema import aged_stocks


def figures(model: Model) -> dict[str, float]:
    """Means over the replicates from the second year on: tonnes a year, and discounted millions."""
    scenario, years = model.scenario, []
    penalties = np.array([fleet.choice.distance_penalty_per_km for fleet in scenario.fleets.values()])
    for end, annual in run_years(model, starting_state(model), range(scenario.replicates)):
        day_km = model.groups.by_fleet(end.fished.outputs.tally.day_km.sum(axis=0))
        profit, discards_t = annual["fleet",]["profit"], annual["fleet", "stock"]["discards_t"].sum(axis=0)
        booked = (profit - penalties[:, None] * day_km).sum(axis=0)
        years.append(np.vstack([discards_t[0], profit.sum(axis=0), booked, profit])[:, : scenario.replicates].mean(1))
    discards, *money = np.array(years)[1:].T
    millions = np.array(money) @ discount_factors(scenario.economy, scenario.years)[1:] / 1e6
    names = ["discards_t", "profit", "less penalty", *scenario.fleets]
    return dict(zip(names, [discards.mean(), *millions], strict=True))


def main(folder: Path) -> None:
    paths = [folder / "plaice-box.toml", folder / "baseline.toml", *sorted(folder.glob("design-*.toml"))]
    for factor in (1, 0.25, 4):
        rates = {
            f"stocks.{name}.movement_km2_per_year": [factor * rate for rate in stock.movement_km2_per_year]
            for name, stock in aged_stocks(load(paths[0])).items()
        }
        _, models = prepare([load(path, set=rates) for path in paths])
        table = pd.DataFrame({model.scenario.name: figures(model) for model in models}).T
        box = table.iloc[0]
        changes = (table - box).assign(discards_percent=100 * (table["discards_t"] / box["discards_t"] - 1))
        print(f"Migration × {factor}, against the plaice box", changes[1:].round(1).to_string(), "", sep="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1], "scenarios"))
