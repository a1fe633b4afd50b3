"""A spatial bio-economic fisheries simulator.

The names in `__all__`, `spatialsim.estimators` and the command line are the public interface; the subpackages are not.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from spatialsim.errors import InputError, InputWarning
from spatialsim.version import __version__

if TYPE_CHECKING:
    from spatialsim.api import Results, Scenario, compare, load, open_results, run, save

__all__ = [
    "InputError",
    "InputWarning",
    "Results",
    "Scenario",
    "__version__",
    "compare",
    "load",
    "open_results",
    "run",
    "save",
]


def __getattr__(name: str) -> Any:
    """Import the numerical libraries on first use, so that `spatialsim --help` is quick."""
    if name in __all__:
        return getattr(import_module("spatialsim.api"), name)
    raise AttributeError(f"module 'spatialsim' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
