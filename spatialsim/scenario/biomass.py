"""The schema of a stock that is a biomass without ages."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from spatialsim.scenario.fields import LARGEST, Name, NonNegative, NotEmpty, OneOrMore, Positive, Settings
from spatialsim.scenario.stocks import Habitat

#: The k of the cubelog curve's ln(1 + k B / Bmsy), as Shalliker et al. (1985) print it.
CUBELOG_K = 1.618

_MOST_NOISE = 5
_Factors = Annotated[list[Annotated[float, Field(ge=1e-9, le=1e9)]], NotEmpty, OneOrMore]


class Production(Settings):
    """The net growth of a biomass in a year: recruitment and growth, less natural deaths."""

    model: Literal["schaefer", "fox", "pella-tomlinson", "cubelog"]
    """The shape of the curve. See [the equations](model.md#biomass-stocks)."""
    msy_t: NonNegative
    """The largest production (Shalliker's PRP). For Schaefer's curve it is r K / 4."""
    b_msy_t: Annotated[float, Field(ge=-LARGEST, le=LARGEST)]
    """The biomass that gives it (his PRQ), there K / 2. Only a cubelog curve without a peak has one below 0."""
    shape: Annotated[float, Field(gt=0, le=20)] | None = None
    """For "pella-tomlinson": the power n. 2 is Schaefer's curve and 1 is Fox's."""
    ceiling_t: Positive | None = None
    """The stock grows no further than this. A curve without a peak needs one."""
    log_sd: Annotated[float, Field(ge=0, le=_MOST_NOISE)] = 0.0
    """The standard deviation of lognormal noise, with mean 1, on each new year's biomass."""

    @model_validator(mode="after")
    def _has_its_parameters(self) -> Self:
        if (self.model == "pella-tomlinson") != (self.shape is not None):
            raise ValueError('the model "pella-tomlinson" needs a shape, and no other takes one')
        if self.b_msy_t == 0 or (self.b_msy_t < 0 and self.model != "cubelog"):
            raise ValueError("b_msy_t must be above 0")
        if self.b_msy_t < 0 and (self.ceiling_t or LARGEST) >= (limit_t := -self.b_msy_t / CUBELOG_K):
            raise ValueError(f"a b_msy_t below 0 needs a ceiling_t below {limit_t:,.0f}, where the curve ends")
        return self


class Draws(Settings):
    """Joint draws of a biomass stock's parameters, as factors on them. The replicates take them in turn."""

    biomass: _Factors | None = None
    """Factors on `biomass_t`. The lists have one length, and a replicate takes the same place in each."""
    msy: _Factors | None = None
    """Factors on `production.msy_t`."""
    b_msy: _Factors | None = None
    """Factors on `production.b_msy_t`."""
    log_sd: _Factors | None = None
    """Factors on `production.log_sd`."""

    @model_validator(mode="after")
    def _one_length(self) -> Self:
        lengths = {key: len(factors) for key, factors in self if factors}
        if len(set(lengths.values())) > 1:
            counts = ", ".join(f"{key} has {length}" for key, length in lengths.items())
            raise ValueError(f"the lists must have one length, but {counts}")
        return self


class BiomassStock(Settings):
    """A stock without ages or lengths. It is one of these if it has `biomass_t` or `production`."""

    species: Name
    """The species that fleets, prices and the stock table know it by."""
    biomass_t: NonNegative
    """On 1 January of the base year. All of it counts as spawning biomass."""
    catch_rate_sensitivity: Annotated[float, Field(gt=0, le=1)] = 1.0
    """The percent fall in catch rate for 1% less biomass than in the base year (Shalliker's CRP). Low for shoals."""
    discard_allowance: Annotated[float, Field(ge=0, le=100)] = 0.0
    """The tonnes discarded for each tonne landed."""
    b_lim_t: NonNegative | None = None
    """The biomass to stay above. The report gives the risk of falling below it, and harvest rules use it."""
    movement_km2_per_year: NonNegative | None = None
    """The diffusion rate toward the habitat. Without it, the stock spreads over its habitat afresh each year."""
    production: Production
    draws: Draws | None = None
    habitat: Habitat | None = None

    @model_validator(mode="after")
    def _below_its_ceiling(self) -> Self:
        if self.biomass_t > (self.production.ceiling_t or LARGEST):
            raise ValueError("biomass_t is above production.ceiling_t")
        return self

    @model_validator(mode="after")
    def _draws_are_possible(self) -> Self:
        draws, production = self.draws or Draws(), self.production
        if self.biomass_t * max(draws.biomass or [1]) > (production.ceiling_t or LARGEST):
            raise ValueError("draws.biomass takes biomass_t above production.ceiling_t")
        if production.log_sd * max(draws.log_sd or [1]) > _MOST_NOISE:
            raise ValueError(f"draws.log_sd takes production.log_sd above {_MOST_NOISE}")
        if draws.b_msy and production.b_msy_t < 0:
            raise ValueError("draws.b_msy needs a production.b_msy_t above 0")
        return self
