"""The schema of a closure that is to be designed."""

from collections.abc import Collection
from typing import Annotated

from pydantic import Field

from spatialsim.scenario.fields import Name, Names, NonNegative, NotEmpty, OneOrMore, Positive, Share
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
    """The most sea that it may cover, in whatever season."""
    size_of: str | None = None
    """One of `references`. A design may not exceed its area, in total or outside the other closures."""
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
