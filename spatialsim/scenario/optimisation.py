"""The schema of a search for the best policy: what may be decided, the goals, and the constraints."""

from typing import Annotated, ClassVar, Literal, Self, get_args

from pydantic import AfterValidator, Field, model_validator

from spatialsim.arrays import FloatArray
from spatialsim.scenario.closure_design import ClosureDecision
from spatialsim.scenario.fields import Name, Names, NonNegative, Positive, Settings, Year
from spatialsim.scenario.keys import Key
from spatialsim.scenario.timing import Timed

_OfStock = Literal["ssb_t", "biomass_t", "fbar", "numbers_thousands", "spawners_thousands", "recruits_thousands"]
_OfCatch = Literal["landings_t", "discards_t", "dead_discards_t", "value"]
_OfFleet = Literal[
    "goal_value", "profit", "revenue", "gross_value_added", "effort_days", "jobs", "fuel_litres", "co2_t", "swept_km2"
]
_OfSeabed = Literal["relative_benthic_state", "swept_area_ratio", "share_unfished", "share_low_impact"]
OF_STOCK, OF_CATCH, OF_FLEET, OF_SEABED = map(get_args, (_OfStock, _OfCatch, _OfFleet, _OfSeabed))

#: The tables of decisions that are numbers.
NUMERIC_DECISIONS = ("efforts", "meshes", "bycatch", "quotas")


def _rising(bounds: list[float]) -> list[float]:
    if len(bounds) != 2 or bounds[0] >= bounds[1]:
        raise ValueError("give the lowest value and then a higher one, as [80, 120]")
    return bounds


_Rising = AfterValidator(_rising)


class Decision(Timed):
    block_years: Annotated[int, Field(ge=1)] | None = None
    """A new value is chosen every so many years. Without it, one value holds throughout."""

    BOUNDS: ClassVar[str]  # the key that holds them

    @property
    def bounds(self) -> list[float]:
        return getattr(self, self.BOUNDS)

    @property
    def setting(self) -> Key:
        """What is decided, as a key of a fleet or a quota."""
        return (self.BOUNDS,)


class FleetDecision(Decision):
    fleets: Names
    """The fleets, which all get the same value."""
    in_steps_of: Positive | None = None
    """Only the lowest value and whole steps above it may be chosen."""

    @model_validator(mode="after")
    def _has_a_step(self) -> Self:
        if (self.in_steps_of or 0) > (self.bounds[1] - self.bounds[0]) * (1 + 1e-9):
            raise ValueError(f"in_steps_of is larger than the range of {self.BOUNDS}, which leaves nothing to choose")
        return self


class EffortDecision(FleetDecision):
    """Effort to be chosen (Sparre's EF)."""

    BOUNDS = "days_per_vessel"

    days_per_vessel: Annotated[list[Annotated[float, Field(ge=0, le=366)]], _Rising]
    """The lowest and the highest."""


class MeshDecision(FleetDecision):
    """A mesh size to be chosen."""

    BOUNDS = "mesh_mm"

    mesh_mm: Annotated[list[Positive], _Rising]
    """The lowest and the highest."""
    metier: Name | None = None
    """The one métier of these fleets that gets the mesh. Without it, all their métiers do."""

    @property
    def setting(self) -> Key:
        return ("metiers", self.metier, self.BOUNDS) if self.metier else (self.BOUNDS,)


class BycatchDecision(FleetDecision):
    """A bycatch limit to be chosen: the fleets' `bycatch` factor for one species (Sparre's BYC)."""

    BOUNDS = "factor"

    species: str
    """The species."""
    factor: Annotated[list[NonNegative], _Rising]
    """The lowest and the highest."""

    @property
    def setting(self) -> Key:
        return ("bycatch", self.species)


class QuotaDecision(Decision):
    """TACs to be chosen for the stock NAME. The rest of its `[quotas]` table, if it has one, stays."""

    BOUNDS = "tac_t"

    tac_t: Annotated[list[NonNegative], _Rising]
    """The lowest and the highest."""


class Measure(Settings):
    quantity: Literal[_OfFleet, _OfCatch, _OfStock, _OfSeabed] = "goal_value"
    """The goal function of `economy.goal`, or a column of fleets.csv, catches.csv, stocks.csv or seabed.csv."""
    fleets: Names | None = None
    """Summed over these fleets. Without it, over all."""
    stocks: Names | None = None
    """Summed over these stocks or species. Without it, over all."""
    zone: str | None = None
    """For the seabed: one of `[zones]`. Without it, the whole grid."""
    from_year: Year | None = None
    """The first year that counts. Without it, the base year."""
    until_year: Year | None = None
    """The last year that counts. Without it, the last of the run."""


class Goal(Measure):
    """What to make as large or as small as can be: its mean over the replicates. Without one, `goal_value`."""

    title: str = ""
    """What the report calls it."""
    direction: Literal["maximise", "minimise"] = "maximise"
    """Which way is better. It must be stated for discards and the swept-area ratio."""
    over_years: Literal["mean", "sum", "discounted"] | None = None
    """How its years are joined. Without it, `goal_value` is discounted and summed, and any other is a mean."""

    @model_validator(mode="after")
    def _direction_is_meant(self) -> Self:
        is_harm = "discards" in self.quantity or self.quantity == "swept_area_ratio"
        if is_harm and "direction" not in self.model_fields_set:
            raise ValueError(f'needs direction = "minimise", or it would seek the most {self.quantity}')
        return self

    @property
    def sign(self) -> int:
        return 1 if self.direction == "maximise" else -1

    @property
    def joined(self) -> str:
        return self.over_years or ("discounted" if self.quantity == "goal_value" else "mean")


class Constraint(Measure):
    """A level to be held in each of its years. Give one of `at_least` and `at_most`."""

    ONE_OF = ("at_least", "at_most")

    quantity: Literal[_OfFleet, _OfCatch, _OfStock, _OfSeabed] = "ssb_t"
    """As for a goal."""
    at_least: float | None = None
    """The floor."""
    at_most: float | None = None
    """The ceiling."""
    probability: Annotated[float, Field(gt=0, le=1)] = 1.0
    """The share of the replicates that must hold it, in each year."""

    @property
    def sign(self) -> int:
        return 1 if self.at_most is None else -1

    @property
    def level(self) -> float:
        return self.at_least or self.at_most or 0.0

    def slack(self, values: FloatArray) -> FloatArray:
        """How far each value is on the right side, as a share of the level."""
        return self.sign * (values - self.level) / (abs(self.level) or 1.0)


class Optimisation(Settings):
    """A search for the best policy, for [`spatialsim optimise`](optimise.md). `run` and `compare` ignore it."""

    evaluations: Annotated[int, Field(ge=1, le=10_000_000)] = 2000
    """About the most policies that the search may try."""
    replicates: Annotated[int, Field(ge=1, le=100_000)] | None = None
    """The replicates that each is tried on. Without it, the scenario's, on which the winners are always scored."""
    efforts: dict[Name, EffortDecision] = {}
    meshes: dict[Name, MeshDecision] = {}
    bycatch: dict[Name, BycatchDecision] = {}
    quotas: dict[str, QuotaDecision] = {}
    closure: ClosureDecision | None = None
    goals: dict[Name, Goal] = {}
    constraints: dict[Name, Constraint] = {}

    @model_validator(mode="after")
    def _one_kind_of_search(self) -> Self:
        numeric = [table for table in NUMERIC_DECISIONS if getattr(self, table)]
        if not numeric and not self.closure:
            raise ValueError(
                f"has nothing to decide. Add a table under one of: {', '.join(NUMERIC_DECISIONS)}, closure"
            )
        if numeric and self.closure:
            raise ValueError(f"a closure is designed by itself, and not together with {numeric[0]}")
        if len(self.goals) > (2 if self.closure else 1):
            raise ValueError(f"has {len(self.goals)} goals. Give one, or for a closure two; make the rest constraints.")
        return self

    @property
    def objectives(self) -> dict[str, Goal]:
        """The goals, or else the goal function."""
        return self.goals or {"goal": Goal()}

    @property
    def needs_seabed(self) -> bool:
        return any(measure.quantity in OF_SEABED for measure in (*self.goals.values(), *self.constraints.values()))
