"""From scenarios that are to be compared to their models, on one grid."""

from collections.abc import Sequence
from operator import attrgetter

from spatialsim.engine.building.diagnostics import warn_of_likely_mistakes
from spatialsim.engine.building.functions import UsersFunction
from spatialsim.engine.building.model import Model, build_models
from spatialsim.engine.building.patches import patches_of
from spatialsim.engine.building.sea import Sea
from spatialsim.engine.memory import check_memory
from spatialsim.errors import InputError
from spatialsim.io.machine import cores
from spatialsim.scenario.assumptions import with_common_uncertainty
from spatialsim.scenario.load import renamed
from spatialsim.scenario.schema import Scenario, error_at, place_of

_IN_COMMON = ("grid", "base_year", "years", "replicates", "seed", "currency", "economy.goal", "economy.discount_rate")


def prepare(scenarios: Sequence[Scenario], threads: int | None = None) -> tuple[Sea, list[Model]]:
    """Read every file and build every model. After this, only a user's own function can fail."""
    scenarios = with_common_uncertainty(_named_apart(scenarios))
    for other in scenarios[1:]:
        _check_comparable(scenarios[0], other)
    _check_own_variables(scenarios)
    check_memory(scenarios, 1, 1)  # before a grid is waited for
    sea = Sea(scenarios)
    check_memory(scenarios, len(sea.cells), threads or cores())
    models = build_models(scenarios, sea)
    if patches := [len(patches_of(model).cell) for model in models if model.scenario.seabed]:
        check_memory(scenarios, len(sea.cells), threads or cores(), max(patches))
    for model in models:
        warn_of_likely_mistakes(model)
    return sea, models


def _named_apart(scenarios: Sequence[Scenario]) -> list[Scenario]:
    """A second scenario of one name becomes NAME-2. Case is ignored, as some file systems ignore it."""
    apart: dict[str, Scenario] = {}
    for scenario in scenarios:
        name, number = scenario.name, 1
        while name.lower() in apart:
            number += 1
            name = f"{scenario.name}-{number}"
        apart[name.lower()] = renamed(scenario, name)
    return list(apart.values())


def _check_comparable(baseline: Scenario, other: Scenario) -> None:
    for key in _IN_COMMON:
        theirs, ours = attrgetter(key)(baseline), attrgetter(key)(other)
        if theirs != ours:
            differs = "differs from that of" if key == "grid" else f"is {ours}, but {theirs} in"
            option = f"--{key} {ours}" if key in ("years", "replicates", "seed") else "--set"
            raise InputError(
                f'{place_of(other, *key.split("."))}: {differs} the baseline "{baseline.name}". '
                f"Compared scenarios must agree on it; {option} changes it in all of them."
            )


def _check_own_variables(scenarios: Sequence[Scenario]) -> None:
    """A name must mean one thing throughout a comparison."""
    costs, first = {name for scenario in scenarios for name in scenario.cost_items}, dict[str, Scenario]()
    for scenario in scenarios:
        for name, indicator in scenario.indicators.items():
            if name in costs:
                raise error_at(scenario, ("indicators", name), "a cost item has this name too. Choose another.")
            if first.setdefault(name, scenario).indicators[name] != indicator:
                cause = f'differs from the indicator of this name in "{first[name].name}". Give each its own name.'
                raise error_at(scenario, ("indicators", name), cause)
            UsersFunction.at(scenario, "indicators", name)  # a fault in its file shows before the run
