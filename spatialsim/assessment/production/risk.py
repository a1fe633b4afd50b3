"""What steady catches would do to the stocks that a fit finds plausible."""

from collections.abc import Iterator, Sequence

import numpy as np

from spatialsim.assessment.production.fit import StockDraws
from spatialsim.assessment.production.state_space import next_biomass

HORIZONS = (1, 3, 5, 10)  # years of fishing
HIGHEST_HARVEST = 1.0  # a year's catch is at most this share of the biomass of 1 January
COLLAPSE = 0.1  # of Bmsy
_FUTURES = 10  # for each draw


def risk_rows(
    draws: StockDraws, catches: Sequence[float], b_lim: float, first_year: int, random: np.random.Generator
) -> Iterator[dict[str, float]]:
    """The stock on 1 January after each horizon. Every option has the same luck."""
    luck = random.standard_normal((max(HORIZONS), _FUTURES, len(draws.r)))
    for catch in catches:
        biomass, short = draws.biomass[-1] * np.ones_like(luck[0]), np.zeros(luck[0].shape, bool)
        for years, own_luck in enumerate(luck, start=1):
            taken = np.minimum(catch, HIGHEST_HARVEST * biomass)
            short |= taken < catch
            overfished = taken > draws.r / 2 * biomass
            biomass = next_biomass(biomass, draws.r, draws.capacity, taken, draws.process_sd, own_luck)
            if years in HORIZONS:
                relative = 2 * biomass / draws.capacity
                yield {
                    "catch": catch,
                    "year": first_year + years,
                    "biomass": float(np.median(biomass)),
                    "b_over_b_msy": float(np.median(relative)),
                    "chance_below_b_msy": float((relative < 1).mean()),
                    "chance_below_b_lim": float((biomass < b_lim).mean()),
                    "chance_of_collapse": float((relative < COLLAPSE).mean()),
                    "chance_above_f_msy": float((overfished | (taken < catch)).mean()),
                    "chance_catch_not_taken": float(short.mean()),
                }
