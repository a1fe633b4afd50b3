"""From a name or a path to a validated Scenario."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from spatialsim.errors import located
from spatialsim.io.text import shown
from spatialsim.scenario.checks import check
from spatialsim.scenario.keys import Origins, Tree, nested, parse_key
from spatialsim.scenario.layers import NOT_INHERITED, Layer, find_scenario, make_layer, merge, read_layers
from spatialsim.scenario.messages import explain
from spatialsim.scenario.schema import Scenario


def load_scenario(source: str | os.PathLike[str], overrides: Sequence[Layer] = ()) -> Scenario:
    path = find_scenario(source, Path())
    layers = read_layers(path)
    for ancestor in layers[:-1]:
        for key in NOT_INHERITED:
            ancestor.tree.pop(key, None)
    return from_layers(path.stem, [*layers, *overrides], Origins(own_file=shown(path)))


def override_layers(label: str, settings: Mapping[str, Any]) -> list[Layer]:
    """Layers for dotted keys and their values. File names in them start from the working folder."""
    with located(label):
        return [make_layer(label, nested(parse_key(key), value), Path()) for key, value in settings.items()]


def overridden(scenario: Scenario, layers: Sequence[Layer]) -> Scenario:
    return from_layers(scenario.name, layers, scenario._origins, tree_of(scenario))


def renamed(scenario: Scenario, name: str) -> Scenario:
    twin = scenario.model_copy()
    twin._name = name
    return twin


def tree_of(scenario: Scenario, *, defaults: bool = False) -> Tree:
    """The settings that the scenario's files state, and with `defaults` those that they leave to the schema."""
    return scenario.model_dump(exclude_none=True, exclude_unset=not defaults)


def from_layers(
    name: str, layers: Sequence[Layer], origins: Origins | None = None, base: Tree | None = None
) -> Scenario:
    tree = base or {}
    origins = origins or Origins(own_file=name)
    for layer in layers:
        tree = merge(tree, layer)
        origins = origins.then(layer.label, layer.tree)
    try:
        scenario = Scenario.model_validate(tree)
    except ValidationError as error:
        raise explain(error, origins) from None
    scenario._name, scenario._origins = name, origins
    check(scenario)
    return scenario
