"""Factors on the fleets' preferences that give every draw the effort maps of the central values.

A preference is fitted with one profit scale, crowding and map of the fish. With others it must be fitted again.
"""

import numpy as np
from scipy.spatial import KDTree

from spatialsim.arrays import FloatArray, ratio
from spatialsim.engine.building.fleets import preference_file
from spatialsim.engine.building.model import Model
from spatialsim.engine.fishing_year import FishedYear
from spatialsim.fleets.choice import interference
from spatialsim.space.centres import centres
from spatialsim.space.geodesy import in_space_km

_LEAST_SHARE = 0.01  # of the mean fished cell's days; smaller shares are not told apart
_LEFT_BY_CROWDING = 0.75  # the usual percent more catch for 1% more days
_LONGEST_STEP = 2.0  # in logarithms


def effort_shares(year: FishedYear) -> FloatArray:
    """[métier, cell, draw], from a pass of the spin-up."""
    days = np.stack([maps.effort_days for maps in year.outputs.maps], axis=-1)
    return ratio(days, days.sum(axis=1, keepdims=True))


def exposure_on_map(model: Model, year: FishedYear, target: FloatArray) -> FloatArray:
    """[métier, class, draw]: the factor on the catch of a local biomass stock once effort is back on the `target` map.

    A fleet can move most of its days to such a stock. If catchability made up for that too, the two would overshoot.
    """
    stocks, metiers = model.stocks, model.fleets[year.plan.year].metiers
    is_local = (stocks.arrays.biomass_index >= 0) & ~stocks.habitat.all(axis=1)
    density = stocks.habitat[is_local] / stocks.arrays.area_km2
    factors = np.ones((len(metiers), len(is_local), len(year.outputs.maps)))
    factors[:, is_local] = ratio(density @ target, density @ effort_shares(year), 1.0) ** _LEFT_BY_CROWDING
    return np.where([[[bool(preference_file(metier.settings))]] for metier in metiers], factors, 1)


class MapTuner:
    def __init__(self, baseline: Model, year: FishedYear) -> None:
        """A cell that a fleet did not fish in that `year` takes the factor of the nearest that it did."""
        is_fished = effort_shares(year)[..., 0] > 0
        choice, days = baseline.fleets[year.plan.year].choice, year.outputs.maps[0].effort_days
        room_km2 = choice.preference.mean(axis=0) * baseline.sea.area_km2
        crowded = days * (1 - interference(days * choice.interference[:, None], room_km2) + 1e-9)
        self._crowded = ratio(crowded, crowded.sum(axis=1, keepdims=True))[..., None]
        self._least = _LEAST_SHARE / np.maximum(is_fished.sum(axis=1), 1)[:, None, None]
        self._source = np.zeros((*is_fished.shape, 1), int)
        points = in_space_km(centres(baseline.sea.cells.geometry.to_numpy()).T)
        for fleet in np.flatnonzero(is_fished.any(axis=1)):
            fished = np.flatnonzero(is_fished[fleet])
            self._source[fleet, :, 0] = fished[KDTree(points[fished]).query(points)[1]]

    def improved(self, factors: FloatArray, shares: FloatArray, target: FloatArray) -> FloatArray:
        """One proportional step. The mean factor on the crowded grounds stays 1, so that the crowding is the draw's."""
        step = np.clip(np.log((target + self._least) / (shares + self._least)), -_LONGEST_STEP, _LONGEST_STEP)
        step = np.take_along_axis(step - (step * self._crowded).sum(axis=1, keepdims=True), self._source, axis=1)
        return factors * np.exp(step)
