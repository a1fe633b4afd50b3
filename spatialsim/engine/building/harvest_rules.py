"""Each stock's harvest control rule as a function, built in or the user's own."""

from functools import partial

from spatialsim.arrays import FloatArray
from spatialsim.engine.building.functions import UsersFunction
from spatialsim.management.harvest import ControlRule, StockState, built_in_rule
from spatialsim.scenario.rules import HIGHEST_F
from spatialsim.scenario.schema import Scenario


def build_harvest_rules(scenario: Scenario) -> dict[str, ControlRule]:
    return {
        name: partial(_users_rule, UsersFunction.at(scenario, "harvest_rules", name), rule.returns)
        if rule.rule == "python"
        else partial(built_in_rule, rule, scenario.stocks[name].b_lim_t or 0.0)
        for name, rule in scenario.harvest_rules.items()
    }


def _users_rule(function: UsersFunction, returns: str, state: StockState) -> FloatArray:
    when = f"in {state.year}"
    target = function.amounts(state, state.ssb_t.shape, "a number, or an array as long as state.ssb_t", when)
    if returns == "f" and target.max() > HIGHEST_F:
        cause = f'the function returned an F of {target.max():g}. If that is tonnes, set returns = "landings".'
        raise function.error(cause, when)
    return target
