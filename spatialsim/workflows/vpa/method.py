"""The options of one stock's cohort analysis."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from spatialsim.assessment.survivors import LEAST_YEARS
from spatialsim.assessment.vpa import HIGHEST_F, LOWEST_F
from spatialsim.scenario.fields import NotEmpty, OneOrMore, Settings

Age = Annotated[int, Field(ge=0)]
TUNING_KEYS = ("plateau_age", "shrinkage_sd", "taper_years")


class Method(Settings):
    """`fit_vpa` describes these keys."""

    terminal_f: Annotated[list[Annotated[float, Field(ge=LOWEST_F, le=HIGHEST_F)]], NotEmpty, OneOrMore] | None = None
    fbar_ages: list[Age] | None = None
    plus_group: Age | None = None
    plateau_age: Age | None = None
    shrinkage_sd: Annotated[float, Field(ge=0.01, le=100)] | None = None
    taper_years: Annotated[int, Field(ge=LEAST_YEARS, le=1000)] | None = None

    @model_validator(mode="after")
    def _a_range(self) -> Self:
        if self.fbar_ages is not None and (len(self.fbar_ages) != 2 or self.fbar_ages[0] > self.fbar_ages[1]):
            raise ValueError("the ages of the mean F must be two: the first and then the last")
        return self
