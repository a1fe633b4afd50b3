"""Kernels that Python calls, and their cache."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from numba import njit

from spatialsim.engine.kernels.lanes import OPTIONS

#: Numba's cache notices edits to a function's own file only, but it also keys on what the function closes over.
FINGERPRINT = int.from_bytes(
    hashlib.sha256(b"".join(map(Path.read_bytes, sorted(Path(__file__).parent.glob("*.py"))))).digest()[:7]
)


def entry_point(function: Callable[..., Any]) -> Callable[..., Any]:
    try:
        return njit(nogil=True, cache=True, **OPTIONS)(function)
    except RuntimeError:  # neither the package nor the user's cache folder can be written
        return njit(nogil=True, **OPTIONS)(function)
