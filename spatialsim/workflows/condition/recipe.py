"""A recipe: as much of a scenario as its author knows, and a [data] table that names the observations."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, ValidationError

from spatialsim.errors import InputError
from spatialsim.scenario.fields import Names, NonNegative, NotEmpty, OneOrMore, Settings, Year
from spatialsim.scenario.keys import Tree, dotted
from spatialsim.scenario.layers import NOT_INHERITED, Layer, path_beside, read_layers
from spatialsim.scenario.messages import first_cause


class DataSource(Settings):
    file: Annotated[str, Field(min_length=1)]


class AssessmentSource(DataSource):
    stock: str | None = None
    indices: str | None = None
    terminal_f: Annotated[float, Field(ge=0.001, le=3)] | None = None
    recruits_from: Year | None = None


class TableSource(DataSource):
    columns: dict[str, Names] = {}
    where: dict[str, Annotated[list[str | float], NotEmpty, OneOrMore]] = {}


class SurveySource(TableSource):
    stock: str | None = None
    length_cm: NonNegative | None = None


class CostsSource(TableSource):
    fleet: str | None = None


class EffortSource(CostsSource):
    shares_only: bool = False


class LandingsSource(EffortSource):
    stock: str | None = None


def _sources(value: Any) -> Any:
    return [{"file": item} if isinstance(item, str) else item for item in (value if type(value) is list else [value])]


_OneOrMoreFiles = BeforeValidator(_sources)


class Data(Settings):
    """docs/conditioning.md describes these keys."""

    folder: str = "."
    assessment: Annotated[list[AssessmentSource], _OneOrMoreFiles] = []
    survey: Annotated[list[SurveySource], _OneOrMoreFiles] = []
    landings: Annotated[list[LandingsSource], _OneOrMoreFiles] = []
    effort: Annotated[list[EffortSource], _OneOrMoreFiles] = []
    costs: Annotated[list[CostsSource], _OneOrMoreFiles] = []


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
    """A recipe that extends another replaces that one's sources kind by kind."""
    layers, home = read_layers(path), path.parent
    tree: Tree = {}
    for layer in layers:
        own = layer.tree.pop("data", {})
        _validated(own, layer.label)
        if "folder" in own or not tree:
            home = Path(layer.label).parent
        tree |= own
    for ancestor in layers[:-1]:
        for key in NOT_INHERITED:
            ancestor.tree.pop(key, None)
    data = _validated(tree, layers[-1].label)
    return Recipe(layers, data, path_beside(home, data.folder))


def _validated(tree: object, label: str) -> Data:
    try:
        return Data.model_validate(tree)
    except ValidationError as error:
        key, cause = first_cause(error, Data)
        raise InputError(f"{label}: {dotted(('data', *key))}: {cause}") from None
