"""The schema of a fleet."""

from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, create_model, model_validator

from spatialsim.extensions.cost_items import COST_ITEMS
from spatialsim.scenario.fields import (
    Amounts,
    MeshKey,
    Name,
    Names,
    NonNegative,
    Overrides,
    Positive,
    Settings,
    Share,
    Year,
    overrides_for,
)

CATCHABILITIES = ("catchability_km2_per_day", "f_per_day")

_ROUNDING = 1.001e-3  # by which the shares of métiers may miss 1


class Ogive(Settings):
    """A logistic curve of length."""

    l50_cm: NonNegative
    """The length at which the curve is one half."""
    range_cm: NonNegative
    """The distance between the lengths at one quarter and three quarters; 0 is a knife edge."""


class Selectivity(Settings):
    """Which lengths of one species a fleet catches and lands. A part that is left out passes every fish."""

    selection_factor: Positive | None = None
    """The length at which the mesh holds half the fish, divided by the mesh size."""
    factor_by_mesh: dict[MeshKey, Positive] = {}
    """Multiplies `selection_factor`, by mesh in mm, as `{ 80 = 1, 87 = 1.15 }`. Linear between them, level beyond."""
    range_factor: NonNegative = 0.0
    """The mesh's selection range, divided by the mesh size."""
    descending: Ogive | None = None
    """The share of large fish that escape the gear."""
    recruitment: Ogive | None = None
    """The share of fish that have recruited to the fleet's grounds."""
    retention: Ogive | None = None
    """The share of the catch that is landed; the rest is discarded."""
    discard_survival: Share = 0.0
    """The share of discards that live."""


class Choice(Settings):
    """How a fleet spreads its days over the cells that are open to it."""

    model: Literal["fixed", "proportional", "logit", "ideal-free"] = "proportional"
    """By a fixed map; by the value of the catchable fish; by expected profit; or until profits are equal."""
    map: str | None = None
    """For "fixed": a table of `effort` by `rectangle`, `c_square`, position, `ground` or `name`. By default, even."""
    preference: str | None = None
    """A table of how good the ground is for the fleet. It multiplies the effort that a place draws, and that it holds
    before it is crowded. A `map` replaces it."""
    profit_scale_per_day: Annotated[float, Field(ge=1e-6)] | None = None
    """For "logit": the extra profit a day that draws e times as much effort to a place."""
    distance_penalty_per_km: NonNegative = 0.0
    """A cost per day and km from port that only affects the choice of grounds. It is not in the accounts."""
    crowding_days_per_km2: Annotated[float, Field(ge=1e-6, le=1e6)] | None = None
    """The yearly density of the fleet's own effort that halves its catch rate, where its preference is 1."""
    sees_crowding: bool = False
    """For "logit": true if skippers choose by the crowding that their choices cause, and not by last year's."""
    inertia: Annotated[float, Field(ge=0, lt=1)] = 0.0
    """The share of effort that returns to where it was a year earlier, if that is still open."""
    loss_response: NonNegative = 0.0
    """The percent of days dropped for each percent of the costs by effort that fishing leaves unpaid."""
    grounds: Names | None = None
    """The only grounds that the fleet fishes."""

    @model_validator(mode="after")
    def _has_its_parameters(self) -> Self:
        key = {"logit": "profit_scale_per_day", "ideal-free": "crowding_days_per_km2"}.get(self.model)
        if key and getattr(self, key) is None:
            raise ValueError(f'the model "{self.model}" needs {key}')
        if self.map and self.model != "fixed":
            raise ValueError('a map needs model = "fixed"')
        return self


if TYPE_CHECKING:
    _ItemSettings = Settings
else:
    _ItemSettings = create_model(
        "_ItemSettings",
        __base__=Settings,
        **{
            key: (NonNegative, Field(0.0, description=meaning))
            for item in COST_ITEMS.values()
            for key, meaning in item.settings.items()
        },
    )


class Costs(_ItemSettings):
    """Costs by effort, by landings and by vessel."""

    fuel_litres_per_day: NonNegative = 0.0
    """Fuel for a day of fishing, without the steaming."""
    steaming_litres_per_day: NonNegative = 0.0
    """Fuel for 24 hours of steaming between port and grounds."""
    speed_knots: Positive = 10.0
    """The steaming speed."""
    trip_days: Positive = 4.0
    """The days of fishing that one return trip buys."""
    crew_share: Share = 0.0
    """The crew's share of revenue."""
    auction_share: Share = 0.0
    """The share of revenue that goes on landing and selling."""

    @model_validator(mode="after")
    def _something_is_left(self) -> Self:
        if self.crew_share + self.auction_share > 1:
            raise ValueError("crew_share and auction_share add up to more than 1")
        return self


class EntryExit(Settings):
    """Vessels that join the fleet after a profit and leave it after a loss."""

    response: NonNegative
    """The yearly change in vessels, as a share, for a profit as large as all the fleet's costs."""
    lag_years: Annotated[int, Field(ge=1, le=50)] = 1
    """How long ago that profit was made."""
    max_entry: NonNegative = 0.1
    """The largest yearly rise, as a share."""
    max_exit: Share = 0.1
    """The largest yearly fall, as a share."""
    licences: NonNegative | None = None
    """Entry stops at this number of vessels. Decommissioning lowers it."""
    from_year: Year | None = None
    """The first year in which vessels may enter or leave."""


if TYPE_CHECKING:
    _OwnSelectivity = Overrides
    _OwnChoice = Overrides
    _OwnCosts = Overrides
else:
    _OwnSelectivity, _OwnChoice, _OwnCosts = map(overrides_for, (Selectivity, Choice, Costs))


class MetierSettings(Settings):
    """One of a fleet's [gears](mixed-fisheries.md). It has the fleet's settings, except those that it gives."""

    share: Share
    """Its share of the fleet's days in the base year. A fleet's shares add up to 1."""
    gear: Name
    """A label that closures can select by."""
    title: str | None = None
    """What the report calls it."""
    mesh_mm: Positive | None = None
    season: Amounts | None = None
    ports: dict[str, NonNegative] = {}
    """These replace all of the fleet's."""
    target: str | None = None
    """With another target than the fleet's, it takes none of the fleet's `bycatch`."""
    catchability_km2_per_day: NonNegative | None = None
    f_per_day: NonNegative | None = None
    bycatch: dict[str, NonNegative] = {}
    price_factor: dict[str, NonNegative] = {}
    other_revenue_per_day: NonNegative | None = None
    other_revenue_crowded: bool | None = None
    swept_km2_per_day: NonNegative | None = None
    selectivity: dict[str, _OwnSelectivity] = {}
    choice: _OwnChoice | None = None
    costs: _OwnCosts | None = None


class MetierChoice(Settings):
    """How a fleet shares its days among its métiers."""

    model: Literal["fixed", "profit"] = "fixed"
    """In the stated shares; or from them, by the change in each métier's profit a day since the base year."""
    profit_scale_per_day: Annotated[float, Field(ge=1e-6)] | None = None
    """For "profit": the rise in a métier's profit a day that gives it e times as many days, against the others."""

    @model_validator(mode="after")
    def _has_its_parameters(self) -> Self:
        if self.model == "profit" and self.profit_scale_per_day is None:
            raise ValueError('the model "profit" needs profit_scale_per_day')
        return self


class Fleet(Settings):
    """Vessels that share a gear, a size and a way of choosing where to fish. `like = "NAME"` starts from another's."""

    title: str = ""
    """What the report calls the fleet, beside its name."""
    note: str = ""
    """A caution that the report prints beside the fleet's result."""
    vessels: NonNegative
    """The number of vessels, or of full-time equivalents."""
    from_year: Year | None = None
    """For a new fleet: the year in which these vessels arrive."""
    days_per_vessel: Annotated[float, Field(ge=0, le=366)]
    """Days of fishing a year, or days at sea."""
    days_include_steaming: bool = False
    """True if those are days at sea, so that steaming takes time from fishing."""
    engine_kw: NonNegative = 0.0
    """The engine power of one vessel."""
    gear: Name | None = None
    """A label that closures can select by, as "beam-trawl"."""
    mesh_mm: Positive | None = None
    """The mesh size, needed by a `selection_factor`."""
    background: bool = False
    """True for the rest of the fishery: `[other_countries]` governs it, and the report shows it apart."""
    outside_grid: bool = False
    """True for a background fleet that takes the stocks' catch outside the grid. No closure applies to it, and it is on
    no map. Its choice must be "fixed", without a map or ports, so that it gives all the fish one F."""
    season: Amounts = [1.0]
    """Relative effort in each of 4 quarters or 12 months."""
    ports: dict[str, NonNegative] = {}
    """The relative number of vessels in each of `ports`. Without any, travel is free."""
    target: str = ""
    """The target species. Only a fleet with `metiers`, or one that lives on `other_revenue_per_day`, may have none."""
    catchability_km2_per_day: NonNegative | None = None
    """The area that a day of fishing clears of fully selected fish of the target species."""
    f_per_day: NonNegative | None = None
    """Instead of that: the F that a day causes, if days are spread evenly over the stock's area."""
    bycatch: dict[str, NonNegative] = {}
    """Catchability of other species, or of single stocks, relative to the target's. Those not named are not caught."""
    price_factor: dict[str, NonNegative] = {}
    """By species: the price that the fleet gets, over that in `prices`."""
    other_revenue_per_day: NonNegative = 0.0
    """Income from species that are not simulated, the same everywhere, for a day of fishing."""
    other_revenue_crowded: bool = False
    """True if that is the income of a vessel alone, and interference lowers it as it does the catch."""
    creep_per_year: Annotated[float, Field(ge=-0.5, le=0.5)] = 0.0
    """The yearly rise in catchability after the base year, as a share."""
    jobs_per_vessel: NonNegative = 0.0
    """Full-time jobs on a vessel that fishes the days of `[fleets.NAME]`. Fewer days give fewer."""
    swept_km2_per_day: NonNegative = 0.0
    """The seabed that a day of fishing passes over."""
    avoidance: Share = 0.0
    """How much of a quota's shadow price enters its choice of grounds and métier, when that quota runs short."""
    selectivity: dict[str, Selectivity] = {}
    choice: Choice = Choice()
    costs: Costs = Costs()
    entry_exit: EntryExit | None = None
    metiers: dict[Name, MetierSettings] = {}
    metier_choice: MetierChoice = MetierChoice()

    @model_validator(mode="after")
    def _can_fish(self) -> Self:
        catchabilities = len(self.given(*CATCHABILITIES))
        if self.metiers:
            if abs((total := sum(own.share for own in self.metiers.values())) - 1) > _ROUNDING:
                shares = ", ".join(f"{name} {own.share:g}" for name, own in self.metiers.items())
                raise ValueError(f"the shares of its métiers add up to {total:g}, and must add up to 1: {shares}")
        elif not self.target and (catchabilities or self.bycatch or not self.other_revenue_per_day):
            raise ValueError("lacks target")
        if catchabilities > 1 or (self.target and not (catchabilities or self.metiers)):
            raise ValueError(f"give exactly one of: {', '.join(CATCHABILITIES)}")
        return self

    def catchability(self, species: str, stock: str = "") -> float:
        """In the unit that the fleet gives it in. It leaves out any `metiers`."""
        usual = 1.0 if species == self.target else self.bycatch.get(species, 0)
        return (self.catchability_km2_per_day or self.f_per_day or 0.0) * self.bycatch.get(stock, usual)
