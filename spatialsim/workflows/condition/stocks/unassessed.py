"""A stock without an assessment: as the recipe states it, or in a steady state that yields its landings."""

import numpy as np

from spatialsim.biology.growth import mean_weight_kg
from spatialsim.biology.mortality import baranov_catch, survivorship
from spatialsim.scenario.stocks import BY_AGE, Growth
from spatialsim.workflows.condition.draft import Draft
from spatialsim.workflows.condition.observations import Observations
from spatialsim.workflows.condition.stocks.settings import assume_recruitment, biology_of
from spatialsim.workflows.condition.stocks.sizes import assume_growth

_AGES = 10


def settle_unassessed(draft: Draft, stock: str, observed: Observations) -> None:
    at = ("stocks", stock)
    by_age = [np.size(draft.get(*at, setting, default=0)) for setting in ("numbers_thousands", *BY_AGE)]
    ages = next((count for count in by_age if count > 1), _AGES)
    natural = biology_of(draft, stock, "natural_mortality_per_year", ages)
    biology_of(draft, stock, "maturity", ages)
    assume_growth(draft, stock)
    if not draft.states(*at, "numbers_thousands"):
        if stock not in observed.total_landings_t:
            raise draft.error(
                at,
                "nothing tells how large this stock is. Give an assessment in [data], landings that are not "
                "shares_only, or its numbers_thousands.",
            )
        if not natural.all():
            raise draft.error((*at, "natural_mortality_per_year"), "must be above 0 to size a stock by its landings")
        total = natural + natural.mean()
        alive = survivorship(total)
        growth = Growth(**draft.get(*at, "growth"))
        mid_year = draft.get(*at, "first_age", default=1) + np.arange(ages) + 0.5
        yield_t = baranov_catch(alive, natural.mean(), total) @ mean_weight_kg(growth, mid_year)
        draft.settle(
            (*at, "numbers_thousands"),
            (alive * observed.total_landings_t[stock] / yield_t).tolist(),
            f"assumed: a steady state in which F equals M, sized by the landings in {observed.file('landings', stock)}",
        )
        draft.notes.append(
            f"{stock} has no assessment. Its size rests on the guess that F equals M, so its results are a sketch."
        )
    recruits = float(draft.get(*at, "numbers_thousands")[0])
    assume_recruitment(draft, stock, recruits, "assumed: as many recruits as in the base year")
