"""The schema of a whole scenario, and of its prices and economy."""

from html import escape
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, PrivateAttr, Tag, field_validator, model_validator

from spatialsim.errors import InputError, some_of
from spatialsim.scenario.biomass import BiomassStock
from spatialsim.scenario.extensions import GroundRule, OwnCostItem, OwnIndicator, VariableName
from spatialsim.scenario.fields import Amounts, Name, NonNegative, NotEmpty, Settings, Year, YearKey
from spatialsim.scenario.fleets import Fleet
from spatialsim.scenario.keys import Key, Origins, parse_key
from spatialsim.scenario.mse import Assessment, Evaluation, Misreporting
from spatialsim.scenario.optimisation import Optimisation
from spatialsim.scenario.places import Closure, Grid, Port, Zone
from spatialsim.scenario.predation import Predation
from spatialsim.scenario.restructuring import Change, Decommissioning, Transfer
from spatialsim.scenario.rules import EffortLimit, HarvestRule, MinimumSize, OtherCountries, Quota, StockGoal
from spatialsim.scenario.seabed import Seabed
from spatialsim.scenario.stocks import Stock
from spatialsim.scenario.uncertainty import Uncertainty

SOURCE_KINDS = ("estimated", "published", "assumed", "given")

AnyStock = Stock | BiomassStock

#: The words that pydantic puts in the place of a fault, to say which kind of stock it took a table for.
STOCK_KINDS: dict[str, type[Settings]] = {"[ages]": Stock, "[biomass]": BiomassStock}


def _stock_kind(stock: Any) -> str:
    """A table with numbers has ages, whatever else it holds."""
    keys = stock if isinstance(stock, dict) else getattr(type(stock), "model_fields", {})
    return "[biomass]" if {"biomass_t", "production"} & set(keys) and "numbers_thousands" not in keys else "[ages]"


_EitherStock = Annotated[
    Annotated[Stock, Tag("[ages]")] | Annotated[BiomassStock, Tag("[biomass]")], Discriminator(_stock_kind)
]

STEPS_PER_YEAR = {"year": 1, "quarter": 4, "month": 12}


class Price(Settings):
    """The price of a species by size grade. A species without one is worth nothing."""

    per_kg: Amounts
    """The price of each grade, from the smallest fish to the largest."""
    grade_limits_cm: list[NonNegative] = []
    """The lengths at which the second and later grades begin."""
    undersized_per_kg: NonNegative = 0.0
    """The price of fish that are landed only because of a landing obligation."""
    season: Amounts = [1.0]
    """Factors on the price in each of 4 quarters or 12 months."""
    factor_by_year: dict[YearKey, NonNegative] = {}
    """Factors on the price from each year on, as `{ 2018 = 1.2 }`."""
    flexibility: dict[str, Annotated[float, Field(ge=-5, le=5)]] = {}
    """By species: the percent change in this price for 1% more of its landings than in the base year."""

    @model_validator(mode="after")
    def _grades_match(self) -> Self:
        if len(self.per_kg) != len(self.grade_limits_cm) + 1:
            raise ValueError(
                f"grade_limits_cm makes {len(self.grade_limits_cm) + 1} grades, but per_kg has {len(self.per_kg)}"
            )
        if any(low >= high for low, high in pairwise(self.grade_limits_cm)):
            raise ValueError("grade_limits_cm must rise")
        if len(self.season) not in (1, 4, 12):
            raise ValueError("season needs 4 or 12 values")
        return self


class Economy(Settings):
    """What all fleets share."""

    fuel_price_per_litre: NonNegative = 0.0
    """The price of fuel."""
    fuel_factor_by_year: dict[YearKey, NonNegative] = {}
    """Factors on that price from each year on, as `{ 2018 = 2 }`."""
    co2_kg_per_litre: NonNegative = 2.68
    """What burning the fuel emits; the default is usual for marine diesel."""
    goal: Literal["biomass", "gross-value", "net-return"] = "net-return"
    """What the goal function adds up: tonnes landed, revenue or profit."""
    discount_rate: Annotated[float, Field(ge=0, le=1)] = 0.0
    """The yearly discount rate of the goal function and of net present value, as a fraction."""


class Scenario(Settings):
    """A validated scenario. Its attributes are the keys of the file."""

    format: Literal[1]
    """The version of the file format. Every file states it."""
    title: str = ""
    """A line that the report calls the scenario by. It is not inherited."""
    description: str = ""
    """What the scenario asks. It is not inherited."""
    notes: list[str] = []
    """Limits that a reader of the results should know; the report lists them."""
    spatialsim_version: str | None = None
    """The release that wrote the file, in a resolved scenario."""
    currency: Name = "EUR"
    """The unit of all money."""
    base_year: Year
    """The first simulated year."""
    years: Annotated[int, Field(ge=1, le=1000)] = 20
    """The number of simulated years, the base year among them."""
    step: Literal["year", "quarter", "month"] = "quarter"
    """The time step."""
    replicates: Annotated[int, Field(ge=1, le=100_000)] = 1
    """The number of runs, each with its own random variation, as in recruitment."""
    seed: Annotated[int, Field(ge=0, lt=2**63)] = 1
    """The seed of the random numbers."""
    spin_up_years: Annotated[int, Field(ge=1, le=1000)] = 15
    """Years for which fish and fleets settle in space before the base year, at its numbers at age."""
    stock_table: dict[str, dict[str, str]] = {}
    """For each species, the stock in each ground or zone (Shalliker's KIE). An only stock holds all by default."""
    sources: dict[str, str] = {}
    """Where each value comes from: a key (`*` for any name), then "estimated:", "published:" or "assumed:"."""
    grid: Grid
    zones: dict[Name, Zone] = {}
    closures: dict[Name, Closure] = {}
    ports: dict[Name, Port] = {}
    stocks: Annotated[dict[Name, _EitherStock], NotEmpty]
    predation: Predation | None = None
    fleets: Annotated[dict[Name, Fleet], NotEmpty]
    prices: dict[str, Price] = {}
    economy: Economy = Economy()
    seabed: Seabed | None = None
    decommissioning: dict[Name, Decommissioning] = {}
    transfers: dict[Name, Transfer] = {}
    changes: dict[Name, Change] = {}
    quotas: dict[str, Quota] = {}
    harvest_rules: dict[str, HarvestRule] = {}
    effort_limits: dict[Name, EffortLimit] = {}
    minimum_sizes: dict[Name, MinimumSize] = {}
    other_countries: dict[Name, OtherCountries] = {}
    stock_goals: dict[Name, StockGoal] = {}
    assessments: dict[str, Assessment] = {}
    misreporting: dict[Name, Misreporting] = {}
    evaluations: dict[str, Evaluation] = {}
    optimise: Optimisation | None = None
    uncertainty: Uncertainty | None = None
    cost_items: dict[VariableName, OwnCostItem] = {}
    ground_rules: dict[Name, GroundRule] = {}
    indicators: dict[VariableName, OwnIndicator] = {}

    _name: str = PrivateAttr("scenario")
    _origins: Origins = PrivateAttr(default_factory=Origins)

    @field_validator("sources")
    @classmethod
    def _sources_have_kinds(cls, sources: dict[str, str]) -> dict[str, str]:
        for key, text in sources.items():
            try:
                parse_key(key)
            except InputError as error:
                raise ValueError(str(error)) from None
            if text.partition(":")[0] not in SOURCE_KINDS:
                raise ValueError(f'the source of "{key}" must begin "estimated:", "published:" or "assumed:"')
        return sources

    @property
    def name(self) -> str:
        """The name that results know the scenario by: its file's stem."""
        return self._name

    def __repr__(self) -> str:
        years = f"{self.base_year}-{self.base_year + self.years - 1}"
        parts = (f"{key} {some_of(getattr(self, key), 4)}" for key in ("stocks", "fleets"))
        return f"<Scenario {self.name}: {years}; {'; '.join(parts)}>"

    __str__ = __repr__

    def _repr_html_(self) -> str:
        rows = {"years": f"{self.base_year}-{self.base_year + self.years - 1}, by {self.step}"}
        rows["replicates"] = str(self.replicates)
        hidden = ("sources", "stock_table", "prices")
        rows |= {key: some_of(table) for key, table in self if table and isinstance(table, dict) and key not in hidden}
        cells = "".join(f"<tr><th>{key}</th><td>{escape(text)}</td></tr>" for key, text in rows.items())
        return f"<p><b>{escape(self.name)}</b> {escape(self.title)}</p><table>{cells}</table>"

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        printer.text(repr(self))


def steps_per_year(scenario: Scenario) -> int:
    return STEPS_PER_YEAR[scenario.step]


def years_of(scenario: Scenario) -> range:
    return range(scenario.base_year, scenario.base_year + scenario.years)


def species_of(scenario: Scenario) -> list[str]:
    return list(dict.fromkeys(stock.species for stock in scenario.stocks.values()))


def aged_stocks(scenario: Scenario) -> dict[str, Stock]:
    """Those with ages or weight classes."""
    return {name: stock for name, stock in scenario.stocks.items() if isinstance(stock, Stock)}


def biomass_stocks(scenario: Scenario) -> dict[str, BiomassStock]:
    return {name: stock for name, stock in scenario.stocks.items() if isinstance(stock, BiomassStock)}


def assessments_of(scenario: Scenario) -> dict[str, Assessment]:
    """A rule with reference points and no assessment takes them from the true stock."""
    with_points = (name for name, rule in scenario.harvest_rules.items() if rule.reference_points)
    return {name: Assessment(method="true") for name in with_points} | scenario.assessments


def class_count(stock: AnyStock) -> int:
    """The engine holds a biomass stock as one class."""
    return len(stock.ages) if isinstance(stock, Stock) else 1


def place_of(scenario: Scenario, *key: str) -> str:
    """The file and key of a setting, as messages begin."""
    return scenario._origins.place(key)


def error_at(scenario: Scenario, key: Key, cause: str) -> InputError:
    return InputError(f"{place_of(scenario, *key)}: {cause}")
