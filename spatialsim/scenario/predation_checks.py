"""Checks on predation: names, the sizes of the tables by age, and their sums."""

from spatialsim.scenario.faults import Faults, by_age_faults, unknown
from spatialsim.scenario.keys import Key
from spatialsim.scenario.predation import Predator
from spatialsim.scenario.schema import Scenario, aged_stocks, class_count

_ROUNDING = 0.005  # of a sum of printed shares


def predation_names(scenario: Scenario) -> Faults:
    predators = scenario.predation.predators if scenario.predation else {}
    yield from unknown(("predation", "predators"), "stock", predators, scenario.stocks)
    young = [name for name, stock in aged_stocks(scenario).items() if stock.first_year]
    for name, predator in predators.items():
        at = ("predation", "predators", name)
        yield from unknown((*at, _diet_key(predator)), "stock", predator.diet, scenario.stocks)
        yield from unknown((*at, "first_year_period"), "stock with a first_year", predator.first_year_period, young)


def diets(scenario: Scenario) -> Faults:
    for name, predator in scenario.predation.predators.items() if scenario.predation else ():
        at = ("predation", "predators", name)
        faults = list(_sizes(scenario, at, predator))
        yield from faults or _sums(scenario, at, predator)


def _diet_key(predator: Predator) -> str:
    return predator.given("suitability", "stomach_contents")[0]


def _sizes(scenario: Scenario, at: Key, predator: Predator) -> Faults:
    stock = scenario.stocks[at[-1]]
    for key in ("ration_kg_per_year", "other_food_suitability"):
        yield from by_age_faults((*at, key), getattr(predator, key), stock)
    for prey, rows in predator.diet.items():
        yield from by_age_faults((*at, _diet_key(predator), prey), rows, scenario.stocks[prey], "rows")
        for number, row in enumerate(rows, start=1):
            yield from by_age_faults((*at, _diet_key(predator), prey), row, stock, f"values in row {number}")
    for prey, periods in predator.first_year_period.items():
        yield from by_age_faults((*at, "first_year_period", prey), periods, stock)
        first_year = aged_stocks(scenario)[prey].first_year
        if first_year and max(periods) > len(first_year.months):
            cause = f"names period {max(periods)}, but {prey}'s first year has {len(first_year.months)}"
            yield (*at, "first_year_period", prey), cause


def _sums(scenario: Scenario, at: Key, predator: Predator) -> Faults:
    for age in range(class_count(scenario.stocks[at[-1]])) if predator.other_food_suitability is None else ():
        total = sum(
            rows[row % len(rows)][age % len(rows[row % len(rows)])]
            for prey, rows in predator.diet.items()
            for row in range(class_count(scenario.stocks[prey]))
        )
        if total > 1 + _ROUNDING:
            advice = " Scale it, or give other_food_suitability." if predator.suitability else ""
            yield (*at, _diet_key(predator)), f"column {age + 1} adds up to {total:.4g}, which is more than 1.{advice}"
