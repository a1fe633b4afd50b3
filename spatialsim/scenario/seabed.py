"""The schema of the seabed."""

from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from spatialsim.scenario.fields import Settings, Share

#: By gear, as ICES WGFBIT has it for the métiers TBB_DMF, TBB_CRU, OT_DMF, OT_CRU, SSC_DMF and DRB_MOL.
PUBLISHED_DEPLETION = {
    "beam-trawl": 0.14,
    "shrimp-trawl": 0.06,
    "otter-trawl": 0.026,
    "nephrops-trawl": 0.1,
    "seine": 0.016,
    "dredge": 0.2,
}
INTERCEPTS, SLOPES = (-50.0, 50.0), (0.5, 50.0)  # the lowest and highest
OTHER_GEAR = "other"
WHOLE_SEABED = "(all)"  # among the zones


def inside_and_outside(scenario: str) -> tuple[str, str]:
    """The names that results give to the seabed in a scenario's new closures, and to the rest."""
    return f"(inside the new closures of {scenario})", f"(outside the new closures of {scenario})"


class Longevity(Settings):
    """The share of unfished benthic biomass that lives under L years is logistic(intercept + slope ln L)."""

    intercept: Annotated[float, Field(ge=INTERCEPTS[0], le=INTERCEPTS[1])]
    """The median longevity is exp(-intercept / slope) years."""
    slope: Annotated[float, Field(ge=SLOPES[0], le=SLOPES[1])]
    """The steeper it is, the more alike the longevities are."""


def _file_or_curve(value: Any) -> Any:
    if not isinstance(value, str | dict | Longevity):
        raise ValueError("must be a file name in quotes, or a curve such as { intercept = -6, slope = 3.4 }")
    return Longevity.model_validate(value) if isinstance(value, dict) else value


def _with_published(depletion: dict[str, float]) -> dict[str, float]:
    return PUBLISHED_DEPLETION | depletion


class Seabed(Settings):
    """With this table, even an empty one, a run gives [the state of the seabed](model.md) down to 200 m."""

    longevity: Annotated[str | Longevity, BeforeValidator(_file_or_curve)] | None = None
    """One curve for the whole grid, or the file name of a table by place. Without it, a fitted North Sea surface."""
    depletion: Annotated[dict[str, Share], AfterValidator(_with_published)] = PUBLISHED_DEPLETION
    """By `gear`, the share of benthic biomass that one pass kills. Gears not named keep ICES's values. A value for
    "other" stands, with a warning, for any gear that has none."""
    recovery_constant: Annotated[float, Field(gt=0, le=50)] = 5.31
    """The yearly recovery rate is this over the longevity. The default is that of ICES WGFBIT."""
    recolonisation: Share = 0.01
    """The share of its unfished biomass from which a longevity class recovers if trawling removed it. Assumed."""

    def counted_as(self, gear: str | None) -> str:
        """The key of `depletion` that a gear goes by."""
        return gear if gear and gear in self.depletion else OTHER_GEAR
