"""The choice of grounds of the fleets that have a map: what is assumed of it, and what the map tells."""

import numpy as np
from scipy.special import softmax

from spatialsim.arrays import FloatArray
from spatialsim.workflows.condition.base_year import BaseYear, BaseYearRunner
from spatialsim.workflows.condition.draft import Draft, estimated
from spatialsim.workflows.condition.fleets.lattice import Lattice
from spatialsim.workflows.condition.fleets.preference import ELASTICITY, Preference
from spatialsim.workflows.condition.observations import Observations

_PROFIT_SCALE = 0.13
CROWDING_REASON = (
    f"1% more days lower the catch rate by {ELASTICITY}%. That is about half of what Poos and Rijnsdorp (2007) saw in "
    "the first week of a closure, when many skippers did not know the open grounds"
)
PROFIT_SCALE_REASON = (
    f"{_PROFIT_SCALE:.0%} of what the owner keeps of a day's revenue. One year's map cannot tell it, but catch rates "
    "differ little between a fleet's grounds (Rijnsdorp et al. 2000), so it is small"
)

#: A fit starts with skippers who care little for profit, and sharpens their choice by this factor in each step.
_FIRST_SCALE, _SHARPENING = 10.0, 0.75
_WITHOUT_REVENUE = 1e6  # a profit scale at which costs do not move the fleet
_PORT_RANGE_KM = 100.0  # a ground's trips from a port fall by a factor e with each such distance
_SMALLEST_PORT = 0.04  # of a fleet's days; smaller ports are left out


def start_choice(draft: Draft, fleet: str, observed: Observations, revenue_per_day: float) -> bool:
    """Returns whether the fleet's preference is to be fitted. An ideal free fleet is too fickle for that."""
    at, key = ("fleets", fleet), ("fleets", fleet, "choice")
    if draft.get(*at, "outside_grid"):
        draft.settle((*at, "background"), True, "assumed: only its catch is simulated")
        draft.settle((*key, "model"), "fixed", "assumed: the catch outside the grid gives all the fish one F")
        return False
    is_named, files = not draft.get(*at, "background"), _files(fleet, observed)
    is_stated = (
        draft.states(*key, "map") or draft.states(*key, "preference") or draft.get(*key, "model") == "ideal-free"
    )
    is_mapped = bool(files) and observed.fits_preferences and not is_stated
    if draft.states(*key, "map"):
        draft.settle((*key, "model"), "fixed", "assumed: the fleet keeps to the stated map")
    elif is_mapped:
        draft.settle((*key, "model"), "logit", "assumed: skippers follow expected profit, imperfectly")
    else:
        draft.settle((*key, "model"), "proportional", "assumed: effort follows the value of the fish")

    ports = observed.guesses.get("fleets", {}).get(fleet, {}).get("ports")
    ports = ports or dict.fromkeys(draft.get("ports", default={}) if is_named else (), 1.0)
    if draft.states(*at, "ports"):
        ports = draft.get(*at, "ports")
    elif is_mapped and len(ports) > 1:
        draft.start((*at, "ports"), ports, estimated(f"the ports nearest to the grounds in {files}"))
    elif ports:
        draft.settle((*at, "ports"), ports, "assumed: as many vessels in each port, as no map is fitted")
    elif is_named:
        draft.leave((*at, "ports"), "assumed: none, as the recipe has no [ports]; so travel is free")

    if draft.get(*key, "model") == "logit":
        why = "assumed: half of the effort reconsiders each year; one year's map cannot tell"
        draft.settle((*key, "inertia"), 0.5, why)
        scale = (*key, "profit_scale_per_day")
        if is_mapped:
            draft.start(scale, _FIRST_SCALE * revenue_per_day, f"assumed: {PROFIT_SCALE_REASON}")
            draft.settle((*key, "sees_crowding"), True, "assumed: skippers see where the others fish within a season")
        else:
            draft.settle(scale, revenue_per_day, "assumed: a day's revenue from these stocks, as no map is fitted")
    if is_mapped:
        if draft.get(*key, "sees_crowding", default=True):  # last year's crowding would swing the fleet to and fro
            draft.start((*key, "crowding_days_per_km2"), 1.0, f"assumed: {CROWDING_REASON}")
        draft.settle((*at, "other_revenue_crowded"), True, "assumed: crowding lowers the catch of all species alike")
        if ports:
            draft.settle((*at, "days_include_steaming"), True, "assumed: the fleet's days are days at sea")
    return is_mapped


class ChoiceFit:
    """Adjusts the draft's open settings in place, and gives the runner the fleets' preferences."""

    def __init__(self, draft: Draft, observed: Observations, fleets: list[str], runner: BaseYearRunner) -> None:
        self._draft, self._observed, self._sea, self.preferences = draft, observed, runner.sea, dict[str, Preference]()
        self._scale, self._last_scale = _FIRST_SCALE, observed.profit_scale or _PROFIT_SCALE
        if fleets:
            lattice, is_open = Lattice(runner.sea, observed.seabed), runner.open_cells()
            self.preferences = {name: Preference(name, lattice, observed, is_open[name]) for name in fleets}
        self._share(runner)

    @property
    def is_sharp(self) -> bool:
        return self._scale == self._last_scale or not self.preferences

    def improve(self, year: BaseYear, runner: BaseYearRunner) -> None:
        self._scale = max(min(_SHARPENING * self._scale, 2), self._last_scale)
        for name, days in zip(year.scenario.fleets, year.maps.effort_days, strict=True):
            choice, figures = self._draft.open.get("fleets", {}).get(name, {}).get("choice", {}), year.fleets.loc[name]
            if not days.any():
                continue
            if "profit_scale_per_day" in choice:
                kept = figures["revenue"] - figures["crew_costs"] - figures["auction_costs"]
                choice["profit_scale_per_day"] = float(self._scale * kept / days.sum()) or _WITHOUT_REVENUE
            if name in self.preferences:
                crowding = self.preferences[name].improve(year)
                if "crowding_days_per_km2" in choice:
                    choice["crowding_days_per_km2"] = crowding
        self._share(runner)

    def fit_ports(self, year: BaseYear) -> None:
        """Each ground's days are credited to the ports, by their first shares and by how near they are."""
        for name, days in zip(year.scenario.fleets, year.maps.effort_days, strict=True):
            if ports := self._draft.open.get("fleets", {}).get(name, {}).get("ports"):
                km = np.array([self._sea.port_distance_km(year.scenario, port) for port in ports])
                shares: FloatArray = softmax(np.log([*ports.values()])[:, None] - km / _PORT_RANGE_KM, axis=0) @ days
                shares *= shares >= min(_SMALLEST_PORT * shares.sum(), shares.max())
                found = sorted(
                    zip(ports, (shares / shares.sum()).round(2).tolist(), strict=True), key=lambda it: -it[1]
                )
                self._draft.open["fleets"][name]["ports"] = {port: share for port, share in found if share}

    def finish(self, runner: BaseYearRunner) -> dict[str, tuple[str, str]]:
        """Each fleet's table as text, and its source."""
        how = "a smooth surface that gives the maps in {}; closed water takes the values of like water"
        tables = {
            name: (preference.finish(), estimated(how.format(_files(name, self._observed))))
            for name, preference in self.preferences.items()
        }
        self._share(runner)
        return tables

    def _share(self, runner: BaseYearRunner) -> None:
        runner.preferences.update({name: preference.by_cell for name, preference in self.preferences.items()})


def _files(fleet: str, observed: Observations) -> str:
    return " and ".join(dict.fromkeys(target.file for target in observed.maps if fleet in target.fleets))
