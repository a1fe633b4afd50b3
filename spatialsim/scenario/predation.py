"""The schema of predation."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from spatialsim.scenario.fields import Amounts, NotEmpty, OneOrMore, Positive, Settings, Shares

Periods = Annotated[list[Annotated[int, Field(ge=1)]], NotEmpty, OneOrMore]


class Predator(Settings):
    """What the stock NAME eats. Give one of `suitability` and `stomach_contents`."""

    ONE_OF = ("suitability", "stomach_contents")

    ration_kg_per_year: Amounts
    """All that one fish eats, by age; for a biomass stock, what a kg of it eats."""
    suitability: dict[str, Annotated[list[Amounts], NotEmpty, OneOrMore]] | None = None
    """For each prey stock, a row for each of its ages, with a value for each age of the predator."""
    other_food_suitability: Amounts | None = None
    """By age. Without it, what brings the age's suitabilities to a sum of 1."""
    stomach_contents: dict[str, Annotated[list[Shares], NotEmpty, OneOrMore]] | None = None
    """In the same rows, shares by weight of the base year's diet; the rest is other food."""
    first_year_period: dict[str, Periods] = {}
    """For a prey with a `first_year`: by age, the one period in which its 0-group is eaten. Without it, in all."""

    @model_validator(mode="after")
    def _one_diet(self) -> Self:
        if self.stomach_contents is not None and self.other_food_suitability is not None:
            raise ValueError("other_food_suitability follows from stomach_contents; leave it out")
        return self

    @property
    def diet(self) -> dict[str, list[list[float]]]:
        """Whichever of the two was given."""
        return self.suitability or self.stomach_contents or {}


class Predation(Settings):
    """Stocks that eat each other. Give one of `total_biomass_t` and `other_food_t`."""

    ONE_OF = ("total_biomass_t", "other_food_t")

    other_food: Literal["constant-total", "constant-other", "constant-available", "constant-share"] = "constant-total"
    """What stays as in the base year. See [the equations](model.md#predation)."""
    total_biomass_t: Positive | None = None
    """The stocks and all other food together, on 1 January of the base year."""
    other_food_t: Positive | None = None
    """The other food alone, at that time."""
    predators: Annotated[dict[str, Predator], NotEmpty]
