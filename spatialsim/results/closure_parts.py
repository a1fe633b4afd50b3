"""What the baseline fishes in the new closures, along the dataset's axis `closure_part`.

A part is one métier from one port, in those cells of one closure that close in the same year.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import xarray as xr

from spatialsim.arrays import FloatArray
from spatialsim.engine.building.fleets import NO_PORT
from spatialsim.engine.building.model import Model
from spatialsim.engine.new_closures import NEVER, NewClosure, new_closures
from spatialsim.engine.simulate import Outcome
from spatialsim.engine.takings import BY_GROUND, BY_REGION
from spatialsim.fleets.displacement import crowding_percent, extra_km, gained_share


def closure_parts(outcomes: Sequence[Outcome], stocks: list[str]) -> xr.Dataset:
    """Nothing without a new closure. The baseline comes first."""
    parts = [part for outcome in outcomes[1:] for part in _parts(outcomes[0], outcome)]
    if not parts:
        return xr.Dataset()
    axes = {name: ("closure_part", "stock")[: values.ndim] for name, values in parts[0].items()}
    joined = {f"part_{name}": (axes[name], np.concatenate([part[name] for part in parts])) for name in axes}
    data = xr.Dataset(joined, {"stock": list(outcomes[0].model.scenario.stocks)}).reindex(stock=stocks)
    return data.set_coords([f"part_{key}" for key in ("scenario", "closure", "year", "fleet", "port")])


def _parts(baseline: Outcome, outcome: Outcome) -> Iterator[dict[str, np.ndarray]]:
    """Arrays [group, ...]. What several closures close is displaced by the earliest, and then by the first listed."""
    assert baseline.watch
    closures, region = new_closures(baseline.model, outcome.model), baseline.watch.region
    fleets, _, ports = np.array(_groups(baseline.model), object).T
    moves = {name: _moves(baseline, outcome, closure) for name, closure in closures.items()}
    is_taken = np.zeros((12, len(fleets), region.max() + 1), bool)
    starts = [(year, name) for name, each in closures.items() for year in set(each.first_year.tolist()) - {NEVER}]
    for year, name in sorted(starts, key=lambda start: start[0]):
        closure, takings = closures[name], baseline.means[BY_REGION][str(year)]
        in_place = np.isin(range(is_taken.shape[-1]), region[closure.first_year == year])
        is_inside = np.isin(range(12), closure.season.months)[:, None, None] & in_place
        shut_out = closure.shuts_out[year][baseline.model.groups.metier]
        is_displaced = is_inside & shut_out[:, None] & ~is_taken
        is_taken |= is_displaced
        inside, displaced = (np.einsum("mgr,mgra->ga", where, takings) for where in (is_inside, is_displaced))
        yield {
            "scenario": np.full(len(fleets), outcome.model.scenario.name, object),
            "closure": np.full(len(fleets), name, object),
            "year": np.full(len(fleets), year),
            "fleet": fleets,
            "port": ports,
            "effort_days": inside[:, 0],
            "landings_t": inside[:, 2:],
            "revenue": inside[:, 1],
            "is_exempt": 1.0 - shut_out,
            "displaced_days": displaced[:, 0],
            "displaced_landings_t": displaced[:, 2:],
            "displaced_revenue": displaced[:, 1],
        } | {key: np.where(displaced[:, 0] > 0, values, np.nan) for key, values in moves[name].items()}


def _moves(baseline: Outcome, outcome: Outcome, closure: NewClosure) -> dict[str, FloatArray]:
    """Each [group of the baseline]. NaN where no days move."""
    groups, own_groups, area_km2 = baseline.model.groups, outcome.model.groups, baseline.model.sea.area_km2
    before, after = (each.means[BY_GROUND][str(closure.season)] for each in (baseline, outcome))
    own = {group: index for index, group in enumerate(_groups(outcome.model))}
    same = np.array([own.get(group, -1) for group in _groups(baseline.model)])
    is_moved = (same >= 0) & (closure.effort_lost < 1)
    gained = gained_share(before, after[same]) * is_moved[:, None]
    inside = before * (closure.first_year <= closure.season.year)
    farther = extra_km(inside, groups.distance_km, gained, own_groups.distance_km[same])
    densities = groups.by_metier(before)[groups.metier], own_groups.by_metier(after)[own_groups.metier[same]]
    return {
        "extra_km": np.where(np.array(groups.ports) == NO_PORT, np.nan, farther),
        "crowding_percent": crowding_percent(gained, *(days / area_km2 for days in densities)),
    }


def _groups(model: Model) -> list[tuple[str, str, str]]:
    """The fleet, the métier and the port of each."""
    metiers = (model.fleets[model.scenario.base_year].metiers[index] for index in model.groups.metier)
    return [(metier.fleet, metier.name, port) for metier, port in zip(metiers, model.groups.ports, strict=True)]
