"""A fleet's settings: its size and season, and first values of what the fits adjust."""

import pandas as pd

from spatialsim.errors import no_such
from spatialsim.scenario.fleets import Ogive
from spatialsim.workflows.condition.draft import Draft, estimated
from spatialsim.workflows.condition.observations import Accounts, Observations

_DAYS_PER_VESSEL = 200.0


def settle_effort(draft: Draft, fleet: str, observed: Observations, landed_t: float) -> None:
    """A métier gets its share of the whole fleet's vessels. `landed_t` is the whole fleet's too."""
    at, siblings, share = ("fleets", fleet), draft.with_siblings(fleet), draft.shares.get(fleet, 1)
    accounts = next((observed.accounts[name] for name in siblings if name in observed.accounts), Accounts())
    vessels, each = (draft.get(*at, key) for key in ("vessels", "days_per_vessel"))
    if vessels and fleet in draft.shares:
        vessels /= share
    if counted := [name for name in siblings if name in observed.days]:
        days = sum(observed.days[name] for name in counted) / sum(draft.shares.get(name, 1) for name in counted)
        sources = [estimated(f"to give the effort of {draft.base_year} in {observed.file('days', counted[0])}")] * 2
        if not (each or accounts.days_per_vessel):
            sources[0] = f"assumed: full-time equivalents of about {_DAYS_PER_VESSEL:g} days a year"
    else:
        days = vessels * _DAYS_PER_VESSEL if vessels else landed_t
        why = f"{_DAYS_PER_VESSEL:g} days a year" if vessels else "a day for each tonne landed"
        sources = [f"assumed: nominal, as no effort is given: {why}"] * 2
    if vessels is None:
        vessels = days / each if each else max(round(days / (accounts.days_per_vessel or _DAYS_PER_VESSEL)), 1)
        draft.settle((*at, "vessels"), vessels * share, sources[0])
    if each is None and days > 366 * vessels:
        raise draft.error((*at, "vessels"), f"cannot fish the {days:,.0f} days of {observed.file('days', fleet)}")
    draft.settle((*at, "days_per_vessel"), float(days / vessels), sources[1])
    if fleet in observed.seasons:
        draft.settle(
            (*at, "season"), observed.seasons[fleet], estimated(f"as {observed.file('season', fleet)} by quarter")
        )
    else:
        draft.leave((*at, "season"), "assumed: even through the year, as no table has quarters for it")
    if draft.get(*at, "engine_kw") is None and not draft.get(*at, "background"):
        draft.leave((*at, "engine_kw"), "assumed: 0, for unknown; a closure by engine power passes the fleet over")


def start_catching(
    draft: Draft, fleet: str, by_stock: pd.Series, retention: dict[str, tuple[Ogive, str]], how: str
) -> None:
    """`by_stock` is the value that the fleet lands, and `how` says what its catchability is fitted to."""
    at, value = ("fleets", fleet), by_stock.groupby(draft.species, sort=False).sum()
    draft.settle((*at, "target"), value.idxmax(), "assumed: the species that is worth most to the fleet")
    target, caught = draft.get(*at, "target"), value.index[value > 0]
    if target not in value:
        raise draft.error((*at, "target"), no_such("species", target, value.index))
    if target not in caught and not draft.states(*at, "catchability_km2_per_day"):
        cause = f'lands none of its target "{target}" in the base year, so its catchability_km2_per_day must be stated'
        raise draft.error(at, cause)
    draft.start((*at, "catchability_km2_per_day"), 1.0, how)
    draft.start((*at, "bycatch"), _first_bycatch(draft, by_stock, target), how)
    for species in dict.fromkeys(draft.species(name) for name in draft.stocks if not draft.is_biomass(name)):
        if species not in caught:
            continue
        key, gear = (*at, "selectivity", species), draft.get(*at, "selectivity", species, default={})
        if species in retention:
            draft.start((*key, "retention"), retention[species][0].model_dump(), retention[species][1])
        else:
            draft.leave(
                (*key, "retention"),
                "assumed: all that is caught is landed, as discards and landed weights at age are not given",
            )
        if "selection_factor" not in gear:
            draft.leave((*key, "selection_factor"), "assumed: none, so a change of mesh has no effect")


def _first_bycatch(draft: Draft, value: pd.Series, target: str) -> dict[str, float]:
    """The biomass stocks of one species each get a factor. If it is the target, its main stock sets the scale."""
    bycatch: dict[str, float] = {}
    for species, own in value.groupby(draft.species, sort=False):
        if len(own) == 1 or species in own or not all(map(draft.is_biomass, own.index)):
            bycatch |= {species: 1.0} if own.any() and species != target else {}
        elif species == target:
            bycatch |= {stock: float(landed > 0) for stock, landed in own.drop(own.idxmax()).items()}
        else:
            bycatch |= dict.fromkeys(own.index[own > 0], 1.0)
    return bycatch
