"""The base class and the field types that the schema is written in."""

import re
from collections.abc import Callable
from typing import Annotated, Any, ClassVar, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    create_model,
    model_validator,
)
from pydantic.json_schema import WithJsonSchema


class Settings(BaseModel):
    """A table of a scenario file. Each attribute's docstring is its entry in docs/reference/settings.md."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)

    ONE_OF: ClassVar[tuple[str, ...]] = ()  # keys of which the table must have exactly one

    def given(self, *keys: str) -> list[str]:
        return [key for key in keys if getattr(self, key) is not None]

    @model_validator(mode="after")
    def _has_one_alternative(self) -> Self:
        if self.ONE_OF and len(self.given(*self.ONE_OF)) != 1:
            raise ValueError(f"give exactly one of: {', '.join(self.ONE_OF)}")
        return self


class Overrides(Settings):
    """A table that takes the place of some of another's settings. Those that it leaves out are None."""


def overrides_for(table: type[Settings]) -> type[Overrides]:
    fields: dict[str, Any] = {
        key: (Annotated[field.annotation, *field.metadata, None] | None, None)
        for key, field in table.model_fields.items()
    }
    return create_model(f"{table.__name__}Overrides", __base__=Overrides, **fields)


def _listed(value: Any) -> Any:
    return list(value) if isinstance(value, list | tuple) else [value]


def always(value: Any) -> Any:
    """One value stands for a series by year."""
    return value if isinstance(value, dict) else {ALWAYS: value}


def _name(text: str) -> str:
    if not text.strip() or ";" in text or not text.isprintable():
        raise ValueError("a name cannot be blank or hold a semicolon or a control character")
    return text


def _mesh_key(text: str) -> str:
    if not re.fullmatch("[1-9][0-9]{0,3}", text):
        raise ValueError("must be a mesh size in whole mm, such as 80")
    return text


def _year_key(text: str) -> str:
    if not re.fullmatch(r"[1-9]\d{0,3}", text):
        raise ValueError("must be a year")
    return text


def _depth_range(depths: list[float]) -> list[float]:
    if len(depths) != 2 or not 0 <= depths[0] < depths[1]:
        raise ValueError("must be [shallowest, deepest] in metres below the surface, both positive, as [0, 200]")
    return depths


def _text_or_function(value: Any) -> Any:
    if not (callable(value) or (isinstance(value, str) and ":" in value)):
        raise ValueError('must name a file and a function in it, as "rules.py:my_rule"')
    return value


def _function_label(value: Any) -> str:
    """In JSON, which serves only to tell settings apart."""
    return value if isinstance(value, str) else f":{id(value)}"


#: A list, or one value that stands for a list of one.
OneOrMore = BeforeValidator(_listed)
NotEmpty = Field(min_length=1)

ALWAYS = "1"  # the year that a series begins in when it is given as one number
LARGEST = 1e15  # far above any real figure, and far enough below overflow for products of them

Name = Annotated[str, AfterValidator(_name)]
Names = Annotated[list[str], NotEmpty, OneOrMore]
Year = Annotated[int, Field(ge=1, le=9999)]
YearKey = Annotated[str, AfterValidator(_year_key)]
MeshKey = Annotated[str, AfterValidator(_mesh_key)]
Positive = Annotated[float, Field(gt=0, le=LARGEST)]
NonNegative = Annotated[float, Field(ge=0, le=LARGEST)]
Share = Annotated[float, Field(ge=0, le=1)]
Amounts = Annotated[list[NonNegative], NotEmpty, OneOrMore]
Shares = Annotated[list[Share], NotEmpty, OneOrMore]
LogSd = Annotated[float, Field(ge=0, le=2)]
LogSds = Annotated[list[LogSd], NotEmpty, OneOrMore]
DepthRange = Annotated[list[float], AfterValidator(_depth_range)]
Residuals = Annotated[list[Annotated[float, Field(ge=-10, le=10)]], NotEmpty, OneOrMore]
#: "file.py:name" or, in Python, the function itself.
Function = Annotated[
    str | Callable,
    BeforeValidator(_text_or_function),
    PlainSerializer(_function_label, when_used="json"),
    WithJsonSchema({"type": "string"}),
]
Parameters = dict[str, Annotated[float, Field(ge=-LARGEST, le=LARGEST)]]
