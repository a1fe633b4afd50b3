"""Each stock's harvest rule as a function, built in or the user's own."""

from functools import partial
from pathlib import Path

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.errors import InputError, located
from spatialsim.io.functions import read_function, users_code
from spatialsim.management.harvest import ControlRule, StockState, built_in_rule
from spatialsim.scenario.rules import HIGHEST_F
from spatialsim.scenario.schema import Scenario, place_of


def build_harvest_rules(scenario: Scenario) -> dict[str, ControlRule]:
    aims: dict[str, ControlRule] = {}
    for name, rule in scenario.harvest_rules.items():
        place, function = place_of(scenario, "harvest_rules", name, "function"), rule.function
        if rule.rule != "python" or function is None:
            aims[name] = partial(built_in_rule, rule, scenario.stocks[name].b_lim_t or 0.0)
            continue
        if isinstance(function, str):
            file, _, attribute = function.rpartition(":")
            with located(place):
                if not file:
                    raise InputError(f'"{attribute}" was given in Python. Give it again, or name its file.')
                function = read_function(Path(file), attribute)
        aims[name] = partial(_users_aim, place, function, rule.returns)
    return aims


def _users_aim(place: str, function: ControlRule, returns: str, state: StockState) -> FloatArray:
    with located(f"{place}: in {state.year}"):
        with users_code(getattr(getattr(function, "__code__", None), "co_filename", "")):
            answer = function(state)
        try:
            aim = np.broadcast_to(np.asarray(answer, float), state.ssb_t.shape)
        except (TypeError, ValueError):
            raise InputError("the function must return a number, or an array as long as state.ssb_t") from None
        if not (valid := np.isfinite(aim) & (aim >= 0)).all():
            raise InputError(
                f"the function returned {None if answer is None else aim[~valid][0]}; it must be 0 or more"
            )
        if returns == "f" and aim.max() > HIGHEST_F:
            raise InputError(
                f'the function returned an F of {aim.max():g}. If that is tonnes, set returns = "landings".'
            )
    return aim.copy()
