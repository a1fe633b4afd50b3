"""The values that the draws take, and the scenario that each draw makes. Draw 0 is the scenario as written."""

import json
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from pydantic import BaseModel, ValidationError

from spatialsim.engine.randomness import normal_draws
from spatialsim.errors import InputError
from spatialsim.scenario.assumptions import Targets, targets_of
from spatialsim.scenario.checks import check
from spatialsim.scenario.files import file_settings
from spatialsim.scenario.keys import Key, Origins, Tree, nested
from spatialsim.scenario.messages import explain
from spatialsim.scenario.metiers import all_metiers
from spatialsim.scenario.patterns import is_number, times
from spatialsim.scenario.schema import Scenario, class_count, error_at
from spatialsim.scenario.uncertainty import Assumption


class Sample(NamedTuple):
    """One assumption's draws, as far as the replicates use them."""

    assumption: Assumption
    keys: list[Key]  # that it draws, in any of the scenarios
    values: list[Any]  # [draw]: factors or values
    quantiles: list[float]  # [draw]


def samples_of(scenarios: Sequence[Scenario]) -> dict[str, Sample]:
    """By assumption, for scenarios with a common `[uncertainty]`. It is empty if nothing is drawn.

    The draws after the first are a Latin hypercube: each assumption takes the middle of each of as many equally
    likely parts of its distribution, in an order that goes by the seed and its own name alone.
    """
    samples: dict[str, Sample] = {}
    for scenario in scenarios:
        if not scenario.uncertainty or (used := min(scenario.uncertainty.draws, scenario.replicates)) == 1:
            return {}
        parts = scenario.uncertainty.draws - 1
        for name, targets in targets_of(scenario).items():
            if targets and name not in samples:
                assumption = scenario.uncertainty.assumptions[name]
                order = normal_draws(scenario.seed, [0], f"assumption/{name}", parts)[:, 0].argsort()[: used - 1]
                drawn = [assumption.at_quantile((part + 0.5) / parts) for part in order.tolist()]
                values = [1.0 if assumption.factors else _written(list(targets.values())), *drawn]
                samples[name] = Sample(assumption, [], values, list(map(assumption.quantile_of, values)))
            if targets:
                samples[name].keys.extend(targets)
    return samples


def draw_count(samples: dict[str, Sample]) -> int:
    """Replicate r takes draw r % this."""
    return max((len(sample.values) for sample in samples.values()), default=1)


def drawn_scenarios(scenario: Scenario, samples: dict[str, Sample]) -> list[Scenario]:
    """One for each draw, checked as any scenario is."""
    targets = {name: keys for name, keys in targets_of(scenario).items() if keys} if samples else {}
    scenarios = [scenario]
    for draw in range(1, draw_count(samples)):
        try:
            scenarios.append(_drawn(scenario, targets, samples, draw) if targets else scenario)
        except InputError as error:
            raise _blamed(scenario, targets, samples, draw, error) from None
    return scenarios


def _written(olds: list[Any]) -> Any:
    """The value that the settings have in common, if they do. One value stands for a list of one."""
    olds = [old[0] if isinstance(old, list) and len(old) == 1 else old for old in olds]
    return olds[0] if olds.count(olds[0]) == len(olds) else None


def _drawn(scenario: Scenario, targets: Targets, samples: dict[str, Sample], draw: int) -> Scenario:
    new: dict[Key, Any] = {}
    for name, olds in targets.items():
        assumption, value = samples[name].assumption, samples[name].values[draw]
        for key, old in olds.items():
            if assumption.factors:
                new[key] = times(new.get(key, old), value)
            else:
                new[key] = round(value) if type(old) is int and assumption.distribution != "choice" else value
    try:
        drawn = Scenario.model_validate(_opened(scenario, new | {("uncertainty",): None}))
    except ValidationError as error:
        raise explain(error, Origins(own_file=scenario.name)) from None
    drawn._name, drawn._origins = scenario._name, scenario._origins
    if _layout(drawn) != _layout(scenario) or any(any(file_settings(nested(*item))) for item in new.items()):
        raise InputError("a draw cannot name a file, or change the ages of a stock or which ports a fleet uses")
    check(drawn, files=False)
    return drawn


def _opened(table: Any, new: dict[Key, Any]) -> Any:
    """The settings with new values. Only the tables that hold these become dicts again, to be validated."""
    if () in new:
        return new[()]
    opened: Tree = (
        {name: value for name, value in table if name in table.model_fields_set}
        if isinstance(table, BaseModel)
        else dict(table)
    )
    for name in dict.fromkeys(key[0] for key in new):
        old = getattr(table, name) if isinstance(table, BaseModel) else table[name]
        opened[name] = _opened(old, {key[1:]: value for key, value in new.items() if key[0] == name})
    return opened


def _layout(scenario: Scenario) -> object:
    return (
        list(map(class_count, scenario.stocks.values())),
        [[port for port, vessels in own.settings.ports.items() if vessels] for own in all_metiers(scenario.fleets)],
    )


def _blamed(
    scenario: Scenario, targets: Targets, samples: dict[str, Sample], draw: int, error: InputError
) -> InputError:
    """The error of the assumption that makes the scenario invalid by itself, or else of them all."""
    for name in targets:
        try:
            _drawn(scenario, {name: targets[name]}, samples, draw)
        except InputError as own:
            cause = f"{_drawn_text(samples[name], draw)}, which makes the scenario invalid: {own}"
            return error_at(scenario, ("uncertainty", "assumptions", name), f"draw {draw + 1} has {cause}")
    return draw_error(scenario, samples, draw, error)


def draw_error(scenario: Scenario, samples: dict[str, Sample], draw: int, error: InputError) -> InputError:
    values = ", ".join(f"{_drawn_text(sample, draw)} for {name}" for name, sample in samples.items())
    return error_at(scenario, ("uncertainty",), f"draw {draw + 1} has {values}. That is invalid: {error}")


def _drawn_text(sample: Sample, draw: int) -> str:
    value = sample.values[draw]
    shown = np.format_float_positional(value, 4, fractional=False, trim="-") if is_number(value) else None
    return f"the {'factor' if sample.assumption.factors else 'value'} {shown or json.dumps(value, default=str)}"
