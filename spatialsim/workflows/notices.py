"""Warnings on the input, with the place that they are about, and kept for the report."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from spatialsim.errors import InputWarning, located


@contextmanager
def noted(prefix: str = "") -> Iterator[list[str]]:
    """Collect the InputWarnings of the block in a list, even those that the user's filters hide.

    Each warning is also issued once when the block ends, even after an error.
    """
    notices: list[str] = []
    try:
        with warnings.catch_warnings(record=True, action="always", category=InputWarning) as caught:
            yield notices
    finally:
        for text, each in {str(each.message): each for each in caught or ()}.items():
            if issubclass(each.category, InputWarning):
                notices.append(text)
            warnings.warn_explicit(prefix + text, each.category, each.filename, each.lineno)


@contextmanager
def about(place: str) -> Iterator[None]:
    """Put `place` before each error and warning that arises inside."""
    with noted(f"{place}: "), located(place):
        yield
