"""A draft scenario: what its recipe states, what has been estimated, and where each value comes from."""

from functools import reduce
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from spatialsim.errors import InputError
from spatialsim.scenario.keys import Key, Origins, Tree, covers, dotted, leaves, parse_key, table_of
from spatialsim.scenario.layers import Layer, merge
from spatialsim.scenario.load import from_layers, load_scenario
from spatialsim.scenario.messages import explain
from spatialsim.scenario.schema import Scenario
from spatialsim.scenario.sources import is_parameter, most_specific
from spatialsim.workflows.condition.metiers import MetierName, as_fleets, into_fleets, key_in_fleet, metiers_in
from spatialsim.workflows.condition.trees import overlaid

COMMAND = "spatialsim condition"

_SHORTEST_SOURCE = {"stocks": 3, "fleets": 3, "prices": 3, "economy": 2}  # so that a key still names a setting
_LIMITS = ("quotas", "harvest_rules", "effort_limits")
_NOT_FITTED = [
    parse_key(text) for text in ("stocks.*.entry_length_cm", "fleets.*.f_per_day", "fleets.*.metiers.*.f_per_day")
]
_PLACEHOLDERS = {
    "stocks": {
        "any": {
            "species": "any",
            "numbers_thousands": [1, 1],
            "natural_mortality_per_year": 0,
            "maturity": 0,
            "growth": {"l_infinity_cm": 1, "k_per_year": 1},
            "recruitment": {"model": "mean", "level_thousands": 1},
        }
    },
    "fleets": {"any": {"vessels": 0, "days_per_vessel": 0, "target": "any", "catchability_km2_per_day": 0}},
}


def estimated(how: str) -> str:
    return f"estimated: {how} ({COMMAND})"


class Draft:
    """A value that the recipe states is always kept: `settle` and `start` do not change it.

    Each métier counts here as a fleet. Only `stated`, `found` and `sources` have the keys that are written.
    """

    def __init__(self, layers: list[Layer]) -> None:
        self.label = layers[-1].label
        self._origins = reduce(lambda old, new: old.then(new.label, new.tree), layers, Origins(own_file=self.label))
        self.stated: Tree = reduce(merge, layers, {})
        self.metiers: dict[str, MetierName] = {}
        self._check_what_is_stated()
        self._own_sources: dict[str, str] = self.stated.pop("sources", {})
        self._name_metiers()
        self._by_metier = as_fleets(self.stated)
        #: Each métier's share of its fleet's days, once it is known.
        self.shares: dict[str, float] = {}
        self._settled: Tree = {}
        #: The settings that the fits adjust in place.
        self.open: Tree = {}
        self._sources: dict[Key, str] = {}
        self.notes: list[str] = []
        self.base_year: int = self.geography().base_year
        self.stocks: list[str] = list(self.stated["stocks"])
        self.fleets: list[str] = list(self._by_metier["fleets"])
        self.fleets_on_grid = tuple(name for name in self.fleets if not self.get("fleets", name, "outside_grid"))

    def states(self, *key: str) -> bool:
        return key[-1] in table_of(self._by_metier, key)

    def get(self, *key: str, default: Any = None) -> Any:
        tables = [table_of(tree, key) for tree in (self._settled, self.open, self._by_metier)]
        values = [table[key[-1]] for table in tables if key[-1] in table]
        return reduce(overlaid, values) if values else default

    def species(self, stock: str) -> str:
        return self.get("stocks", stock, "species", default=stock)

    def is_biomass(self, stock: str) -> bool:
        return self.states("stocks", stock, "biomass_t") or self.states("stocks", stock, "production")

    def metiers_of(self, fleet: str) -> list[str]:
        """Those of a fleet of the recipe, which may have none."""
        return [name for name, metier in self.metiers.items() if metier.fleet == fleet]

    def with_siblings(self, name: str) -> list[str]:
        """All the métiers of a métier's fleet. Any other fleet is alone."""
        return self.metiers_of(self.metiers[name].fleet) if name in self.metiers else [name]

    def settle(self, key: Key, value: Any, source: str = "") -> None:
        self._put(self._settled, key, value, source)

    def start(self, key: Key, value: Any, source: str) -> None:
        """Give a first value to a setting that a fit will adjust."""
        self._put(self.open, key, value, source)

    def leave(self, key: Key, source: str) -> None:
        """Say why a setting is left at its default."""
        if not self.states(*key):
            self._sources[key_in_fleet(key, self.metiers)] = source

    def place(self, *key: str) -> str:
        return self._origins.place(key_in_fleet(key, self.metiers))

    def error(self, key: Key, cause: str) -> InputError:
        return InputError(f"{self.place(*key)}: {cause}")

    @property
    def found(self) -> Tree:
        found = overlaid(self._settled, self.open)
        return into_fleets(found, self.stated, self.metiers, self.shares) if self.metiers else found

    def scenario(self) -> Scenario:
        """The scenario to fit with: without unfitted habitats, or limits, which the observed effort already obeys."""
        tree = overlaid(overlaid(self._settled, self.open), self._by_metier)
        tree.pop("uncertainty", None)  # it may name settings that are not estimated yet
        for stock in tree["stocks"].values():
            if not (habitat := stock.get("habitat", {})).keys() & {"table", "by_ground"}:
                stock.pop("habitat", None)
                if "depth_m" in habitat:
                    stock["habitat"] = {"depth_m": habitat["depth_m"]}
        whole = from_layers("scenario", [], self._origins, tree)
        return load_scenario(whole, [Layer(self.label, {"remove": [key for key in _LIMITS if key in tree]})])

    def geography(self) -> Scenario:
        """A scenario that is right only in its grid, zones, closures and ports."""
        keys = ("format", "base_year", "grid", "zones", "closures", "ports")
        try:
            scenario = Scenario.model_validate(
                {key: self.stated[key] for key in keys if key in self.stated} | _PLACEHOLDERS
            )
        except ValidationError as error:
            raise explain(error, self._origins) from None
        scenario._origins = self._origins
        return scenario

    def sources(self) -> dict[str, str]:
        """For every parameter, under the shortest key that covers no other source."""
        own = {parse_key(text): source for text, source in self._own_sources.items()}
        texts = {key: text for key, text in self._sources.items() if key[-1] not in table_of(self.stated, key)}
        for key, value in leaves(self.stated):
            pattern = most_specific(own, key)
            if value != {} and (pattern or is_parameter(key)):
                texts[key] = own[pattern] if pattern else f"given: stated in {Path(self.label).name}, with no source"
        sources = {}
        for key, text in sorted(texts.items(), key=lambda item: item[0][:2]):
            alone = (
                key[:length]
                for length in range(_SHORTEST_SOURCE.get(key[0], 1), len(key))
                if all(theirs == text for other, theirs in texts.items() if covers(key[:length], other))
            )
            sources[dotted(next(alone, key))] = text
        return sources

    def _put(self, tree: Tree, key: Key, value: Any, source: str) -> None:
        if isinstance(value, dict):
            for name, item in value.items():
                self._put(tree, (*key, name), item, source)
        elif not self.states(*key):
            reduce(lambda table, name: table.setdefault(name, {}), key[:-1], tree)[key[-1]] = value
            if source:
                self._sources[key_in_fleet(key, self.metiers)] = source

    def _name_metiers(self) -> None:
        for metier in metiers_in(self.stated):
            if metier.joined in self.metiers or metier.joined in self.stated["fleets"]:
                raise self.error(metier.key, f'is fitted under the name "{metier.joined}", which is taken. Rename it.')
            if "gear" not in table_of(self.stated, (*metier.key, "gear")):
                raise self.error(metier.key, "lacks gear")
            self.metiers[metier.joined] = metier

    def _check_what_is_stated(self) -> None:
        """Check each stated value. Faults that come from missing values are ignored, as those will be estimated."""
        for key, _ in leaves(self.stated):
            if any(covers(pattern, key) for pattern in _NOT_FITTED):
                raise self.error(key, "cannot be used in a recipe. Set it in a scenario that extends the result.")
        try:
            Scenario.model_validate(self.stated)
        except ValidationError as error:
            faults: list[Any] = [fault for fault in error.errors() if not _can_be_mended(fault["type"], fault["loc"])]
            if faults:
                raise explain(ValidationError.from_exception_data("recipe", faults), self._origins) from None
        for table in ("stocks", "fleets"):
            if table not in self.stated:
                raise self.error(
                    (table,), f"is missing. Name each in a line such as [{table}.NAME], with or without settings."
                )


def _can_be_mended(fault: str, key: tuple[int | str, ...]) -> bool:
    """Of a gear's curves, only the retention is ever estimated."""
    if fault == "missing":
        return "selectivity" not in key or "retention" in key
    return fault == "value_error" and (
        key[-1] in ("recruitment", "choice", "metier_choice", "habitat") or key[:-1] == ("fleets",)
    )
