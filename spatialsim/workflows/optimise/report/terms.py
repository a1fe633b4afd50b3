"""A search's goals and constraints in words."""

from spatialsim.extensions.output_variables import VARIABLES
from spatialsim.report import words
from spatialsim.scenario.optimisation import Constraint, Goal, Measure
from spatialsim.scenario.schema import Scenario
from spatialsim.workflows.optimise.scores import quantity_of, years_counted

Rows = list[list[str]]

_JOINED = {"mean": "a yearly mean", "sum": "summed", "discounted": "discounted and summed"}


def unit_of(scenario: Scenario, measure: Measure) -> str:
    return words.unit_of(quantity_of(scenario, measure), scenario.currency)


def fleets_named(scenario: Scenario, fleets: list[str]) -> str:
    titles = words.titles_of_fleets([scenario])
    return words.listed([titles.get(fleet, fleet) for fleet in fleets])


def subject(scenario: Scenario, measure: Measure) -> str:
    parts = [words.listed(measure.stocks or []), VARIABLES[quantity_of(scenario, measure)].name]
    parts.append(f"in {measure.zone}" if measure.zone else "")
    return " ".join(filter(None, [*parts, f"of {fleets_named(scenario, measure.fleets)}" if measure.fleets else ""]))


def goal_title(scenario: Scenario, goal: Goal) -> str:
    return goal.title or subject(scenario, goal)


def goal_terms(scenario: Scenario, goal: Goal) -> str:
    joined = "sum" if goal.joined == "discounted" and not scenario.economy.discount_rate else goal.joined
    return f"{goal_title(scenario, goal)}, {_JOINED[joined]} over {words.span(years_counted(scenario, goal))}"


def constraint_terms(scenario: Scenario, limit: Constraint) -> str:
    level = f"{limit.level:,.10g} {unit_of(scenario, limit)}".strip()
    years = years_counted(scenario, limit)
    chance = f"with a chance of {100 * limit.probability:g}%" if limit.probability < 1 else "in every replicate"
    return (
        f"{subject(scenario, limit)} of at {'least' if limit.sign > 0 else 'most'} {level} "
        f"in {'each year of ' * (len(years) > 1)}{words.span(years)}" + f", {chance}" * (scenario.replicates > 1)
    )
