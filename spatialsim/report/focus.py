"""Which stocks and quantities the report shows, where it cannot show them all."""

from spatialsim.results.results import RunResults
from spatialsim.scenario.places import Closure

#: With more stocks or species than these, the words and figures pick the largest changes, and a table has the rest.
MOST_STOCKS, MOST_SPECIES = 8, 4


def leading_stocks(results: RunResults, scenario: str | None = None, most: int = MOST_STOCKS) -> list[str]:
    """All the stocks or else, largest first, those whose spawning biomass changes by the most percent."""
    names = results.data["stock"].to_numpy().tolist()
    if len(names) <= most:
        return names
    summary = results.summary()
    rows = summary[(summary["quantity"] == "ssb_t") & (summary["scenario"] == (scenario or summary["scenario"]))]
    sizes = (rows["change"].abs() / rows["baseline"].clip(lower=1e-9)).groupby(rows["subject"], sort=False).max()
    return sizes.nlargest(most).index.tolist()


def has_money(results: RunResults) -> bool:
    """Without prices and costs, fleets are judged by their landings."""
    keys = ("revenue", "variable_costs", "fixed_costs", "restructuring_costs")
    return any(bool(results.data[key].fillna(0).any()) for key in keys)


def new_closures_of(results: RunResults, name: str) -> dict[str, Closure]:
    """Those of a scenario under names that the baseline lacks."""
    scenario = next(each for each in results.scenarios if each.name == name)
    return {key: closure for key, closure in scenario.closures.items() if key not in results.scenarios[0].closures}
