"""A year of trawling and recovery on the seabed, for a block of replicates."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from spatialsim.arrays import FloatArray, IntArray
from spatialsim.engine.kernels.compiling import FINGERPRINT, entry_point
from spatialsim.engine.kernels.exponentials import decay
from spatialsim.engine.kernels.lanes import add, load, maximum, multiply_add, store, where_above

_NO_GROWTH = 1e-8  # nearer to 0, (exp(g) - 1) / g is 1 within the rounding of that formula


class PatchArrays(NamedTuple):
    """The patches lie in the order of their cells. An *entry* is one métier that can sweep one patch."""

    first_patch: IntArray  # [cell + 1]
    area_km2: FloatArray  # [patch]
    first_entry: IntArray  # [patch + 1]
    metier: IntArray  # [entry]
    per_km2: FloatArray  # [entry]: the patch's swept-area ratio for each km² that the métier sweeps in the cell


class Benthos(NamedTuple):
    class_shares: FloatArray  # [class]
    recovery: FloatArray  # [patch, class]: r
    regrowth: FloatArray  # [patch, class]: exp(r)
    recolonisation: float
    low_impact_state: float


class Gears(NamedTuple):
    swept_km2_per_day: FloatArray  # [métier]
    depletion: FloatArray  # [métier]


def _compile(fingerprint: int) -> Callable[..., int]:
    @entry_point
    def trawl_year(
        patches: PatchArrays, benthos: Benthos, gears: Gears, days: np.ndarray, biomass: np.ndarray, sums: np.ndarray
    ) -> int:
        """Advance `biomass` [patch, class] under the fishing `days` [métier, cell], by `biology.benthos`.

        `sums` [4, cell] gains the patches' areas times: the swept-area ratio, the state, the share unfished, and
        whether the impact is low. These three arrays have lanes.
        """
        for cell in range(patches.first_patch.shape[0] - 1):
            for patch in range(patches.first_patch[cell], patches.first_patch[cell + 1]):
                passes = depletion = state = 0.0
                for entry in range(patches.first_entry[patch], patches.first_entry[patch + 1]):
                    metier = patches.metier[entry]
                    own = load(days, (metier, cell))
                    per_day = load(patches.per_km2, (entry,)) * load(gears.swept_km2_per_day, (metier,))
                    passes = multiply_add(own, per_day, passes)
                    depletion = multiply_add(own, per_day * load(gears.depletion, (metier,)), depletion)
                surviving = decay(depletion)[0]
                for group in range(benthos.class_shares.shape[0]):
                    recovery = load(benthos.recovery, (patch, group))
                    growth, factor = recovery - depletion, surviving * load(benthos.regrowth, (patch, group))
                    settled = growth * (1.0 / recovery)
                    least = where_above(settled, benthos.recolonisation, benthos.recolonisation, settled)
                    start, square = maximum(load(biomass, (patch, group)), least), growth * growth
                    excess = where_above(square, _NO_GROWTH**2, factor - 1.0, 1.0)
                    growth = where_above(square, _NO_GROWTH**2, growth, 1.0)
                    end = start * factor * growth / multiply_add(start * recovery, excess, growth)
                    store(biomass, (patch, group), end)
                    state = multiply_add(end, load(benthos.class_shares, (group,)), state)
                area_km2 = load(patches.area_km2, (patch,))
                add(sums, (0, cell), area_km2 * passes)
                add(sums, (1, cell), area_km2 * state)
                add(sums, (2, cell), area_km2 * maximum(1.0 - passes, 0.0))
                add(sums, (3, cell), where_above(state, benthos.low_impact_state, area_km2, 0.0))
        return fingerprint

    return trawl_year


trawl_year = _compile(FINGERPRINT)
