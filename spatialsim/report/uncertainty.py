"""What the intervals cover, the assumptions that were drawn, and each figure's main driver, in words."""

from typing import NamedTuple

from spatialsim.report import words
from spatialsim.report.assumptions import setting_text
from spatialsim.results.drivers import VIEWS, has_enough_draws
from spatialsim.results.results import RunResults
from spatialsim.scenario.schema import biomass_stocks
from spatialsim.scenario.uncertainty import Assumption

NO_REASON = "given without a source"


class Driver(NamedTuple):
    name: str
    title: str
    share: str
    direction: str  # of the change, as the assumption's value rises; empty for random variation


def main_drivers(results: RunResults, scenario: str) -> dict[tuple[str, str, str, str], Driver]:
    """By kind, subject, quantity and view: the assumption with the largest clear share, if that is a tenth or more.

    Without one, it is random variation, if that makes most of the variance.
    """
    table, views, titles = results.table("drivers"), {name: view for view, name in VIEWS.items()}, _titles(results)
    found: dict[tuple[str, str, str, str], Driver] = {}
    table = table[table["scenario"] == scenario]
    for row in table[table["direction"].notna() & (table["share"] >= 0.1)].itertuples():
        driver = Driver(row.assumption, titles[row.assumption], _share(row.share), f"{row.direction} with it")
        found.setdefault((row.kind, row.subject, row.quantity, views[row.view]), driver)
    for row in table[table["random_share"] > 0.5].itertuples():
        driver = Driver("random", "random variation", _share(row.random_share), "")
        found.setdefault((row.kind, row.subject, row.quantity, views[row.view]), driver)
    return found


def coverage(results: RunResults) -> str:
    """What the intervals and chances of this run cover, and what they leave out."""
    data, baseline = results.data, results.scenarios[0]
    if baseline.replicates == 1:
        return "This is a single run, so it shows no uncertainty."
    fitted = [name for name, stock in biomass_stocks(baseline).items() if stock.draws]
    covered = ["random variation, such as that of recruitment" + " and observation" * ("perceived_ssb_t" in data)]
    covered += [f"the error in the fit of {words.listed(fitted)}"] if fitted else []
    draws = int(data["draw"].max()) if "draw" in data else 0
    if draws:
        covered.append(f"{draws:,} draws of {words.listed(list(_titles(results).values()))}")
    text = f"The intervals cover {'; and '.join(covered)}. "
    text += f"They leave out error in {'other' if covered[1:] else 'the'} parameters and in the model."
    if draws:
        # If n independent trials all agree, the other outcome has a chance below 1 - 0.05^(1/n), with 95% confidence.
        text += f" What no replicate shows may still have a chance of up to {_share(1 - 0.05 ** (1 / draws))}."
        text += " These are too few draws to say which assumption drives a figure." * (
            not has_enough_draws(data) and results.table("drivers").empty
        )
    return text


def drawn_rows(results: RunResults) -> list[tuple[str, str, str, str]]:
    """For each assumption: its title, its settings, its range or that it is held fixed, and the reason."""
    drawn, rows = _titles(results), dict[str, tuple[str, str, str, str]]()
    for scenario in results.scenarios:
        for name, each in scenario.uncertainty.assumptions.items() if scenario.uncertainty else ():
            spread = spread_text(each)
            spread = spread if name in drawn else f"Not drawn in this run. Otherwise {spread}"
            rows.setdefault(name, (each.title or name, ", ".join(each.settings), spread, each.reason or NO_REASON))
    return list(rows.values())


def spread_text(each: Assumption) -> str:
    points = [f"{'× ' * bool(each.factors)}{setting_text(point)}" for point in each.points]
    if each.distribution == "choice":
        spread = f"one of {'; '.join(points)}"
    else:
        detail = ", as the 5% and 95% points" * each.distribution.endswith("normal")
        detail += f", with its peak at {points[1]}" * (len(points) == 3)
        spread = f"{points[0]} to {points[-1]} ({each.distribution}{detail})"
    return spread


def held_fixed(results: RunResults) -> list[str]:
    return list(dict.fromkeys(key for each in results.scenarios if each.uncertainty for key in each.uncertainty.fixed))


def _titles(results: RunResults) -> dict[str, str]:
    """Of the assumptions that were drawn."""
    if "assumption" not in results.data.dims:
        return {}
    stated = [scenario.uncertainty.assumptions for scenario in results.scenarios if scenario.uncertainty]
    titles = {name: each.title or name for own in stated for name, each in own.items()}
    return {name: titles[name] for name in results.data["assumption"].to_numpy().tolist()}


def _share(share: float) -> str:
    return f"{min(max(share, 0.01), 0.99):.0%}"
