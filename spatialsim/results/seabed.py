"""The seabed's variables and tables."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from spatialsim.arrays import quantiles, ratio
from spatialsim.engine.building.patches import patches_of
from spatialsim.engine.seabed import BY_GEAR, BY_ZONE, STATE_BY_CELL
from spatialsim.engine.simulate import Outcome
from spatialsim.scenario.seabed import inside_and_outside

STATE, EQUIVALENT = "relative_benthic_state", "unfished_equivalent_km2"
#: By scenario, replicate, year and zone.
OF_SEABED = ["swept_area_ratio", STATE, "share_unfished", "share_low_impact", EQUIVALENT]
#: The columns of the two tables, after their keys.
SEABED_COLUMNS = {
    "seabed": [*OF_SEABED, f"{STATE}_p05", f"{STATE}_p95", "seabed_km2"],
    "swept_area": ["swept_area_ratio", "swept_km2"],
}


def seabed_dataset(outcomes: Sequence[Outcome]) -> xr.Dataset:
    """Nothing if no scenario has any seabed. One that has none is NaN, and so is deep water."""
    parts = {index: _labelled(outcome) for index, outcome in enumerate(outcomes) if BY_ZONE in outcome.figures}
    if not any(part["seabed_km2"].any() for part in parts.values()):
        return xr.Dataset()
    # A netCDF file cannot hold an empty axis, so if nothing sweeps the seabed there is one gear that does not.
    swept = [part["cell_swept_area_ratio"].sum(["year", "cell"]).to_series() for part in parts.values()]
    gears = list(dict.fromkeys(gear for own in swept for gear in own.index[own > 0])) or list(swept[0].index[:1])
    parts = {index: part.reindex(gear=gears, fill_value=0) for index, part in parts.items()}
    missing = np.nan * next(iter(parts.values()))
    return xr.concat([parts.get(index, missing) for index in range(len(outcomes))], "scenario", data_vars="all")


def _labelled(outcome: Outcome) -> xr.Dataset:
    settings, cell_km2 = outcome.model.scenario.seabed, patches_of(outcome.model).cell_km2
    assert settings
    zones, swept_km2 = np.array(list(outcome.zones.values()), float), outcome.means[BY_GEAR]["swept_km2"]
    zone_km2, swept_in_zones = np.einsum("zc,c->z", zones, cell_km2), np.einsum("zc,ygc->yzg", zones, swept_km2)
    variables = {name: (("replicate", "year", "zone"), values) for name, values in outcome.figures[BY_ZONE].items()}
    return xr.Dataset(
        {
            **variables,
            "seabed_km2": ("zone", zone_km2),
            "gear_swept_area_ratio": (("year", "zone", "gear"), ratio(swept_in_zones, zone_km2[:, None], np.nan)),
            "cell_swept_area_ratio": (("year", "gear", "cell"), ratio(swept_km2, cell_km2, np.nan)),
            f"cell_{STATE}": (("year", "cell"), outcome.means[STATE_BY_CELL][STATE]),
        },
        {"zone": list(outcome.zones), "gear": list(settings.depletion)},
    )


def closure_sides(data: xr.Dataset) -> dict[str, str]:
    """The zones that are the inside or the outside of an alternative's new closures, each with that alternative."""
    sides = {side: name for name in data["scenario"].to_numpy().tolist() for side in inside_and_outside(name)}
    return {zone: sides[zone] for zone in data.indexes.get("zone", ()) if zone in sides}


def seabed_values(data: xr.Dataset, table: str) -> xr.Dataset:
    """Means over the replicates, for the whole area and the scenarios' own zones."""
    data = data.drop_sel(zone=list(closure_sides(data)))
    if table == "swept_area":
        by_gear = data["gear_swept_area_ratio"]
        return xr.Dataset({"swept_area_ratio": by_gear, "swept_km2": by_gear * data["seabed_km2"]})
    means = data[OF_SEABED].mean("replicate", skipna=False)
    ends = quantiles(data[STATE].to_numpy(), [0.05, 0.95], data[STATE].dims.index("replicate"))
    bounds = {f"{STATE}_{end}": (means[STATE].dims, own) for end, own in zip(("p05", "p95"), ends, strict=True)}
    return means.assign(bounds).assign(seabed_km2=data["seabed_km2"])
