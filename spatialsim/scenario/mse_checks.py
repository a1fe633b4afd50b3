"""Checks on assessments, reference points, misreporting and evaluations."""

from itertools import combinations

from spatialsim.scenario.faults import Faults, by_age_faults, unknown
from spatialsim.scenario.keys import Key
from spatialsim.scenario.metiers import catches
from spatialsim.scenario.mse import Assessment, Survey
from spatialsim.scenario.schema import AnyStock, Scenario, assessments_of
from spatialsim.scenario.stocks import Stock
from spatialsim.scenario.timing import first_shared_year

_FEWEST_AGES = 4
_OF_PRODUCTION = ("given", "f_msy", "f_crash")


def mse_names(scenario: Scenario) -> Faults:
    for table in ("assessments", "evaluations"):
        yield from unknown((table,), "stock", getattr(scenario, table), scenario.stocks)
    for name, assessment in scenario.assessments.items():
        for key, survey in assessment.surveys.items():
            for setting, known in (("zone", scenario.zones), ("fleet", scenario.fleets)):
                named = [getattr(survey, setting)] if survey.given(setting) else []
                yield from unknown(("assessments", name, "surveys", key, setting), setting, named, known)
    for name, hiding in scenario.misreporting.items():
        yield from unknown(("misreporting", name, "fleets"), "fleet", hiding.fleets, scenario.fleets)
        yield from unknown(("misreporting", name, "stocks"), "stock", hiding.stocks, scenario.stocks)


def assessments(scenario: Scenario) -> Faults:
    for name, assessment in scenario.assessments.items():
        at, stock = ("assessments", name), scenario.stocks[name]
        for setting in ("age_log_sd", "catch_log_sd"):
            yield from by_age_faults((*at, setting), getattr(assessment, setting), stock)
        if assessment.method == "xsa" and not (isinstance(stock, Stock) and len(stock.ages) >= _FEWEST_AGES):
            yield (*at, "method"), f'XSA needs a stock with at least {_FEWEST_AGES} ages; use "production"'
            continue
        for year in assessment.past_effort:
            if int(year) >= scenario.base_year:
                yield (*at, "past_effort", year), f"must be before the base year, {scenario.base_year}"
        for key, survey in assessment.surveys.items():
            yield from _survey((*at, "surveys", key), survey, assessment, stock)
            if survey.fleet and not catches(scenario.fleets[survey.fleet], stock.species, name):
                yield (*at, "surveys", key, "fleet"), f'"{survey.fleet}" catches no {name}'


def _survey(at: Key, survey: Survey, assessment: Assessment, stock: AnyStock) -> Faults:
    if assessment.method == "production" and len(survey.log_sd) > 1:
        yield (*at, "log_sd"), "must be one value: a production model's index has no ages"
    else:
        yield from by_age_faults((*at, "log_sd"), survey.log_sd, stock)
    if not isinstance(stock, Stock):
        for key in ("ages", "time"):
            if getattr(survey, key):
                yield (*at, key), "does not apply to a biomass stock, which has no ages and is seen on 1 January"
    elif survey.ages and not stock.ages[0] <= survey.ages[0] <= survey.ages[1] <= stock.ages[-1]:
        yield (*at, "ages"), f"must be a first and a last age within {stock.ages[0]} to {stock.ages[-1]}"
    elif survey.ages and assessment.method == "xsa" and survey.ages[0] == stock.ages[-1]:
        yield (*at, "ages"), "holds only the plus group, which XSA is not tuned to"


def reference_points(scenario: Scenario) -> Faults:
    for name, assessment in assessments_of(scenario).items():
        rule = scenario.harvest_rules.get(name)
        if not (rule and (points := rule.reference_points) and points.are_estimated):
            continue
        at = ("harvest_rules", name, "reference_points")
        if assessment.method == "production":
            if lacking := [point for point in points.f_target if point not in _OF_PRODUCTION]:
                yield (*at, "f_target"), f'a production model gives no {lacking[0]}, only "f_msy" and "f_crash"'
            if points.b_pa not in ("given", "b_msy"):
                yield (*at, "b_pa"), f'a production model gives no {points.b_pa}, only "b_msy"'
        elif not isinstance(scenario.stocks[name], Stock):
            yield at, f'for a biomass stock they are estimated only by assessments.{name}.method = "production"'


def misreporting(scenario: Scenario) -> Faults:
    for (name, first), (other, second) in combinations(scenario.misreporting.items(), 2):
        fleets = set(first.fleets or scenario.fleets) & set(second.fleets or scenario.fleets)
        stocks = set(first.stocks or scenario.stocks) & set(second.stocks or scenario.stocks)
        if not (fleets and (year := first_shared_year(first, second))):
            continue
        for key in ("effort_reported", "effort_cut_ignored", *("catch_reported", "catch_cut_ignored") * bool(stocks)):
            if getattr(first, key) and getattr(second, key):
                cause = f'contradicts misreporting.{name}, which also sets it for "{min(fleets)}" in {year}'
                yield ("misreporting", other, key), cause
