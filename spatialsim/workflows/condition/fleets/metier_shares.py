"""What the métiers of a fleet have in common: its vessels and days, and how it shares them out."""

import numpy as np

from spatialsim.scenario.keys import table_of
from spatialsim.workflows.condition.base_year import BaseYear
from spatialsim.workflows.condition.draft import Draft, estimated
from spatialsim.workflows.condition.observations import Observations

_PROFIT_SCALE = 0.4
METIER_SCALE_REASON = (
    f"{_PROFIT_SCALE:.0%} of what the owner keeps of a day's revenue. One year's shares cannot tell it, but a change "
    "of gear costs more than a change of grounds"
)


def share_days(draft: Draft, observed: Observations) -> None:
    """Give each métier its share, and so its vessels if the fleet's are stated, and all one engine power."""
    for fleet in dict.fromkeys(metier.fleet for metier in draft.metiers.values()):
        names, settings = draft.metiers_of(fleet), draft.stated["fleets"][fleet]
        shares = _shares(draft, observed, fleet)
        powers = [(power, shares[name]) for name in names if (power := draft.get("fleets", name, "engine_kw"))]
        for name in names:
            draft.shares[name] = shares[name]
            if "vessels" in settings:
                draft.settle(("fleets", name, "vessels"), settings["vessels"] * shares[name])
            if powers:
                values, weights = np.transpose(powers)
                draft.settle(("fleets", name, "engine_kw"), float(np.average(values, weights=weights)))


def count_days_alike(draft: Draft) -> None:
    """If one métier's days are days at sea, all of its fleet's are."""
    for name in draft.metiers:
        if any(draft.get("fleets", other, "days_include_steaming") for other in draft.with_siblings(name)):
            draft.settle(("fleets", name, "days_include_steaming"), True)


def settle_metier_choice(draft: Draft, year: BaseYear) -> None:
    for fleet, settings in draft.stated["fleets"].items():
        if settings.get("metier_choice", {}).get("model") == "profit" and (names := draft.metiers_of(fleet)):
            whole = year.fleets.loc[names].sum()
            kept = (whole["revenue"] - whole["crew_costs"] - whole["auction_costs"]) / (whole["effort_days"] or 1)
            key = ("fleets", fleet, "metier_choice", "profit_scale_per_day")
            draft.settle(key, max(float(_PROFIT_SCALE * kept), 1.0), f"assumed: {METIER_SCALE_REASON}")


def _shares(draft: Draft, observed: Observations, fleet: str) -> dict[str, float]:
    """Those that are not stated divide what is left, as their days do."""
    keys = {name: (*draft.metiers[name].key, "share") for name in draft.metiers_of(fleet)}
    stated = {name: own["share"] for name, key in keys.items() if "share" in (own := table_of(draft.stated, key))}
    left, days = 1 - sum(stated.values()), {name: observed.days.get(name) for name in keys if name not in stated}
    for name, key in keys.items():
        if stated.get(name) == 0:
            raise draft.error(key, "must be above 0. Add a métier without days in a scenario that extends the result.")
        if name in days and not days[name] and len(days) > 1:
            raise draft.error(key[:-1], "needs a share, or days in an effort table")
    if left <= 0 if days else abs(left) > 1.001e-3:
        listed = ", ".join(f"{draft.metiers[name].metier} {share:g}" for name, share in stated.items())
        must = "leave nothing for the others" if days else "must add up to 1"
        raise draft.error(("fleets", fleet), f"the shares of its métiers add up to {1 - left:g}, and {must}: {listed}")
    for name in days:
        how = estimated(f"its share of the fleet's days in {observed.file('days', name)}")
        draft.leave(keys[name], how if days[name] else "given: what the other métiers leave")
    total = sum(own or 1.0 for own in days.values())
    return stated | {name: left * (own or 1.0) / total for name, own in days.items()}
