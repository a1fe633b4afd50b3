"""The priors and catch options that a user types."""

from collections.abc import Sequence

from spatialsim.assessment.production.priors import NAMES, Lognormal, Prior, Uniform
from spatialsim.errors import InputError, no_such
from spatialsim.io.numbers import number
from spatialsim.names import spelled
from spatialsim.scenario.fields import LARGEST

_LOG_SD = (0.01, 3.0)
_MOST_CATCHES = 50


def parse_priors(options: Sequence[str]) -> dict[str, Prior]:
    priors: dict[str, Prior] = {}
    for option in options:
        text, _, setting = option.partition("=")
        if (name := spelled(text.strip(), NAMES)) not in NAMES:
            raise InputError(f"--prior: {no_such('parameter', text, NAMES)}")
        if name in priors:
            raise InputError(f"--prior: {name} is given twice")
        is_range = ".." in setting
        values = [number(part.strip()) or 0.0 for part in setting.split(".." if is_range else ",")]
        if len(values) != 2 or "..." in setting or not all(1 / LARGEST <= value <= LARGEST for value in values):
            raise InputError(
                f'--prior: "{option}" needs two numbers above 0: {name}=MEDIAN,LOG_SD for a lognormal prior, or '
                f"{name}=LOW..HIGH for a uniform one"
            )
        if is_range and name == "b1_over_K":
            raise InputError("--prior: b1_over_K takes only a lognormal prior, as b1_over_K=1,0.1")
        if is_range and values[0] >= values[1]:
            raise InputError(f'--prior: the range in "{option}" must rise')
        if not is_range and not _LOG_SD[0] <= values[1] <= _LOG_SD[1]:
            raise InputError(
                f'--prior: the log sd in "{option}" must be from {_LOG_SD[0]} to {_LOG_SD[1]:g}. '
                f"Write a range as {name}=LOW..HIGH"
            )
        priors[name] = Uniform(*values) if is_range else Lognormal(*values)
    return priors


def parse_catches(text: str) -> list[float]:
    catches = set()
    for part in map(str.strip, text.split(",")):
        if len(part) > 1 and part.isdigit() and part.startswith("0"):
            raise InputError(f'--catches: write "{text}" without thousands separators')
        if (catch := number(part)) is None or not 0 <= catch <= LARGEST:
            raise InputError(f'--catches: "{part}" is not a catch of 0 or more. Write a list as 0,50,100')
        catches.add(catch)
    if len(catches) > _MOST_CATCHES:
        raise InputError(f"--catches: give at most {_MOST_CATCHES}")
    return sorted(catches)
