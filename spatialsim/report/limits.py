"""The report's table of the risk to each stock."""

from spatialsim.report.words import amount, chance, label_of
from spatialsim.results.results import RunResults
from spatialsim.results.tables import below_b_lim


def risk_rows(results: RunResults) -> list[list[str]]:
    rows = []
    for scenario in results.scenarios:
        for name, stock in scenario.stocks.items():
            if stock.b_lim_t is not None:
                below = below_b_lim(results.data).sel(scenario=scenario.name, stock=name).to_numpy()
                shares = (below.mean(axis=0).max(), below[:, -1].mean(), below.any(axis=1).mean())
                chances = (chance(share, len(below)) for share in shares)
                rows.append([label_of(scenario, results), name, amount(stock.b_lim_t, "t"), *chances])
    return rows
