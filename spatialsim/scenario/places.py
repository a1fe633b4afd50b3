"""The schema of the grid, zones, ports and closures."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from spatialsim.scenario.fields import DepthRange, Names, NonNegative, NotEmpty, OneOrMore, Settings, Share, Year
from spatialsim.scenario.files import GIS_SUFFIXES, gis_files
from spatialsim.scenario.timing import Timed

_MOST_PARTS = 2000
ACROSS_180 = "a grid cannot cross the meridian of 180°. Use the part on one side of it."


def _parts(value: Any) -> Any:
    numbers = value if isinstance(value, list) and len(value) == 2 else [value]
    if not all(type(number) is int and 1 <= number <= _MOST_PARTS for number in numbers):
        raise ValueError(f"must be a whole number from 1 to {_MOST_PARTS:,}, or two of them as [columns, rows]")
    return value


def _area(value: Any) -> Any:
    if isinstance(value, list):
        if others := [name for name in value if not gis_files([name])]:
            what = f'"{others[0]}" is' if isinstance(others[0], str) else "the list holds what is"
            raise ValueError(f"{what} neither a folder nor a file that ends in {', '.join(GIS_SUFFIXES)}")
        if not value:
            raise ValueError("is empty")
    elif not isinstance(value, str):
        raise ValueError("must be text in quotes, or a list of files")
    return value


def _terms(value: Any) -> Any:
    if not all(type(term) in (str, int, float) for term in (value if isinstance(value, list | tuple) else [value])):
        raise ValueError('must be a value or a comparison, or a list of them, as "Planned" or [">= 2020", "<= 2030"]')
    return value


def _year_or_column(value: Any) -> Any:
    is_column = isinstance(value, str) and value.strip() and not value.strip().isdigit()
    if not (is_column or (type(value) is int and 1 <= value <= 9999)):
        raise ValueError('must be a year without quotes, as 2030, or a column of the GIS file, as "year"')
    return value


class Grid(Settings):
    """The sea that is simulated. Give one of `divisions`, `rectangles`, `box` and `polygons`."""

    ONE_OF = ("divisions", "rectangles", "box", "polygons")

    divisions: Names | None = None
    """ICES divisions, as "27.4.b", "4b", "IVb" or "SD 25": every rectangle whose sea lies mainly in one of them."""
    rectangles: Names | None = None
    """ICES rectangles, as "37F7"."""
    box: Annotated[list[float], Field(min_length=4, max_length=4)] | None = None
    """West, south, east and north, in degrees: a sea anywhere, which `subdivide` cuts into cells."""
    polygons: str | None = None
    """A GIS file of polygons that do not overlap."""
    layer: str | None = None
    """The layer of `polygons`, if it has several."""
    name_column: str | None = None
    """The attribute that names each of `polygons`. Without it they are numbered from 1."""
    ground_column: str | None = None
    """The attribute that gives each polygon's ground. Without it, the ICES division with most of its sea."""
    subdivide: Annotated[int | list[int], BeforeValidator(_parts)] = 1
    """Cut each rectangle, or the box, into so many columns and rows. 3 gives ICES sub-rectangles; [20, 10], 0.05°."""
    coastline: bool = True
    """False for a sea without any land."""
    land: str | None = None
    """A GIS file of land, in place of the shipped world coastline."""
    bathymetry: str | None = None
    """A netCDF file of depths by longitude and latitude, as from GEBCO or EMODnet."""
    bathymetry_variable: str | None = None
    """Its variable of depths, if it has several."""
    bathymetry_positive: Literal["up", "down"] | None = None
    """Whether it holds heights ("up", so the sea is negative) or depths ("down"). Without it, what the file states."""
    depth_m: DepthRange | None = None
    """The shallowest and deepest water, as [0, 200]. Only cells that lie at least half in this range are kept."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.polygons is None and (keys := self.given("layer", "name_column", "ground_column")):
            raise ValueError(f"{keys[0]} applies only to polygons")
        if self.polygons is not None and self.parts != (1, 1):
            raise ValueError("subdivide does not apply to polygons")
        if self.bathymetry is None and (keys := self.given("depth_m", "bathymetry_variable", "bathymetry_positive")):
            raise ValueError(f"{keys[0]} needs bathymetry, a netCDF file of depths")
        if self.land is not None and not self.coastline:
            raise ValueError("land contradicts coastline = false")
        if self.box and (self.box[0] < 180 < self.box[2] or self.box[0] - self.box[2] > 180):
            raise ValueError(f"box: {ACROSS_180} Longitudes run from -180 to 180.")
        if self.box and not (-180 <= self.box[0] < self.box[2] <= 180 and -90 <= self.box[1] < self.box[3] <= 90):
            raise ValueError(
                "box must be [west, south, east, north] in degrees, with west and south the smaller. "
                "Longitudes run from -180 to 180."
            )
        return self

    @property
    def parts(self) -> tuple[int, int]:
        """The columns and rows of `subdivide`."""
        columns, rows = self.subdivide if isinstance(self.subdivide, list) else [self.subdivide] * 2
        return columns, rows


class Zone(Settings):
    """An area that splits the cells which it crosses. Give one of `area` and `rectangles`."""

    ONE_OF = ("area", "rectangles")

    area: Annotated[str | list[str], BeforeValidator(_area)] | None = None
    """A GIS file, a folder of them (as "farms/") or a list of these; WKT; or a built-in zone, division or ground."""
    rectangles: Names | None = None
    """ICES rectangles, as "37F7", or sub-rectangles, as "37F71"."""
    layer: str | None = None
    """The layer of the GIS file, if it has several."""
    where: dict[str, Annotated[list[str | float], NotEmpty, OneOrMore, BeforeValidator(_terms)]] | None = None
    """Use only [some features](input-files.md#selecting-features), as `{ status = "Planned", mw = "> 100" }`."""
    buffer_km: Annotated[float, Field(ge=0, le=400)] | None = None
    """Take in all that lies within this distance of the area. It makes areas of lines and points too."""
    year_columns: Names | None = None
    """Split its cells by these columns, as a closure's `from_year` does. Saved scenarios repeat their grid by it."""


class Closure(Timed, Zone):
    """An area closed to some fleets at some times. Its `area` may also name one of `zones`."""

    from_year: Annotated[Year | str, BeforeValidator(_year_or_column)]  # type: ignore[assignment]
    """The first year in which it holds, or the column of its GIS files that has each feature's first year."""
    blank_year: Annotated[int, Field(ge=1900, le=2999)] | None = None
    """The first year of the features for which that column is blank or 0."""
    quarters: Annotated[list[Annotated[int, Field(ge=1, le=4)]], NotEmpty, OneOrMore] | None = None
    """Closed in these quarters only, as 1 or "Q1"."""
    months: Annotated[list[Annotated[int, Field(ge=1, le=12)]], NotEmpty, OneOrMore] | None = None
    """Closed in these months only, as 3 or "March"."""
    fleets: Names | None = None
    """Closed to these fleets only."""
    gears: Names | None = None
    """Closed only to fleets, or métiers, with one of these gears."""
    metiers: Names | None = None
    """Closed only to the métiers with these names."""
    above_kw: NonNegative | None = None
    """Closed only to fleets whose `engine_kw` is above this."""
    effort_lost: Share = 0.0
    """The share of the displaced effort that is given up rather than moved."""

    @property
    def earliest_year(self) -> int:
        """The years of a column are known only on the grid, where `Closures.from_year` has them."""
        return self.from_year if isinstance(self.from_year, int) else 1

    @model_validator(mode="after")
    def _consistent_times(self) -> Self:
        if self.quarters and self.months:
            raise ValueError("give quarters or months, not both")
        return self


class Port(Settings):
    """A harbour, or the place where its channel meets the sea."""

    lon: Annotated[float, Field(ge=-180, le=180)]
    """Degrees east."""
    lat: Annotated[float, Field(ge=-90, le=90)]
    """Degrees north."""
    title: str = ""
    """Its name in reports and on maps."""
