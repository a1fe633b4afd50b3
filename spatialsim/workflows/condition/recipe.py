"""A recipe: as much of a scenario as its author knows, and a [data] table that names the observations."""

import os
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal, TypeAlias

import pandas as pd
from pydantic import BeforeValidator, Field, ValidationError

from spatialsim.errors import InputError, located
from spatialsim.io.frames import as_path
from spatialsim.io.text import shown
from spatialsim.scenario.fields import Names, NonNegative, NotEmpty, OneOrMore, Settings, Year
from spatialsim.scenario.keys import Tree, dotted
from spatialsim.scenario.layers import Layer, find_scenario, path_beside, read_layers
from spatialsim.scenario.load import dict_layer, inherited
from spatialsim.scenario.messages import first_cause

RecipeSource: TypeAlias = str | os.PathLike[str] | Mapping[str, Any]

_DICT_NAME = "recipe"


class DataSource(Settings):
    file: Annotated[str, Field(min_length=1)]

    @property
    def name(self) -> str:
        """Of the file or DataFrame, without any folder."""
        return Path(shown(Path(self.file))).name


class AssessmentSource(DataSource):
    stock: str | None = None
    indices: str | None = None
    terminal_f: Annotated[float, Field(ge=0.001, le=3)] | None = None
    recruits_from: Year | None = None
    errors: Literal["independent", "ar1"] = "ar1"
    blim_method: Literal["highest", "b-loss", "b-50"] = "b-loss"


class TableSource(DataSource):
    columns: dict[str, Names] = {}
    where: dict[str, Annotated[list[str | float], NotEmpty, OneOrMore]] = {}


class SurveySource(TableSource):
    stock: str | None = None
    length_cm: NonNegative | None = None


class CostsSource(TableSource):
    fleet: str | None = None
    metier: str | None = None


class EffortSource(CostsSource):
    shares_only: bool = False


class LandingsSource(EffortSource):
    stock: str | None = None
    price_by_fleet: bool = False
    fits_habitat: bool = False


def _sources(value: Any) -> Any:
    return [{"file": item} if isinstance(item, str) else item for item in (value if type(value) is list else [value])]


_OneOrMoreFiles = BeforeValidator(_sources)


class Data(Settings):
    """docs/guides/conditioning.md describes these keys."""

    folder: str = "."
    assessment: Annotated[list[AssessmentSource], _OneOrMoreFiles] = []
    survey: Annotated[list[SurveySource], _OneOrMoreFiles] = []
    landings: Annotated[list[LandingsSource], _OneOrMoreFiles] = []
    effort: Annotated[list[EffortSource], _OneOrMoreFiles] = []
    costs: Annotated[list[CostsSource], _OneOrMoreFiles] = []
    seabed: Annotated[list[DataSource], _OneOrMoreFiles] = []


@dataclass(frozen=True)
class Recipe:
    layers: list[Layer]  # the scenario's settings, the furthest ancestor first
    data: Data
    folder: Path  # where the names of the data's files start

    def place(self, kind: str, source: DataSource) -> str:
        """The file and key of a source, as messages begin."""
        sources = getattr(self.data, kind)
        return f"{self.layers[-1].label}: data.{kind}" + f" (entry {sources.index(source) + 1})" * (len(sources) > 1)

    def path(self, name: str) -> Path:
        return path_beside(self.folder, name)


def read_recipe(path: Path) -> Recipe:
    return _recipe_of(read_layers(path))


@contextmanager
def open_recipe(source: RecipeSource) -> Iterator[Recipe]:
    """The DataFrames in a dict become temporary files, which exist inside the `with` block."""
    if not isinstance(source, str | os.PathLike | Mapping):
        raise InputError(f"a recipe is a path or a dict, not a {type(source).__name__}")
    with ExitStack() as stack:
        if isinstance(source, Mapping):
            yield _recipe_of(_layers_of_dict(source, stack))
        else:
            yield read_recipe(find_scenario(Path(source), Path()))


def _recipe_of(layers: list[Layer]) -> Recipe:
    """A recipe that extends another replaces that one's sources kind by kind."""
    tree: Tree = {}
    for layer in layers:
        own = layer.tree.pop("data", {})
        _validated(own, layer.label)
        if "folder" in own or not tree:
            home = Path(layer.label).parent
        tree |= own
    data = _validated(tree, layers[-1].label)
    return Recipe([*map(inherited, layers[:-1]), layers[-1]], data, path_beside(home, data.folder))


def _layers_of_dict(recipe: Mapping[str, Any], stack: ExitStack) -> list[Layer]:
    """The files that stand for its DataFrames last as long as `stack`."""

    def with_files(value: Any, name: str) -> Any:
        if isinstance(value, pd.DataFrame):
            return stack.enter_context(as_path(value, name))
        if isinstance(value, Mapping):
            return {key: with_files(item, name if key == "file" else f"{name}.{key}") for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [with_files(item, f"{name} {number}") for number, item in enumerate(value, start=1)]
        return value

    own = dict_layer(_DICT_NAME, {**recipe, "data": with_files(recipe.get("data", {}), "data")})
    with located(f"{_DICT_NAME}: extends"):
        parents = read_layers(find_scenario(own.tree.pop("extends"), Path())) if "extends" in own.tree else []
    return [*parents, own]


def _validated(tree: object, label: str) -> Data:
    try:
        return Data.model_validate(tree)
    except ValidationError as error:
        key, cause = first_cause(error, Data)
        raise InputError(f"{label}: {dotted(('data', *key))}: {cause}") from None
