"""A function from a user's Python file."""

import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from spatialsim.errors import InputError, no_such
from spatialsim.io.text import read_text, shown


def read_function(path: Path, name: str) -> Callable[..., Any]:
    """Run the file, as importing it would, and take the function from it."""
    names: dict[str, Any] = {"__name__": "__spatialsim_rule__", "__file__": str(path)}
    source = read_text(path)
    with users_code(str(path)):
        exec(compile(source, str(path), "exec"), names)
    if not callable(names.get(name)):
        raise InputError(f"{shown(path)}: {no_such('function', name, (key for key in names if callable(names[key])))}")
    return names[name]


@contextmanager
def users_code(file: str) -> Iterator[None]:
    """Turn what the code in `file` raises into an InputError that names its line."""
    try:
        yield
    except SyntaxError as error:
        raise InputError(f"{shown(Path(file))}: line {error.lineno}: {error.msg}") from None
    except Exception as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
        place = f"{shown(Path(file))}: line {lines[-1]}: " if lines else ""
        cause = f"{type(error).__name__}: {error}"
        if "truth value of an array" in cause:
            cause = "`if` cannot test an array, which has a value for each replicate. Use numpy.where."
        elif isinstance(error, TypeError) and not lines and "argument" in cause:
            cause += ". Each further argument needs a default, or a value in the scenario's `parameters`."
        raise InputError(place + cause) from error
