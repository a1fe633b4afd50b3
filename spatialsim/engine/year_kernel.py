"""The one compiled entry point: a year for a block of replicates."""

import hashlib
from collections.abc import Callable
from pathlib import Path

from numba import njit

from spatialsim.engine.choice_kernels import choose
from spatialsim.engine.layout import (
    CatchArrays,
    ChoiceArrays,
    Maps,
    MovementArrays,
    Orders,
    Scratch,
    State,
    StockArrays,
    Tally,
)
from spatialsim.engine.stock_kernels import fish, grow_older, move, settle


def _compile() -> Callable[..., int]:
    # Numba's cache notices edits to this file only, but it also keys on what a function closes over.
    folder = Path(__file__).parent
    sources = [folder / "lanes.py", folder / "layout.py", *sorted(folder.glob("*_kernels.py"))]
    fingerprint = int.from_bytes(hashlib.sha256(b"".join(map(Path.read_bytes, sources))).digest()[:7])

    def advance_year(
        stocks: StockArrays,
        movement: MovementArrays,
        catch: CatchArrays,
        choice: ChoiceArrays,
        state: State,
        orders: Orders,
        tally: Tally,
        maps: Maps,
        scratch: Scratch,
    ) -> int:
        """Advance `state`, and add the year to `tally` and `maps`."""
        settle(stocks, state, orders, maps)
        for step in range(choice.season.shape[0]):
            move(step, movement, state)
            choose(step, stocks, catch, choice, state, orders, tally, scratch)
            fish(step, stocks, catch, choice, state, orders, tally, maps, scratch)
        grow_older(stocks, state)
        return fingerprint

    try:
        return njit(nogil=True, cache=True)(advance_year)
    except RuntimeError:  # neither the package nor the user's cache folder can be written
        return njit(nogil=True)(advance_year)


advance_year = _compile()
