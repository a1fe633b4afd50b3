"""The schema of what is done to fleets over the years."""

from typing import Any, Self

from pydantic import model_validator

from spatialsim.scenario.fields import Names, NonNegative, Settings, Share, Year
from spatialsim.scenario.timing import Timed


class Removal(Settings):
    ONE_OF = ("vessels", "share")

    year: Year
    """It happens on 1 January of this year."""
    vessels: NonNegative | None = None
    """The number of vessels."""
    share: Share | None = None
    """The share of the fleet as it then is."""
    cost_per_vessel: NonNegative = 0.0
    """Paid once. It counts against net present value and payback, but not against the fleet's profit."""


class Decommissioning(Removal):
    """Vessels bought out, with their licences. Give one of `vessels` and `share`."""

    fleet: str
    """The fleet that they leave."""


class Transfer(Removal):
    """Vessels that join another fleet, and take on its gear, costs and ports. Give one of `vessels` and `share`."""

    from_fleet: str
    """The fleet that they leave."""
    to_fleet: str
    """The fleet that they join."""

    @model_validator(mode="after")
    def _two_fleets(self) -> Self:
        if self.from_fleet == self.to_fleet:
            raise ValueError("from_fleet and to_fleet are the same")
        return self


class Change(Timed):
    """Other settings for some fleets in some years: mesh, gear, catchability, days, costs and the like."""

    fleets: Names
    """The fleets that change."""
    set: dict[str, Any] = {}
    """New values for keys of `[fleets.NAME]`, as `set.mesh_mm = 100`. Of two changes, the later to start wins."""
    scale: dict[str, Any] = {}
    """Factors on such keys, as `scale.days_per_vessel = 0.8`. Those of several changes multiply."""

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if not (self.set or self.scale):
            raise ValueError("give set or scale, as set.mesh_mm = 100")
        return self
