"""The schema of a user's own cost items, indicators and ground rules."""

import re
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import AfterValidator

from spatialsim.extensions.cost_items import COST_ITEMS
from spatialsim.extensions.ground_rules import GROUND_RULES
from spatialsim.extensions.output_variables import COORDINATES, VARIABLES
from spatialsim.scenario.fields import Function, Names, Parameters, Settings, Year
from spatialsim.scenario.timing import Timed

if TYPE_CHECKING:
    GroundRuleName = str
else:
    GroundRuleName = Literal[tuple(GROUND_RULES)]

_TAKEN = {*VARIABLES, *COORDINATES, *COST_ITEMS, "meal", "subject", "quantity", "kind", "point", "last_f"}


def _variable_name(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z]\w{0,59}", text, re.ASCII):
        raise ValueError("this name becomes a column: begin with a letter, and use up to 60 letters, digits and _")
    if text in _TAKEN or text.startswith(("port_", "cell_")):
        raise ValueError("the results already use this name, or names that begin like it. Choose another.")
    return text


VariableName = Annotated[str, AfterValidator(_variable_name)]


class _ForFleets(Timed):
    from_year: Year = 1
    """The first year in which it holds. By default, it always has."""
    fleets: Names | None = None
    """The fleets that it applies to. Without it, all."""
    parameters: Parameters = {}
    """Numbers that the function gets as keywords."""


class OwnCostItem(_ForFleets):
    """A cost of your own. It joins the accounts as the column NAME, and fleets weigh it in their choices."""

    function: Function
    """As "costs.py:carbon_tax". From a `FleetActivity` to the year's cost."""
    title: str = ""
    """What the report calls it."""


class GroundRule(_ForFleets):
    """Each 1 January, weights on the cells that make fleets prefer or avoid them. Give `rule` or `function`."""

    ONE_OF = ("rule", "function")

    rule: GroundRuleName | None = None
    """A built-in rule."""
    function: Function | None = None
    """As "rules.py:avoid_cod". From a `GroundsState` to a weight of 0 or more for each cell."""


class OwnIndicator(Settings):
    """An output of your own, as the column NAME. It is computed for every scenario of a comparison."""

    function: Function
    """As "indicators.py:discard_rate". From one scenario's `Results.data` to an array by replicate and year."""
    parameters: Parameters = {}
    """Numbers that the function gets as keywords."""
    title: str = ""
    """What the report calls it."""
    unit: str = ""
    """Its unit. "money" stands for the currency."""
    better: Literal["higher", "lower"] | None = None
    """Which direction the report calls a gain."""
