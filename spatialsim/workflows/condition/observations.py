"""What is known of a fishery, in the form that conditioning takes. Any part may be absent."""

from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from spatialsim.scenario.keys import Tree
from spatialsim.workflows.condition.fleets.maps import MapTarget


class ObservedStock(NamedTuple):
    at_age: pd.DataFrame  # the long table of io.assessments, with stock_n in the base year
    analysis: str = ""  # how its numbers and F were worked out, if they were not given
    recruits_from: int | None = None  # the first year whose recruits tell of those to come
    errors: str = "ar1"  # of the stock-recruit fit
    b_lim_method: str = "b-loss"


class ObservedCatchRates(NamedTuple):
    table: pd.DataFrame  # gear, quarter, length_cm or age, rectangle, catch_rate, weight
    landed_from_cm: float | None = None  # where it is known better than the discarding length tells


@dataclass(frozen=True)
class Accounts:
    """One vessel's figures for a day, steaming included, and for a year."""

    revenue_per_day: float | None = None
    litres_per_day: float | None = None
    other_per_day: float | None = None  # repairs, auction and the rest
    crew_share: float | None = None
    fixed_per_vessel: float | None = None
    capital_per_vessel: float | None = None
    jobs_per_vessel: float | None = None
    days_per_vessel: float | None = None


@dataclass
class Observations:
    """Of the base year, but for the assessments and catch rates. Each métier counts as a fleet."""

    assessments: dict[str, ObservedStock] = field(default_factory=dict)  # by stock
    catch_rates: dict[str, ObservedCatchRates] = field(default_factory=dict)  # by stock
    #: By stock, the landings of each fleet that reports any. The other fleets land the rest.
    landings_t: dict[str, pd.Series] = field(default_factory=dict)
    shares_only: set[str] = field(default_factory=set)  # the stocks whose landings_t are right only in their ratios
    total_landings_t: dict[str, float] = field(default_factory=dict)  # by stock, as the landings tables have them
    price_per_kg: dict[str, float] = field(default_factory=dict)  # by stock
    fleet_prices: dict[tuple[str, str], float] = field(default_factory=dict)  # per kg, by fleet and species
    days: dict[str, float] = field(default_factory=dict)  # by fleet
    swept_km2: dict[str, float] = field(default_factory=dict)  # by fleet
    seasons: dict[str, list[float]] = field(default_factory=dict)  # by fleet
    accounts: dict[str, Accounts] = field(default_factory=dict)  # by fleet
    shared_accounts: set[str] = field(default_factory=set)  # the métiers whose accounts are those of their fleet
    fuel_share: float | None = None  # of revenue, in fleets like those whose fuel is unknown
    maps: list[MapTarget] = field(default_factory=list)
    #: By species: the landings that its habitat is adjusted to give.
    habitat_maps: dict[str, MapTarget] = field(default_factory=dict)
    fits_preferences: bool = True  # false where fleets that keep to these maps cannot take the catches
    #: By fleet: its effort or landings as lon, lat and amount. Only the pattern within the maps' places is used.
    positions: dict[str, pd.DataFrame] = field(default_factory=dict)
    seasonal_maps: dict[str, pd.DataFrame] = field(default_factory=dict)  # by fleet: the same, as places by quarters
    seabed: pd.DataFrame | None = None  # lon, lat and traits that make places alike
    profit_scale: float | None = None  # as a share of what a day's revenue leaves the owner, if not the usual one
    guesses: Tree = field(default_factory=dict)  # where fits begin: the fleets' ports, and prices by grade
    #: The files behind each part, by its name (such as "season") and its stock or fleet.
    files: dict[tuple[str, str], str] = field(default_factory=dict)

    def file(self, part: str, subject: str) -> str:
        return self.files.get((part, subject), "the observations")
