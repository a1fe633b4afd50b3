"""The options of a production fit: methods, units, priors and catches."""

from collections.abc import Mapping
from typing import Any

from spatialsim.assessment.production.priors import NAMES, Lognormal, Prior, Uniform
from spatialsim.errors import InputError, located, no_such, option
from spatialsim.io.numbers import number
from spatialsim.names import spelled
from spatialsim.scenario.fields import LARGEST
from spatialsim.workflows import keywords

METHODS = ("equilibrium", "regression", "observation", "bayes")
TONNES = {"t": 1.0, "kt": 1e3, "kg": 1e-3}  # in each unit of catch

_LOG_SD = (0.01, 3.0)
_MOST_CATCHES = 50


def parse_priors(given: Any) -> dict[str, Prior]:
    """From a dict by name, or from texts NAME=PRIOR."""
    priors: dict[str, Prior] = {}
    with located(option("prior")):
        if isinstance(given, Mapping):
            given = [f"{name}={_as_text(prior)}" for name, prior in given.items()]
        for text in [] if given is None else map(str, keywords.listed(given)):
            typed, _, setting = text.partition("=")
            if (name := spelled(typed.strip(), NAMES)) not in NAMES:
                raise InputError(no_such("parameter", typed, NAMES))
            if name in priors:
                raise InputError(f"{name} is given twice")
            priors[name] = _prior(name, setting, text)
    return priors


def _as_text(prior: Any) -> str:
    if not isinstance(prior, Mapping):
        return ",".join(map(str, keywords.listed(prior)))
    for separator, keys in {",": Lognormal._fields, "..": Uniform._fields}.items():
        if set(prior) == set(keys):
            return separator.join(str(prior[key]) for key in keys)
    raise InputError(f"{prior} must have the keys median and log_sd, or low and high")


def _prior(name: str, setting: str, text: str) -> Prior:
    is_range = ".." in setting
    values = [number(part.strip()) or 0.0 for part in setting.split(".." if is_range else ",")]
    if len(values) != 2 or "..." in setting or not all(1 / LARGEST <= value <= LARGEST for value in values):
        raise InputError(
            f'"{text}" needs two numbers above 0: {name}=MEDIAN,LOG_SD for a lognormal prior, or '
            f"{name}=LOW..HIGH for a uniform one"
        )
    if is_range and name == "b1_over_K":
        raise InputError("b1_over_K takes only a lognormal prior, as b1_over_K=1,0.1")
    if is_range and values[0] >= values[1]:
        raise InputError(f'the range in "{text}" must rise')
    if not is_range and not _LOG_SD[0] <= values[1] <= _LOG_SD[1]:
        raise InputError(
            f'the log sd in "{text}" must be from {_LOG_SD[0]} to {_LOG_SD[1]:g}. Write a range as {name}=LOW..HIGH'
        )
    return Uniform(*values) if is_range else Lognormal(*values)


def parse_catches(given: keywords.Numbers) -> list[float]:
    catches, text = set(), ",".join(map(str, keywords.listed(given)))
    with located(option("catches")):
        for part in map(str.strip, text.split(",")):
            if len(part) > 1 and part.isdigit() and part.startswith("0"):
                raise InputError(f'write "{text}" without thousands separators')
            if (catch := number(part)) is None or not 0 <= catch <= LARGEST:
                raise InputError(f'"{part}" is not a catch of 0 or more. Write a list as 0,50,100')
            catches.add(catch)
        if len(catches) > _MOST_CATCHES:
            raise InputError(f"give at most {_MOST_CATCHES}")
    return sorted(catches)
