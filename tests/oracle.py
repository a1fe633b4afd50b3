"""One year for one replicate in plain NumPy and SciPy: what the kernels must agree with."""

import numpy as np
from scipy import optimize, sparse, special
from scipy.sparse.linalg import factorized

from spatialsim.biology.growth import lengths_cm, mid_step_ages
from spatialsim.biology.habitat import habitat_at
from spatialsim.biology.movement import movement_rates
from spatialsim.engine.build_stocks import by_age
from spatialsim.engine.layout import FIXED, LOGIT, PROPORTIONAL
from spatialsim.engine.map_tables import habitat_maps


class Oracle:
    def __init__(self, model, sea):
        self.model = model
        steps = len(model.fleets.choice.season)
        self.movers = [[] for _ in range(steps)]
        for index, stock in enumerate(model.scenario.stocks.values()):
            maps = habitat_maps(stock.habitat, sea, model.stocks.habitat[model.stocks.classes(index)][0] > 0)
            lengths = lengths_cm(stock.growth, mid_step_ages(stock.ages, steps))
            for step, habitats in enumerate(habitat_at(maps, (np.arange(steps) + 0.5) / steps, lengths)):
                for habitat, rate in zip(habitats, by_age(stock, stock.movement_km2_per_year), strict=True):
                    rates = movement_rates(*sea.edges, sea.area_km2, habitat)
                    self.movers[step].append(
                        factorized(sparse.eye_array(len(habitat), format="csc") - rates * rate / steps)
                    )

    def year(self, numbers, habit, recruits, days, is_open):
        """Advance numbers [cell, class] and habit [period, group, cell] in place, and return the year's sums."""
        stocks, catch, choice = self.model.stocks.arrays, self.model.fleets.catch, self.model.fleets.choice
        area, first = stocks.area_km2, stocks.first_class
        of_species = np.eye(stocks.species.max() + 1)[np.repeat(stocks.species, np.diff(first))]  # [class, species]
        numbers[:, first[:-1]] = stocks.nursery.T * recruits
        sums = {"biomass_t": ((numbers * stocks.weight_kg) @ of_species).T, "exposure": [], "survivors": []}
        sums |= dict.fromkeys(["effort_days", "landings_t", "discards_t", "catch_rate_t_per_day"], 0)
        sums["day_km"] = np.zeros_like(days)

        for step, movers in enumerate(self.movers):
            numbers[:] = np.column_stack([move(fish) for move, fish in zip(movers, numbers.T.copy(), strict=True)])
            value = catch.value[step] @ numbers.T / area
            effort, pressure = np.zeros((2, *value.shape))
            for period in range(*choice.first_period[step : step + 2]):
                for fleet in range(len(value)):
                    groups = slice(*choice.first_group[fleet : fleet + 2])
                    crowding = choice.interference[fleet] / choice.period_years[period] / area
                    shares, planned = habit[period, groups], days[period, groups]
                    wish = self._wish(
                        fleet,
                        groups,
                        value[fleet],
                        planned,
                        crowding,
                        planned @ shares,
                        is_open[period, fleet],
                    )
                    shares *= choice.inertia[fleet] * is_open[period, fleet]
                    shares += (1 - shares.sum(axis=1, keepdims=True)) * wish
                    effort[fleet] += planned @ shares
                    pressure[fleet] += planned @ shares / area / (1 + crowding * (planned @ shares))
                    sums["day_km"][period, groups] = planned * (shares * choice.distance_km[groups]).sum(axis=1)

            mortality = stocks.natural_mortality + pressure.T @ catch.killed_thousands[step]
            present = numbers * special.exprel(-mortality)
            numbers *= np.exp(-mortality)
            landed, discarded = (
                np.einsum("fk,ck,ks->fsc", per_day[step], present, of_species)
                for per_day in (catch.landings_t, catch.discards_t)
            )
            per_day = np.divide(pressure, effort, out=np.tile(1 / area, (len(effort), 1)), where=effort > 1e-200)
            sums["exposure"].append(pressure @ present)
            sums["survivors"].append(numbers.sum(axis=0))
            sums["effort_days"] += effort
            sums["landings_t"] += landed * pressure[:, None]
            sums["discards_t"] += discarded * pressure[:, None]
            sums["catch_rate_t_per_day"] += landed * (per_day * choice.season[step][:, None])[:, None]

        oldest = numbers[:, first[1:] - 1].copy()
        numbers[:] = np.roll(numbers, 1, axis=1)
        numbers[:, first[:-1]] = 0
        numbers[:, first[1:] - 1] += oldest
        return sums

    def _wish(self, fleet, groups, value, planned, crowding, usual_days, is_open):
        """The shares [group, cell] that a fleet without habits would choose."""
        choice = self.model.fleets.choice
        weight, travel, kept = (
            choice.weight[fleet] * is_open,
            choice.travel_cost[groups],
            choice.kept_share[fleet],
        )
        if not weight.any():
            return np.zeros_like(travel)
        if choice.model[fleet] == FIXED:
            wish = weight[None]
        elif choice.model[fleet] == PROPORTIONAL:
            wish = (weight * np.maximum(value, 1e-6))[None]
        elif choice.model[fleet] == LOGIT:
            profit = np.maximum(kept * value / (1 + crowding * usual_days), 1e-6) - travel
            wish = weight * special.softmax(np.where(weight > 0, profit, -np.inf) / choice.profit_scale[fleet], axis=1)
        else:
            revenue, cost = np.maximum(kept * value, 1e-6), travel[0]

            def days_at(profit):
                return (weight > 0) * np.maximum(revenue / np.maximum(profit + cost, 1e-12) - 1, 0) / crowding

            low, high = -cost[weight > 0].min(), (revenue - cost)[weight > 0].max()
            wish = days_at(optimize.brentq(lambda profit: days_at(profit).sum() - planned[0], low, high, xtol=1e-14))[
                None
            ]
        return wish / wish.sum(axis=1, keepdims=True)
