"""Habitat that keeps the simulated fish where the real ones were seen.

Catch rates show where fish are after fishing has thinned them. Used as habitat they would count that thinning
twice, and fish that start from a nursery would lag behind them. So the habitat of the larger fish is adjusted
until the simulated catch rates have the pattern of the observed ones.
"""

import numpy as np
import pandas as pd

from spatialsim.arrays import FloatArray, ratio
from spatialsim.engine.building.sea import Sea
from spatialsim.space.surface import surface_weights

_LARGEST_LOG_FACTOR = 3.0  # where there are next to no fish, the ratio would grow without end
_KEPT = 0.95  # of the adjustment in each step, so that it stays small where more fish do not raise the landings
_LEAST_LANDINGS = 0.05  # of those around the mean tonne; where there are fewer, the survey has more to say


class HabitatAdjustment:
    def __init__(
        self,
        observed: pd.DataFrame,
        smoothing_km: float,
        sea: Sea,
        landed_cm: float,
        from_cm: float,
        response: float = 1.0,
    ) -> None:
        """`observed` is a fitted habitat table. Its maps from `from_cm` up are adjusted, all by one surface,
        and the pattern to meet is its yearly mean at the length `landed_cm`. What was observed goes as the
        habitat to the power `response`.
        """
        self._observed, self._from_cm, self._area_km2 = observed, from_cm, sea.area_km2
        self._response = response
        logs = np.log(observed.pivot_table("density", ["lon", "lat"], ["quarter", "length_cm"], sort=False))
        weights = surface_weights(sea.samples.points, np.array(logs.index.tolist()), smoothing_km)
        fish = pd.DataFrame(sea.samples.mean(np.exp(weights @ logs.to_numpy())), columns=logs.columns)
        by_length = (fish / (sea.area_km2 @ fish)).T.groupby("length_cm").mean()
        self._wanted = np.array([np.interp(landed_cm, by_length.index, by_length[cell]) for cell in by_length])
        self._near_knot = sea.samples.mean(weights) * sea.area_km2[:, None]
        self._log_factor = pd.Series(0.0, logs.index)

    def improve(self, catch_rate: FloatArray) -> None:
        """One proportional step, from the catch rate in each cell that the present table gives."""
        held = catch_rate > 0
        wanted, got = (
            (rate * held / (rate * held @ self._area_km2)) @ self._near_knot for rate in (self._wanted, catch_rate)
        )
        step = np.log(np.divide(wanted, got, out=np.ones_like(got), where=got > 1e-9)) / self._response
        self._log_factor = (self._log_factor + step).clip(-_LARGEST_LOG_FACTOR, _LARGEST_LOG_FACTOR)

    def follow(self, observed_t: FloatArray, modelled_t: FloatArray) -> None:
        """Instead, a step toward the observed landings in each cell."""
        seen, got = (ratio(each, each.sum() * self._area_km2) @ self._near_knot for each in (observed_t, modelled_t))
        least = _LEAST_LANDINGS * np.average(seen, weights=seen + 1e-100)
        step = np.log((seen + least) / (got + least)) if least else 0
        self._log_factor = (_KEPT * (self._log_factor + step)).clip(-_LARGEST_LOG_FACTOR, _LARGEST_LOG_FACTOR)

    @property
    def table(self) -> pd.DataFrame:
        table = self._observed
        log_factor = self._log_factor[pd.MultiIndex.from_frame(table[["lon", "lat"]])].to_numpy()
        density = table["density"] ** (1 / self._response)
        return table.assign(density=density * np.exp(log_factor * (table["length_cm"] >= self._from_cm)))
