"""The schema of a closure that is to be designed, and what can be checked of it without a grid."""

import re
from collections.abc import Collection, Iterator
from typing import Annotated

from pydantic import Field

from spatialsim.errors import no_such
from spatialsim.scenario.fields import Name, Names, NonNegative, NotEmpty, OneOrMore, Positive, Share
from spatialsim.scenario.keys import Key
from spatialsim.scenario.places import Closure, Zone
from spatialsim.scenario.timing import Timed

Quarters = Annotated[list[Annotated[int, Field(ge=1, le=4)]], NotEmpty, OneOrMore]

ALL_YEAR = (1, 2, 3, 4)


class Reference(Zone):
    """A closure to set the designs against. It shuts out the same fleets in the same years as they do."""

    title: str = ""
    """What the report calls it, as "the plaice box"."""
    quarters: Quarters | None = None
    """Closed in these quarters only."""


class ClosureDecision(Timed):
    """A closure whose rectangles and season are to be chosen. Give one of `max_area_km2` and `size_of`."""

    ONE_OF = ("max_area_km2", "size_of")

    max_area_km2: Positive | None = None
    """The most sea that it may cover."""
    size_of: str | None = None
    """One of `references`. A design covers no more sea than that, nor more that no other closure covers."""
    contiguous: bool = False
    """True for one piece, whose rectangles are joined by shared edges of sea."""
    rectangles: Names | None = None
    """The ICES rectangles to choose from. Without it, all those of the grid."""
    locked_in: Names | None = None
    """Rectangles that every design closes."""
    locked_out: Names | None = None
    """Rectangles that no design closes."""
    seasons: Annotated[list[Quarters], NotEmpty] = [list(ALL_YEAR)]
    """The seasons to choose one from, each a list of quarters, as `[[1, 2, 3, 4], [2, 3]]`."""
    fleets: Names | None = None
    """Closed to these fleets only."""
    gears: Names | None = None
    """Closed only to fleets with one of these gears."""
    above_kw: NonNegative | None = None
    """Closed only to fleets whose `engine_kw` is above this."""
    effort_lost: Share = 0.0
    """The share of the displaced effort that is given up rather than moved."""
    references: dict[Name, Reference] = {}

    def closure(self, zone: Zone, quarters: Collection[int] | None) -> Closure:
        """The ordinary closure of that water in that season, on this decision's terms."""
        terms = self.model_dump(include=set(Closure.model_fields) - set(Zone.model_fields), exclude_none=True)
        season = sorted(set(quarters)) if quarters and set(quarters) != set(ALL_YEAR) else None
        return Closure(**zone.model_dump(include=set(Zone.model_fields), exclude_none=True), **terms, quarters=season)


def closure_decision_faults(
    decision: ClosureDecision, years: range, fleets: Collection[str], gears: Collection[str]
) -> Iterator[tuple[Key, str]]:
    """Each a key within the decision's table, and what is wrong there."""
    if not years[0] <= decision.from_year <= years[-1]:
        yield ("from_year",), f"must be one of the simulated years, {years[0]} to {years[-1]}"
    for key, kind, names, known in (
        ("fleets", "fleet", decision.fleets, fleets),
        ("gears", "fleet with the gear", decision.gears, gears),
        ("size_of", "reference", [decision.size_of] if decision.size_of else None, decision.references),
    ):
        yield from (((key,), no_such(kind, name, known)) for name in names or () if name not in known)
    taken = {"baseline"}
    for name in decision.references:
        if not re.fullmatch(r"\w[\w-]{0,59}", name) or re.fullmatch(r"design-\d+", name.lower()):
            cause = "names a file, so use letters, digits and hyphens, and not design-1 or the like. Give it a title."
            yield ("references", name), cause
        elif name.lower() in taken:
            yield ("references", name), "is a name that is taken"
        taken.add(name.lower())
