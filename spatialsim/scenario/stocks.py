"""The schema of a stock."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from spatialsim.scenario.fields import Amounts, Name, NonNegative, Positive, Settings, Shares, YearKey

Age = Annotated[int, Field(ge=0, le=200)]


class Growth(Settings):
    """Von Bertalanffy growth, with a lognormal spread of length at age."""

    l_infinity_cm: Annotated[float, Field(gt=0, le=5000)]
    """The mean length that old fish approach."""
    k_per_year: Positive
    """How fast they approach it."""
    t0_years: Annotated[float, Field(ge=-100, le=100)] = 0.0
    """The age at which the curve passes through length zero."""
    length_cv: Annotated[float, Field(ge=0, le=1)] = 0.0
    """The coefficient of variation of length at age."""
    weight_a_g: Positive = 0.01
    """The a of weight in grams = a × (length in cm) ^ b."""
    weight_b: Annotated[float, Field(ge=0, le=5)] = 3.0
    """The b of the same equation."""
    factor_by_year: dict[YearKey, Annotated[float, Field(ge=0.6, le=1.6)]] = {}
    """A lifelong factor on the lengths of the cohorts that recruit from each year on, as `{ 2016 = 0.9 }`."""
    density_effect: Annotated[float, Field(ge=0, le=1)] = 0.0
    """A cohort's lengths are also multiplied by (its recruits / `usual_recruits_thousands`) ^ −this."""
    usual_recruits_thousands: Positive | None = None
    """The size of a cohort that grows as the curve says. Without it, the base year's recruits."""


class Recruitment(Settings):
    """The fish that enter the first age on 1 January of every year after the base year."""

    model: Literal["beverton-holt", "ricker", "segmented", "mean", "series"]
    """How expected recruits follow from the spawning biomass (SSB) of the year they were born in."""
    level_thousands: NonNegative | None = None
    """The top of the curve, or the mean. Needed by every model but "series"."""
    ssb_t: Positive | None = None
    """The SSB at half the top (Beverton-Holt), at the peak (Ricker) or at the break (segmented)."""
    series_thousands: dict[YearKey, NonNegative] | None = None
    """Recruits by year, as `{ 2016 = 1200, 2017 = 950 }`, for the model "series"."""
    log_sd: Annotated[float, Field(ge=0, le=5)] = 0.0
    """The standard deviation of the lognormal noise, whose mean is 1."""
    autocorrelation: Annotated[float, Field(gt=-1, lt=1)] = 0.0
    """The correlation of the noise's logarithm from one year to the next."""

    @model_validator(mode="after")
    def _has_its_parameters(self) -> Self:
        needs = {"series": ["series_thousands"], "mean": ["level_thousands"]}
        for key in needs.get(self.model, ["level_thousands", "ssb_t"]):
            if getattr(self, key) is None:
                raise ValueError(f'the model "{self.model}" needs {key}')
        return self


class Habitat(Settings):
    """Where the fish would be if nothing else acted. Without it they spread evenly."""

    table: str
    """A table of `lon`, `lat` and relative `density`, optionally by `length_cm` and `quarter`."""
    smoothing_km: Positive
    """The standard deviation of the Gaussian weights that join the table's points into a surface."""


class Nursery(Settings):
    """Recruits settle on the habitat, narrowed by these settings."""

    length_cm: Positive | None = None
    """Start from the habitat of fish of this length. Without it, of the recruits' own."""
    zone: str | None = None
    """Only inside this one of `zones`."""
    coast_km: Positive | None = None
    """Settlement falls by a factor e with each such distance from land."""


class Stock(Settings):
    """An age-structured stock. A setting by age takes one value for each age, or one for all."""

    species: Name
    """The species that fleets, prices and the stock table know it by."""
    first_age: Age = 1
    """The age of recruits."""
    numbers_thousands: Annotated[list[NonNegative], Field(min_length=2, max_length=200)]
    """Numbers at age on 1 January of the base year. The last age is a plus group."""
    natural_mortality_per_year: Amounts
    """By age."""
    maturity: Shares
    """The share that spawns, by age."""
    stock_weight_kg: Amounts | None = None
    """Weight by age on 1 January, for biomass and SSB. Without it, `growth` gives the weights."""
    availability: Amounts = [1.0]
    """A factor on every fleet's catchability, by age, for what length and place do not explain."""
    fbar_ages: Annotated[list[Age], Field(min_length=2, max_length=2)] | None = None
    """The first and last age of the mean fishing mortality. Without it, all ages."""
    b_lim_t: NonNegative | None = None
    """The SSB to stay above. The report gives the risk of falling below it, and harvest rules use it."""
    movement_km2_per_year: Amounts = [0.0]
    """The diffusion rate toward the habitat, by age."""
    growth: Growth
    recruitment: Recruitment
    habitat: Habitat | None = None
    nursery: Nursery = Nursery()

    @property
    def ages(self) -> range:
        return range(self.first_age, self.first_age + len(self.numbers_thousands))


BY_AGE = (
    "natural_mortality_per_year",
    "maturity",
    "stock_weight_kg",
    "availability",
    "movement_km2_per_year",
)


def fbar_slice(stock: Stock) -> slice:
    """The ages of the mean fishing mortality, as positions among the stock's own."""
    first, last = stock.fbar_ages or (stock.ages[0], stock.ages[-1])
    return slice(first - stock.first_age, last - stock.first_age + 1)
