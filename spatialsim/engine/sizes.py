"""How many replicates are held at a time."""

from spatialsim.engine.building.model import Model
from spatialsim.engine.kernels.lanes import LANES

_MOST_BLOCKS = 8
_BATCH_BYTES = 256e6


def batch_size(model: Model) -> int:
    """Enough blocks that the year loop's Python is a small part of the work, if their state fits."""
    classes, periods = len(model.stocks.numbers), len(model.closures.first_month)
    block_bytes = 8 * LANES * (classes + periods * len(model.groups.ports)) * len(model.stocks.arrays.area_km2)
    return LANES * int(min(max(_BATCH_BYTES // block_bytes, 1), _MOST_BLOCKS))


def batches_abreast(model: Model, threads: int) -> int:
    """Enough to give every thread a block, and one more to be in Python meanwhile."""
    blocks = batch_size(model) // LANES
    return 1 if threads == 1 else -(-threads // blocks) + (blocks > 1)
