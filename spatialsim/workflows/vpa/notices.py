"""Warnings on the input, with the place that they are about, and kept for the report."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from spatialsim.errors import InputWarning, located


@contextmanager
def noted(prefix: str = "") -> Iterator[list[str]]:
    """Collect the InputWarnings of the block in a list. They are also issued when it ends, even after an error."""
    notices: list[str] = []
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", InputWarning)
            yield notices
    finally:
        notices += dict.fromkeys(str(each.message) for each in caught if each.category is InputWarning)
        for each in caught:
            warnings.warn(f"{prefix}{each.message}", each.category, stacklevel=2)


@contextmanager
def about(place: str) -> Iterator[None]:
    """Put `place` before each error and warning that arises inside."""
    with noted(f"{place}: "), located(place):
        yield
