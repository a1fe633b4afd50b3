"""Kernels that factor the implicit step of biology.movement, and take it.

The step is a symmetric matrix, factored as L D Lᵀ. Every class and step has the same pattern of terms, so sixteen
matrices are factored at once. The sweeps take four rows at a time, which share each load. Nothing is ever
subtracted: numbers stay non-negative, and exact to rounding however small a cell is.
"""

from collections.abc import Callable

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.engine.kernels.compiling import FINGERPRINT, entry_point
from spatialsim.engine.kernels.lanes import add, any_above, kernel, load, multiply_add, prefetch, store
from spatialsim.engine.kernels.layout import PANEL, MovementArrays, Pattern, Scratch, State, YearInputs


def _compile(fingerprint: int) -> Callable[..., int]:
    @entry_point
    def factorise(pattern: Pattern, weight: np.ndarray, excess: np.ndarray, pivot: np.ndarray, work: np.ndarray) -> int:
        """From the exchanges [term] and the habitat [row], in place, to -L; D goes in `pivot`. `work` [row] is zero.

        A pivot is what its row exchanges with later rows, plus the excess that has come down to it.
        """
        for row in range(len(pivot)):
            first, last, held = pattern.first_later[row], pattern.first_later[row + 1], load(excess, (row,))
            for term in range(pattern.first_earlier[row], pattern.first_earlier[row + 1]):
                earlier, place = pattern.earlier[term], pattern.place[term]
                held = multiply_add(load(weight, (place,)), load(excess, (earlier,)), held)
                exchange = load(weight, (place,)) * load(pivot, (earlier,))
                for below in range(place + 1, pattern.first_later[earlier + 1]):
                    at = (pattern.later[below],)
                    store(work, at, multiply_add(exchange, load(weight, (below,)), load(work, at)))
            store(excess, (row,), held)
            for term in range(first, last):
                add(weight, (term,), load(work, (pattern.later[term],)))
                store(work, (pattern.later[term],), 0.0)
                held += load(weight, (term,))
            store(pivot, (row,), held)
            for term in range(first, last):
                store(weight, (term,), load(weight, (term,)) / held)
        return fingerprint

    return factorise


factorise = _compile(FINGERPRINT)


@kernel
def move(step: int, movement: MovementArrays, state: State, inputs: YearInputs, scratch: Scratch) -> None:
    """A cohort that grows between two levels moves partly as each of them does."""
    numbers, mix, work, arrived, cell_of = (
        state.numbers,
        inputs.growth_mix,
        scratch.moving,
        scratch.arrived,
        movement.cell,
    )
    levels = mix.shape[1]
    for age in range(numbers.shape[1]):
        moves = False
        for level in range(levels):
            factor, share = movement.factor[step, age, level], load(mix, (age, level))
            if factor < 0 or not any_above(share, 0.0):
                continue
            for row in range(len(cell_of)):
                store(work, (row,), load(numbers, (cell_of[row], age)) * share)
            for row in range(len(cell_of), len(work)):
                store(work, (row,), 0.0)
            _sweep_forward(movement, movement.weight[factor], work)
            _sweep_back(movement, movement.weight[factor], movement.scale[factor], work, numbers, age + 1)
            for row in range(len(cell_of)):
                moved = load(work, (row,)) * load(movement.habitat, (factor, row))
                if levels == 1:
                    store(numbers, (cell_of[row], age), moved)
                else:
                    store(arrived, (row,), moved + load(arrived, (row,)) if moves else moved)
            moves = levels > 1
        for row in range(len(cell_of) * moves):
            store(numbers, (cell_of[row], age), load(arrived, (row,)))


@kernel
def _sweep_forward(movement: MovementArrays, weight: FloatArray, work: FloatArray) -> None:
    """Each panel settles its own four rows, and adds them to the later rows that it is tied to."""
    first_tie, tied = movement.first_tie, movement.tied
    for panel in range(len(first_tie) - 1):
        row, own = PANEL * panel, first_tie[panel]
        a = load(work, (row,))
        b = multiply_add(a, load(weight, (own, 0)), load(work, (row + 1,)))
        c = multiply_add(a, load(weight, (own + 1, 0)), load(work, (row + 2,)))
        c = multiply_add(b, load(weight, (own + 1, 1)), c)
        d = multiply_add(a, load(weight, (own + 2, 0)), load(work, (row + 3,)))
        d = multiply_add(c, load(weight, (own + 2, 2)), multiply_add(b, load(weight, (own + 2, 1)), d))
        store(work, (row + 1,), b)
        store(work, (row + 2,), c)
        store(work, (row + 3,), d)
        for tie in range(own + PANEL - 1, first_tie[panel + 1]):
            at = (tied[np.uint64(tie)],)
            later = multiply_add(b, load(weight, (tie, 1)), multiply_add(a, load(weight, (tie, 0)), load(work, at)))
            store(work, at, multiply_add(d, load(weight, (tie, 3)), multiply_add(c, load(weight, (tie, 2)), later)))


@kernel
def _sweep_back(
    movement: MovementArrays, weight: FloatArray, scale: FloatArray, work: FloatArray, numbers: FloatArray, coming: int
) -> None:
    """Each panel gathers from the later rows, and then settles its own. Meanwhile the `coming` class is fetched."""
    first_tie, tied = movement.first_tie, movement.tied
    for panel in range(len(first_tie) - 2, -1, -1):
        row, own = PANEL * panel, first_tie[panel]
        for cell in range(row, row + PANEL):
            prefetch(numbers, (cell, coming))
        a, b = load(work, (row,)) * load(scale, (row,)), load(work, (row + 1,)) * load(scale, (row + 1,))
        c, d = load(work, (row + 2,)) * load(scale, (row + 2,)), load(work, (row + 3,)) * load(scale, (row + 3,))
        for tie in range(first_tie[panel + 1] - 1, own + PANEL - 2, -1):
            later = load(work, (tied[np.uint64(tie)],))
            a, b = multiply_add(later, load(weight, (tie, 0)), a), multiply_add(later, load(weight, (tie, 1)), b)
            c, d = multiply_add(later, load(weight, (tie, 2)), c), multiply_add(later, load(weight, (tie, 3)), d)
        c = multiply_add(d, load(weight, (own + 2, 2)), c)
        b = multiply_add(c, load(weight, (own + 1, 1)), multiply_add(d, load(weight, (own + 2, 1)), b))
        a = multiply_add(c, load(weight, (own + 1, 0)), multiply_add(d, load(weight, (own + 2, 0)), a))
        store(work, (row,), multiply_add(b, load(weight, (own, 0)), a))
        store(work, (row + 1,), b)
        store(work, (row + 2,), c)
        store(work, (row + 3,), d)
