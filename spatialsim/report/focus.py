"""Which stocks and quantities the report shows, where it cannot show them all."""

from spatialsim.results.results import RunResults

#: With more stocks or species than these, the words and figures pick the largest changes, and a table has the rest.
MOST_STOCKS, MOST_SPECIES = 8, 4


def leading_stocks(results: RunResults, scenario: str | None = None) -> list[str]:
    """All the stocks or else, largest first, those whose spawning biomass changes by the most percent."""
    names = results.data["stock"].to_numpy().tolist()
    if len(names) <= MOST_STOCKS:
        return names
    summary = results.summary()
    rows = summary[(summary["quantity"] == "ssb_t") & (summary["scenario"] == (scenario or summary["scenario"]))]
    sizes = (rows["change"].abs() / rows["baseline"].clip(lower=1e-9)).groupby(rows["subject"], sort=False).max()
    return sizes.nlargest(MOST_STOCKS).index.tolist()


def has_money(results: RunResults) -> bool:
    """Without prices and costs, fleets are judged by their landings."""
    keys = ("revenue", "variable_costs", "fixed_costs", "restructuring_costs")
    return any(bool(results.data[key].fillna(0).any()) for key in keys)
