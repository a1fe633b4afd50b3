"""The year's weights on each fleet's grounds, from the ground rules in force."""

from copy import deepcopy

import numpy as np

from spatialsim.arrays import FloatArray, ratio
from spatialsim.engine.building.catch_rates import Fate
from spatialsim.engine.cohorts import Cohorts
from spatialsim.engine.ensemble import Ensemble
from spatialsim.extensions.ground_rules import GroundsState
from spatialsim.scenario.schema import species_of
from spatialsim.scenario.timing import in_force

_EXPECTED = "an array [cell, replicate] or [cell, 1], as those of its argument are"


def ground_weights(ensemble: Ensemble, year: int, cohorts: Cohorts, fate: Fate) -> FloatArray | None:
    """[métier, cell, replicate], or None without a rule in force. The weights of several rules multiply."""
    model = ensemble.model
    rules = {name: rule for name, rule in model.scenario.ground_rules.items() if in_force(rule, year)}
    if not (rules and model.ground_rules):
        return None
    stocks, fleets, groups, area_km2 = model.stocks, model.fleets[year], model.groups, model.stocks.arrays.area_km2
    numbers, previous = map(ensemble.by_replicate, ensemble.state)
    numbers = numbers.copy()
    for stock, youngest in enumerate(stocks.arrays.first_class[:-1]):
        if stocks.has_ages[stock]:  # the kernels have yet to settle the recruits
            numbers[:, youngest] = np.outer(stocks.arrays.nursery[stock], cohorts.recruits[stock])
    species, shares = stocks.arrays.species[stocks.stock_of_class], fleets.metier_shares

    def by_species(per_thousand: FloatArray) -> dict[str, FloatArray]:
        return {
            name: (numbers[:, species == index] * per_thousand[species == index]).sum(axis=1)
            for index, name in enumerate(species_of(model.scenario))
        }

    def per_day(rates: FloatArray, metier: int) -> dict[str, FloatArray]:
        yearly = (season[:, metier, None, None] * rates[:, metier]).sum(axis=0)
        return {name: tonnes / area_km2[:, None] for name, tonnes in by_species(yearly).items()}

    season, day_shares = ratio(fleets.choice.season, shares), ratio(fleets.day_shares, shares[groups.metier])
    effort_share = groups.by_metier((day_shares[..., None, None] * previous).sum(axis=0))
    distance_km = groups.by_metier(groups.shares[:, None] * groups.distance_km)
    weights = np.ones(effort_share.shape)
    for index, (name, _, _, fleet) in enumerate(fleets.metiers):
        for key in (key for key, rule in rules.items() if name in (rule.fleets or [name])):
            state = GroundsState(  # of copies, so that a user's function cannot disturb the run
                year=year,
                fleet_name=name,
                fleet=fleet,
                **deepcopy(model.ground_rules.cells),
                distance_km=distance_km[index, :, None].copy(),
                previous_effort_share=effort_share[index].copy(),
                biomass_t=by_species(stocks.weight_kg_at(cohorts.growth)),
                landings_t_per_day=per_day(fate.landings_t, index),
                discards_t_per_day=per_day(fate.discards_t, index),
            )
            function, when = model.ground_rules.functions[key], f"for {name} in {year}"
            own = function.amounts(state, weights.shape[1:], _EXPECTED, when)
            weights[index] *= own / np.maximum(own.max(axis=0), 1e-200)
    return weights
