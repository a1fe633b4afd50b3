"""The schema of what managers know of a stock, of what fleets hide, and of how a strategy is judged."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from spatialsim.scenario.fields import (
    LogSd,
    LogSds,
    Name,
    Names,
    Positive,
    Residuals,
    Settings,
    Share,
    Year,
    YearKey,
    always,
)
from spatialsim.scenario.stocks import Age
from spatialsim.scenario.timing import Timed

ReportedShares = Annotated[dict[YearKey, Annotated[float, Field(ge=0.01, le=1)]], BeforeValidator(always)]

_FEWEST_YEARS = 6
_OF_MODELS = ("surveys", "lag_years", "interim")
#: For each method, the settings that it may have besides those of the history.
METHOD_SETTINGS = {
    "true": (),
    "noisy": ("log_sd", "residuals", "autocorrelation", "age_log_sd"),
    "xsa": (*_OF_MODELS, "catch_log_sd", "shrinkage_sd"),
    "production": _OF_MODELS,
}
ANY_METHODS_SETTINGS = {key for keys in METHOD_SETTINGS.values() for key in keys}


class Survey(Settings):
    """An index of abundance that is simulated each year: by age for XSA, and of biomass for a production model."""

    ages: Annotated[list[Age], Field(min_length=2, max_length=2)] | None = None
    """The first and last age that it sees. Without it, all; XSA leaves out the plus group."""
    time: Annotated[float, Field(ge=0, lt=1)] = 0.0
    """The share of the year that has passed when it is made."""
    zone: str | None = None
    """It sees only the fish in this one of `zones`."""
    fleet: str | None = None
    """Makes it a commercial index: this fleet's reported catch for each reported day."""
    log_sd: LogSds = [0.0]
    """The standard deviation of its lognormal error. For XSA it may be given for each of the stock's ages."""
    residuals: Residuals | None = None
    """In place of `log_sd`: logarithms of the error, to draw from."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.residuals and any(self.log_sd):
            raise ValueError("give log_sd or residuals, not both")
        if self.fleet and (self.zone or self.time):
            raise ValueError("a fleet's index comes from wherever and whenever it fishes, so it takes no zone or time")
        return self


class Assessment(Settings):
    """How the stock NAME is perceived by its harvest rule. See [Management strategy evaluation](mse.md)."""

    method: Literal["true", "noisy", "xsa", "production"]
    """The truth (a P experiment), the truth with error (PO), or a model fitted to simulated data (POM)."""
    log_sd: LogSd = 0.0
    """For "noisy": the standard deviation of a lognormal error with mean 1, common to all ages."""
    residuals: Residuals | None = None
    """In place of `log_sd`: logarithms of the perceived over the true stock, to draw from."""
    autocorrelation: Annotated[float, Field(gt=-1, lt=1)] = 0.0
    """For "noisy": the correlation of that error from one year to the next."""
    age_log_sd: LogSds = [0.0]
    """For "noisy": as `log_sd`, of a further error that each age has by itself."""
    catch_log_sd: LogSds = [0.0]
    """For "xsa": as `log_sd`, of the sampled catch at each age. The samples are raised to the reported tonnes."""
    shrinkage_sd: Annotated[float, Field(ge=0.05, le=100)] = 1.0
    """For "xsa": the larger it is, the less the last year's F is drawn toward that of the years before."""
    lag_years: Annotated[int, Field(ge=1, le=10)] = 2
    """The decision for a year rests on the catches and surveys up to this many years before it."""
    interim: Literal["status-quo", "as-decided"] = "status-quo"
    """The forecast's fishing after the data end: the last assessed F, or the allowed days as far as the TAC goes."""
    history_years: Annotated[int, Field(ge=5, le=100)] = 20
    """The years of data that are simulated before the base year."""
    past_effort: dict[YearKey, Annotated[float, Field(gt=0, le=20)]] = {}
    """Factors on their effort from each year on, as `{ 1995 = 2, 2008 = 1 }`. See [The data](mse.md#the-data)."""
    surveys: dict[Name, Survey] = {}

    @model_validator(mode="after")
    def _has_its_parameters(self) -> Self:
        if unused := sorted(self.model_fields_set & ANY_METHODS_SETTINGS.difference(METHOD_SETTINGS[self.method])):
            raise ValueError(f'{unused[0]} does not apply to the method "{self.method}"')
        if self.residuals and self.log_sd:
            raise ValueError("give log_sd or residuals, not both")
        if self.is_fitted and not self.surveys:
            raise ValueError(f'the method "{self.method}" needs a survey, such as surveys.autumn = {{ log_sd = 0.3 }}')
        if self.method == "production" and len(self.surveys) > 1:
            raise ValueError("a production model is fitted to one survey")
        if self.is_fitted and (years := self.history_years + 1 - self.lag_years) < _FEWEST_YEARS:
            raise ValueError(
                f"history_years and lag_years leave {max(years, 0)} years for the first fit; it needs {_FEWEST_YEARS}"
            )
        return self

    @property
    def is_fitted(self) -> bool:
        return self.method in ("xsa", "production")


class Misreporting(Timed):
    """Fleets that take more than they report. Quotas, effort rules and limits bind only what is reported."""

    fleets: Names | None = None
    """Without it, all."""
    stocks: Names | None = None
    """The stocks whose catch is hidden. Without it, all."""
    catch_reported: ReportedShares = {}
    """The share of the catch that is reported: one, or one by year as `{ 2018 = 0.9, 2022 = 0.8 }`."""
    effort_reported: ReportedShares = {}
    """Likewise, of the days."""
    catch_cut_ignored: Share = 0.0
    """Where a quota is below last year's landings, this share of the difference is landed too, and not reported."""
    effort_cut_ignored: Share = 0.0
    """Likewise, where a rule or limit allows fewer days than last year's."""


class Evaluation(Settings):
    """The true levels that the management of the stock NAME is judged by. Collapse is a fall below its `b_lim_t`."""

    f_lim: Positive | None = None
    """The mean F to stay below."""
    recovered_ssb_t: Positive | None = None
    """The SSB that counts as recovery. Without it, the rule's `b_pa_t`."""
    from_year: Year | None = None
    """The first year that counts. Without it, the rule's first, or else the base year."""
