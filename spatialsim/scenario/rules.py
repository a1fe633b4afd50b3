"""The schema of quotas, limits, harvest rules and goals."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from spatialsim.scenario.fields import (
    Function,
    LogSd,
    Names,
    NonNegative,
    NotEmpty,
    OneOrMore,
    Parameters,
    Positive,
    Settings,
    Share,
    Year,
    YearKey,
    always,
)
from spatialsim.scenario.stocks import CurveName
from spatialsim.scenario.timing import Timed

HIGHEST_F = 10

#: For each harvest rule, the settings that it needs and those that it may have.
RULE_SETTINGS = {
    "constant-f": (["f_target"], ["reference_points"]),
    "constant-catch": (["landings_t"], []),
    "sliding": (["f_target", "b_pa_t"], ["f_low", "b_buffer_t", "reference_points"]),
    "ices": (["f_target", "b_pa_t"], ["reference_points"]),
    "step": (["f_target", "b_pa_t"], ["f_low", "f_between", "reference_points"]),
    "recovery": (["f_target", "b_pa_t"], ["f_low", "b_buffer_t", "reference_points"]),
    "python": (["function"], ["parameters", "returns", "f_target", "b_pa_t", "reference_points"]),
}
ANY_RULES_SETTINGS = {key for needed, optional in RULE_SETTINGS.values() for key in (*needed, *optional)}


class Quota(Timed):
    """The yearly TAC of the stock NAME, how fleets share it, and what they do when their share is landed."""

    tac_t: Annotated[dict[YearKey, NonNegative], BeforeValidator(always)] | None = None
    """One TAC, or one by year as `{ 2018 = 9000, 2022 = 8000 }`. Not with a rule, nor needed for an obligation."""
    shares: dict[str, Share] = {}
    """Shares by fleet. Fleets not named split the rest by their base-year catches, which move with transfers."""
    when_reached: Literal["stop", "stop-at-last", "discard", "high-grade"] = "stop"
    """The fleet stops for the year; discards until all its "stop-at-last" quotas are landed, and then stops; fishes on
    and discards; or lands only its most valuable fish, all year."""
    landing_obligation: bool = False
    """Fish that would be discarded are landed, and count against the quota."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if sum(self.shares.values()) > 1 + 1e-9:
            raise ValueError(f"the shares add up to {sum(self.shares.values()):g}, which is more than 1")
        if self.landing_obligation and self.when_reached != "stop":
            raise ValueError(f'a landing_obligation contradicts when_reached = "{self.when_reached}"')
        if self.tac_t is not None and min(map(int, self.tac_t), default=10_000) > self.from_year:
            raise ValueError(f"tac_t has no value for from_year, {self.from_year}")
        return self


class ReferencePoints(Settings):
    """Makes the rule's `f_target` and `b_pa_t` uncertain, or estimates them from the stock as it is perceived."""

    f_target: Annotated[
        list[Literal["given", "f_01", "f_max", "f_msy", "f_med", "f_loss", "f_crash"]], NotEmpty, OneOrMore
    ] = ["given"]
    """The least of these that exists becomes the target. "given" is the rule's own."""
    f_factor: Annotated[float, Field(gt=0, le=10)] = 1.0
    """A factor on that F."""
    b_pa: Literal["given", "b_msy", "b_50", "b_90"] = "given"
    """What becomes `b_pa_t`. The rule's Blim and buffer keep their proportion to it."""
    b_factor: Annotated[float, Field(gt=0, le=10)] = 1.0
    """A factor on that SSB."""
    curve: CurveName = "beverton-holt"
    """The stock-recruit curve that is fitted for the points that need one."""
    every_years: Annotated[int, Field(ge=1, le=1000)] = 5
    """They are estimated in the rule's first year, and again after each such span."""
    f_log_sd: LogSd = 0.0
    """The standard deviation of a lognormal error in the given F, with median 1, drawn once for each replicate."""
    b_log_sd: LogSd = 0.0
    """Likewise, in the given SSB."""

    @property
    def are_estimated(self) -> bool:
        return {*self.f_target, self.b_pa} != {"given"}


class HarvestRule(Timed):
    """Sets each year's TAC or effort from the stock NAME on 1 January: the true one, or as `assessments` sees it."""

    rule: Literal["constant-f", "constant-catch", "sliding", "ices", "step", "recovery", "python"]
    """See [Harvest rules](management.md#harvest-rules)."""
    control: Literal["tac", "effort"] = "tac"
    """Whether the rule's target becomes a TAC, or a factor on the fleets' days."""
    fleets: Names | None = None
    """For "effort": the fleets whose days change. Without it, all that catch the stock."""
    f_target: Annotated[float, Field(ge=0, le=HIGHEST_F)] | None = None
    """The target mean F, at or above `b_pa_t`."""
    f_low: NonNegative = 0.0
    """The mean F at or below the stock's `b_lim_t`."""
    f_between: NonNegative | None = None
    """For "step": the mean F between the two. Without it, half of `f_target`."""
    b_pa_t: Positive | None = None
    """The SSB below which F is reduced. For "ices", MSY Btrigger."""
    b_buffer_t: Positive | None = None
    """For "sliding" and "recovery": an SSB above Blim at which F has already fallen to `f_low`."""
    landings_t: NonNegative | None = None
    """For "constant-catch": the target landings."""
    max_tac_change: Share | None = None
    """The largest change of TAC from one year to the next, as a share. It is waived below Blim and after a TAC of 0."""
    function: Function | None = None
    """For "python": a file and a function in it, as "rules.py:my_rule"; in Python, the function itself."""
    parameters: Parameters = {}
    """For "python": numbers that the function gets as keywords."""
    returns: Literal["f", "landings"] = "f"
    """For "python": whether the function gives a mean F or landings in tonnes."""
    reference_points: ReferencePoints | None = None

    @model_validator(mode="after")
    def _has_its_parameters(self) -> Self:
        needed, optional = RULE_SETTINGS[self.rule]
        if missing := [key for key in needed if getattr(self, key) is None]:
            raise ValueError(f'the rule "{self.rule}" needs {" and ".join(missing)}')
        if unused := sorted(self.model_fields_set & (ANY_RULES_SETTINGS - {*needed, *optional})):
            raise ValueError(f'{unused[0]} does not apply to the rule "{self.rule}"')
        if self.control == "effort" and self.max_tac_change is not None:
            raise ValueError('max_tac_change contradicts control = "effort"')
        if self.control == "tac" and self.fleets:
            raise ValueError('fleets applies only to control = "effort"; a TAC is shared in [quotas]')
        if self.f_target is not None and max(self.f_low, self.f_between or 0) > self.f_target:
            raise ValueError("f_low and f_between cannot be above f_target")
        points = self.reference_points
        if points and self.f_target is None:
            raise ValueError("reference_points needs f_target, which holds until there is an estimate")
        if points and self.b_pa_t is None and (points.b_pa, points.b_factor, points.b_log_sd) != ("given", 1, 0):
            raise ValueError("reference_points has settings for b_pa_t, which this rule does not have")
        return self


class EffortLimit(Timed):
    """A ceiling on yearly effort. Give one of `days_per_vessel`, `days` and `kw_days`."""

    ONE_OF = ("days_per_vessel", "days", "kw_days")

    fleets: Names
    """The fleets that it binds."""
    days_per_vessel: NonNegative | None = None
    """For each of their vessels."""
    days: NonNegative | None = None
    """For these fleets together; all are cut by the same share."""
    kw_days: NonNegative | None = None
    """Likewise, in kW-days."""


class MinimumSize(Timed):
    """A minimum landing size. Smaller fish are discarded, besides those that a fleet's `retention` rejects."""

    species: str
    """The species that it applies to."""
    length_cm: Positive
    """The shortest fish that may be sold."""


class OtherCountries(Timed):
    """What the background fleets land of some stocks. The latest to start holds, and then one that names the stock."""

    policy: Literal["constant-share", "constant-effort", "constant-total", "constant-catch"]
    """What stays as in the base year: their ratio to the other fleets, their effort, all landings, or their own."""
    stocks: Names | None = None
    """Stocks, or species for all their stocks. Without it, every stock."""
    change_percent: Annotated[float, Field(ge=-100, le=1000)] = 0.0
    """A change to that ratio, effort or tonnage (Shalliker's PCC)."""
    low_catch_ratio: NonNegative = 0.1
    """For "constant-share": where the other fleets land less than this times theirs, effort stays constant instead."""


class StockGoal(Settings):
    """A level for a stock to reach. The results give the chance that it does."""

    stock: str
    """The stock."""
    quantity: Literal["ssb_t", "biomass_t", "numbers_thousands", "spawners_thousands", "recruits_thousands"] = "ssb_t"
    """The column of stocks.csv that is judged."""
    at_least: NonNegative
    """The level."""
    year: Year | None = None
    """Without it, the last of the run."""
