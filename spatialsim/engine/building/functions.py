"""A user's function from a scenario, called so that its faults name their place."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.errors import InputError, located, warn
from spatialsim.extensions.recruitment_curves import RECRUITMENT_CURVES, RecruitmentCurve
from spatialsim.io.functions import read_function, users_code
from spatialsim.scenario.schema import Scenario, place_of

_LARGEST_SHAPE = 100  # at x = 1. Above it, a function gives recruits and not their share of the level.
_SCALED = (
    "The function gets SSB / ssb_t, and must return recruits / level_thousands. "
    "One that works in tonnes and thousands cannot be fitted, and needs both settings to be 1."
)


class UsersFunction:
    def __init__(self, place: str, function: str | Callable[..., Any], parameters: dict[str, float]) -> None:
        """`function` is "file.py:name", whose file is run now, or the function itself."""
        self._given = place, function, parameters
        if isinstance(function, str):
            file, _, name = function.rpartition(":")
            with located(place):
                if not file:
                    raise InputError(f'"{name}" was given in Python. Give it again, or name its file.')
                function = read_function(Path(file), name)
        self.place, self._function = place, partial(function, **parameters)
        self._file = getattr(getattr(function, "__code__", None), "co_filename", "")

    def __reduce__(self) -> tuple:
        """A function from a file cannot be pickled, so the file is read again."""
        return UsersFunction, self._given

    @classmethod
    def at(cls, scenario: Scenario, *key: str) -> "UsersFunction":
        """The function of the table at this key."""
        table: Any = scenario
        for part in key:
            table = table[part] if isinstance(table, dict) else getattr(table, part)
        return cls(place_of(scenario, *key, "function"), table.function, table.parameters)

    def __call__(self, argument: Any, when: str = "") -> Any:
        """`when` is for messages, as "in 2020"."""
        with located(self._place(when)), users_code(self._file):
            return self._function(argument)

    def amounts(self, argument: Any, shape: tuple[int, ...], expected: str, when: str = "") -> FloatArray:
        """The answer as an array of this shape, each value finite and 0 or more. `expected` says that in words."""
        answer = self(argument, when)
        try:
            values = np.array(np.broadcast_to(np.asarray(answer, float), shape))
            if np.ndim(answer) not in (0, len(shape)):  # it could have been laid along the wrong axis
                raise ValueError
        except (TypeError, ValueError):
            raise self.error(f"the function must return {expected}", when) from None
        if not (valid := np.isfinite(values) & (values >= 0)).all():
            first = None if answer is None else values[~valid][0]
            raise self.error(f"the function returned {first}; it must be 0 or more", when)
        return values

    def error(self, cause: str, when: str = "") -> InputError:
        return InputError(f"{self._place(when)}: {cause}")

    def _place(self, when: str) -> str:
        return f"{self.place}: {when}" if when else self.place


def recruitment_curve(scenario: Scenario, stock: str) -> RecruitmentCurve | None:
    """The stock's curve, built in or the user's. None if its recruits follow no curve."""
    settings = getattr(scenario.stocks[stock], "recruitment", None)
    if settings is None or settings.function is None:
        return settings and RECRUITMENT_CURVES.get(settings.model)
    function = UsersFunction.at(scenario, "stocks", stock, "recruitment")
    curve = users_curve(function, is_scaled=settings.ssb_t != 1)
    if settings.level_thousands > 1 and (at_one := curve.shape(np.ones(1))[0]) > _LARGEST_SHAPE:
        raise function.error(f"the function returned {at_one:g} at an SSB of ssb_t. {_SCALED}")
    return curve


def users_curve(function: UsersFunction, *, is_scaled: bool = True) -> RecruitmentCurve:
    """`is_scaled` is false if the function's argument is meant to be tonnes."""
    curve = RecruitmentCurve(partial(_shape, function))
    if is_scaled and (values := curve.shape(np.array([1.0, 20.0])))[1] > 18 * values[0]:
        warn(f"{function.place}: recruits still rise in proportion to SSB at 20 times ssb_t. {_SCALED}")
    return curve


def _shape(function: UsersFunction, x: FloatArray) -> FloatArray:
    values, known = np.full(np.shape(x), np.nan), np.isfinite(x)
    if known.any():
        given = np.asarray(x)[known]
        values[known] = function.amounts(given, given.shape, "an array as long as its argument")
    return values
