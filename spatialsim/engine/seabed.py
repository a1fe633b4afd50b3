"""The seabed under the fishing of a batch of replicates, year after year. It has no effect on the fishery."""

from collections.abc import Mapping, Sequence
from functools import cache, partial

import numpy as np
from scipy import sparse

from spatialsim.arrays import BoolArray, FloatArray, ratio
from spatialsim.biology.benthos import CLASS_SHARES, LOW_IMPACT_STATE, equilibrium_biomass, recovery_rate
from spatialsim.engine.annual import Figures
from spatialsim.engine.building.model import Model
from spatialsim.engine.building.patches import Patches, patches_of
from spatialsim.engine.ensemble import Ensemble, Mapper
from spatialsim.engine.kernels.benthos import Benthos, Gears, trawl_year
from spatialsim.engine.kernels.lanes import as_items, lane_zeros
from spatialsim.engine.new_closures import NEVER, new_closures
from spatialsim.scenario.seabed import WHOLE_SEABED, inside_and_outside

#: The axes of its figures. The last two are kept only as means over the replicates.
BY_ZONE, STATE_BY_CELL, BY_GEAR = ("zone",), ("cell",), ("gear", "cell")

#: The cells of each, by name.
Zones = Mapping[str, BoolArray]

_MEANS = ("swept_area_ratio", "relative_benthic_state", "share_unfished", "share_low_impact")  # as the kernel sums them


def seabed_zones(models: Sequence[Model]) -> Zones:
    """The whole grid, its zones, and the inside and outside of each alternative's new closures."""
    sea = models[0].sea
    zones = {WHOLE_SEABED: np.ones(len(sea.cells), bool)}
    zones |= {name: sea.in_zone(sea.zones[name].zone) for name in sorted(sea.zones.keys() - zones.keys())}
    for model in models[1:]:
        if closed := [closure.first_year < NEVER for closure in new_closures(models[0], model).values()]:
            inside = np.any(closed, axis=0)
            zones |= zip(inside_and_outside(model.scenario.name), (inside, ~inside), strict=True)
    return zones


class Seabed:
    """It starts at the equilibrium under `last_days` [draw, métier, cell, 1], those of the spin-up's last year."""

    def __init__(self, ensemble: Ensemble, last_days: FloatArray, count: int, zones: Zones, mapper: Mapper) -> None:
        model, lanes = ensemble.model, ensemble.state.numbers.shape[-1]
        self._ensemble, self._mapper, self._patches = ensemble, mapper, patches_of(model)
        self._counted = ensemble.in_blocks(np.arange(ensemble.size) < count)
        self._zones = sparse.csr_array(np.array(list(zones.values()), float))
        benthos_of = cache(partial(_benthos, self._patches))  # draws with the same recovery share their arrays
        drawn = [settings for draw in model.each_draw if (settings := draw.scenario.seabed)]
        self._benthos = [benthos_of(own.recovery_constant, own.recolonisation) for own in drawn]
        self._arrays = self._patches.arrays
        self._biomass = lane_zeros(len(self._counted), *self._patches.longevity_years.shape, lanes)
        per_km2 = self._patches.per_km2.tocoo()
        for index, (draw, benthos) in enumerate(zip(model.each_draw, self._benthos, strict=True)):
            per_day = np.prod(_gears(draw, model.scenario.base_year - 1), axis=0)
            days = last_days[index, per_km2.col, self._patches.cell[per_km2.row], 0]
            depletion = np.bincount(per_km2.row, per_km2.data * per_day[per_km2.col] * days, per_km2.shape[0])
            settled = equilibrium_biomass(benthos.recovery, depletion.astype(float)[:, None])
            self._biomass[index :: len(self._benthos)] = settled[..., None]

    def trawl(self, year: int, days: FloatArray) -> Figures:
        """The year's swept area, and the state at its end, from the fishing `days` [block, métier, cell, lane]."""
        ensemble, patches = self._ensemble, self._patches
        gears = [_gears(draw, year) for draw in ensemble.model.each_draw]
        sums = lane_zeros(len(days), len(_MEANS), *days.shape[2:])

        def trawl_block(block: int) -> None:
            draw, own = block % len(gears), (as_items(each[block]) for each in (days, self._biomass, sums))
            trawl_year(self._arrays, self._benthos[draw], gears[draw], *own)

        list(self._mapper(trawl_block, range(len(days))))
        area_km2, in_zones = self._zones @ patches.cell_km2, [self._zones @ own for own in ensemble.by_replicate(sums)]
        by_zone = {name: ratio(own, area_km2[:, None], np.nan) for name, own in zip(_MEANS, in_zones, strict=True)}
        state = ratio(np.einsum("bcl,bl->c", sums[:, 1], self._counted), patches.cell_km2, np.nan)
        return {
            BY_ZONE: by_zone | {"unfished_equivalent_km2": in_zones[1]},
            STATE_BY_CELL: {"relative_benthic_state": state[:, None]},
            BY_GEAR: {"swept_km2": self._swept_km2(year, days, gears[0])[..., None]},
        }

    def _swept_km2(self, year: int, days: FloatArray, gears: Gears) -> FloatArray:
        """[gear, cell], summed over the replicates. The gears are those of `seabed.depletion`."""
        model, summed = self._ensemble.model, np.einsum("bmcl,bl->mc", days, self._counted)
        assert model.scenario.seabed
        labels = [model.scenario.seabed.counted_as(metier.settings.gear) for metier in model.fleets[year].metiers]
        uses = np.array([[label == gear for label in labels] for gear in model.scenario.seabed.depletion])
        return np.einsum("gm,mc->gc", uses * gears.swept_km2_per_day, summed * self._patches.counted_share)


def _benthos(patches: Patches, recovery_constant: float, recolonisation: float) -> Benthos:
    recovery = recovery_rate(patches.longevity_years, recovery_constant)
    return Benthos(CLASS_SHARES, recovery, np.exp(recovery), recolonisation, LOW_IMPACT_STATE)


def _gears(model: Model, year: int) -> Gears:
    assert model.scenario.seabed
    metiers, settings = [metier.settings for metier in model.fleets[year].metiers], model.scenario.seabed
    return Gears(
        np.array([each.swept_km2_per_day * (not each.outside_grid) for each in metiers]),
        np.array([settings.depletion.get(settings.counted_as(each.gear), 0.0) for each in metiers]),
    )
