"""A fleet's métiers, each with all of its settings."""

from collections.abc import Mapping
from typing import NamedTuple, TypeVar

from spatialsim.scenario.fields import Overrides, Settings
from spatialsim.scenario.fleets import CATCHABILITIES, Fleet, MetierSettings, Selectivity
from spatialsim.scenario.keys import Key, leaves

Table = TypeVar("Table", bound=Settings)


class Metier(NamedTuple):
    """A fleet's use of one gear. A fleet without métiers is one, with the name ""."""

    fleet: str
    name: str
    share: float  # of the fleet's days, as stated
    settings: Fleet  # the fleet's, with the métier's own in their place

    @property
    def label(self) -> str:
        return f"{self.fleet}/{self.name}" if self.name else self.fleet

    @property
    def key(self) -> Key:
        """Of its table in the scenario."""
        return ("fleets", self.fleet, "metiers", self.name) if self.name else ("fleets", self.fleet)


def metiers_of(name: str, fleet: Fleet) -> list[Metier]:
    total = sum(own.share for own in fleet.metiers.values())
    metiers = [Metier(name, key, own.share / total, _settings_of(fleet, own)) for key, own in fleet.metiers.items()]
    return metiers or [Metier(name, "", 1.0, fleet)]


def all_metiers(fleets: Mapping[str, Fleet]) -> list[Metier]:
    """Fleet by fleet."""
    return [metier for name, fleet in fleets.items() for metier in metiers_of(name, fleet)]


def catches(fleet: Fleet, species: str, stock: str = "") -> bool:
    """Whether any of the fleet's gears does."""
    return any(metier.settings.catchability(species, stock) for metier in metiers_of("", fleet))


def has_mesh_selection(fleet: Fleet) -> bool:
    return any(part.selection_factor for each in metiers_of("", fleet) for part in each.settings.selectivity.values())


def unused_settings(fleet: Fleet) -> list[Key]:
    """Those that the fleet gives in vain, because each of its métiers gives its own."""
    theirs = [dict(leaves(own.model_dump(exclude_none=True, exclude={"title"}))) for own in fleet.metiers.values()]
    stated = dict(leaves(fleet.model_dump(exclude_defaults=True))) if theirs else {}
    keys = [key for key, value in stated.items() if value != {} and key[0] != "ports"]
    keys = [key for key in keys if all(own.get(key, {}) != {} for own in theirs)]
    return keys + [("ports",)] * bool(theirs and fleet.ports and all(own.ports for own in fleet.metiers.values()))


def _settings_of(fleet: Fleet, own: MetierSettings) -> Fleet:
    """Bycatch is relative to the target, so a métier with another target inherits none."""
    species = {
        name: _overlaid(fleet.selectivity.get(name, Selectivity()), part) for name, part in own.selectivity.items()
    }
    return _overlaid(fleet, own).model_copy(
        update={
            "metiers": {},
            "bycatch": (fleet.bycatch if own.target in (None, fleet.target) else {}) | own.bycatch,
            "price_factor": fleet.price_factor | own.price_factor,
            "selectivity": fleet.selectivity | species,
            **({key: getattr(own, key) for key in CATCHABILITIES} if own.given(*CATCHABILITIES) else {}),
        }
    )


def _overlaid(table: Table, own: Settings) -> Table:
    given = {key: value for key, value in own if value is not None and value != {} and hasattr(table, key)}
    below = {key: _overlaid(getattr(table, key), part) for key, part in given.items() if isinstance(part, Overrides)}
    return table.model_copy(update=given | below)
