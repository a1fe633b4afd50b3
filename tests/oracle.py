"""One year for one replicate, from the equations of the science packages: what the kernels must agree with."""

import numpy as np
from scipy import sparse, special
from scipy.sparse.linalg import factorized

from spatialsim.biology.growth import lengths_cm, mid_step_ages
from spatialsim.biology.habitat import habitat_at
from spatialsim.biology.mortality import mean_numbers
from spatialsim.biology.predation import predation_mortality
from spatialsim.engine.building.classes import by_age
from spatialsim.engine.building.map_tables import habitat_maps
from spatialsim.engine.kernels.layout import FIXED, LOGIT, PROPORTIONAL, QUOTA_AIM
from spatialsim.fleets.choice import (
    LEAST_DAYS,
    bounded_guess,
    equilibrium_revenue,
    expected_revenue,
    fixed_shares,
    ideal_free_shares,
    interference,
    logit_shares,
    proportional_shares,
    share_of_days_fished,
    share_of_room,
    with_inertia,
)
from spatialsim.fleets.effort import fishing_share, travel_cost_per_km
from spatialsim.scenario.schema import biomass_stocks


def movement_rates(first, second, conductance, area_km2, habitat):
    """The matrix Q of d(numbers)/dt = D Q numbers, by Scharfetter and Gummel's fluxes."""
    inside = (habitat[first] > 0) & (habitat[second] > 0)
    first, second, conductance = first[inside], second[inside], conductance[inside]
    rise = np.log(habitat[second] / area_km2[second]) - np.log(habitat[first] / area_km2[first])
    origin, destination = np.concatenate([first, second]), np.concatenate([second, first])
    rate = np.tile(conductance, 2) / area_km2[origin] / special.exprel(np.concatenate([-rise, rise]))
    entries = (np.concatenate([rate, -rate]), (np.concatenate([destination, origin]), np.tile(origin, 2)))
    return sparse.csc_array(entries, shape=(len(habitat), len(habitat)))


class Oracle:
    def __init__(self, model, sea):
        self.model, self.area = model, sea.area_km2
        steps = len(model.fleets[model.scenario.base_year].choice.season)
        self.movers = {}  # by step, class and level
        self.pools = np.flatnonzero(model.stocks.arrays.biomass_index >= 0)
        for index, stock in enumerate(model.scenario.stocks.values()):
            classes = model.stocks.classes(index)
            if classes.start in self.pools:
                rates = movement_rates(*sea.edges, sea.area_km2, model.stocks.habitat[classes.start])
                matrix = sparse.eye_array(len(self.area), format="csc") - rates * stock.movement_km2_per_year / steps
                for step, level in np.ndindex(steps, len(model.stocks.levels)):
                    self.movers[step, classes.start, level] = factorized(matrix)
                continue
            maps = habitat_maps(stock.habitat, sea, model.stocks.habitat[classes][0] > 0)
            lengths = lengths_cm(stock.growth, mid_step_ages(stock.ages, steps))
            for level, factor in enumerate(model.stocks.levels):
                habitats = habitat_at(maps, (np.arange(steps) + 0.5) / steps, factor * lengths)
                for step, age in np.ndindex(habitats.shape[:2]):
                    rates = movement_rates(*sea.edges, sea.area_km2, habitats[step, age])
                    matrix = (
                        sparse.eye_array(len(self.area), format="csc")
                        - rates * by_age(stock, stock.movement_km2_per_year)[age] / steps
                    )
                    self.movers[step, classes.start + age, level] = factorized(matrix)

    def year(self, numbers, previous_share, plan, lost_days, quota_t, expected_prices):
        """Advance numbers [cell, class] and habit [period, group, cell] in place, and return the year's sums."""
        model, fleets, area = self.model, self.model.fleets[plan.year], self.area
        stocks, choice, first, of_group = (
            model.stocks.arrays,
            fleets.choice,
            model.stocks.arrays.first_class,
            model.groups.fleet,
        )
        of_class, left_t = model.stocks.stock_of_class, quota_t.copy()
        in_stock, in_species = (
            np.eye(len(first) - 1)[of_class],
            np.eye(stocks.species.max() + 1)[stocks.species[of_class]],
        )
        pools, catchability = self.pools, np.ones((len(of_class), 1))
        for pool, stock in zip(pools, biomass_stocks(model.scenario).values(), strict=True):
            sensitivity = stock.catch_rate_sensitivity
            catchability[pool] = 1 / (sensitivity + (1 - sensitivity) * numbers[:, pool].sum() / stock.biomass_t)
        rates = fleets.catch.at_growth(plan.growth[:, None]).scaled(catchability)
        self.growth, removed_t = plan.growth, 0
        self.fleets = settings = list(fleets.settings.values())
        crowding_density = np.array([[fleet.choice.crowding_days_per_km2 or np.inf] for fleet in settings])
        self.ground_weights = np.ones(len(quota_t)) if plan.ground_weights is None else plan.ground_weights
        planned = fleets.day_shares * plan.days[of_group] - lost_days
        is_open = model.closures.in_year(plan.year, fleets.metiers)[0] & (choice.weight > 0)

        aged = ~np.isin(first[:-1], pools)
        numbers[:, first[:-1][aged]] = (stocks.nursery.T * plan.recruits)[:, aged]
        weight = model.stocks.weight_kg * plan.growth**model.stocks.weight_b
        sums = {"biomass_t": ((numbers * weight) @ in_species).T, "exposure": [], "survivors": []}
        sums |= dict.fromkeys(
            ["effort_days", "landings_t", "discards_t", "catch_rate_t_per_day", "value", "other_revenue"], 0
        )
        sums |= {"days": np.zeros_like(planned), "day_km": np.zeros_like(planned)}
        fishing_days = np.zeros_like(planned)

        for step in range(len(choice.season)):
            self._move(step, numbers, plan.growth)
            lure = rates.fate().value[step, ..., 0] * (expected_prices * (left_t > 0))[:, of_class]
            value = lure @ numbers.T / area
            periods = slice(*choice.first_period[step : step + 2])
            effort, towing, pressure = np.zeros((3, *value.shape))
            for period in range(periods.start, periods.stop):
                for fleet in range(len(value)):
                    groups, preference = slice(*choice.first_group[fleet : fleet + 2]), choice.preference[step, fleet]
                    half_days = crowding_density[fleet] * preference * area * choice.period_years[period, fleet]
                    pace = planned[period] / choice.period_years[period, of_group]
                    half_days = half_days * share_of_room(pace[groups], pace[choice.same_room[fleet]])
                    self.paused = settings[fleet].choice.sees_crowding and not pace[choice.same_room[fleet]].any()
                    shares = previous_share[period, groups]
                    days, fishing_days[period, groups] = self._allocate_effort(
                        choice,
                        fleet,
                        groups,
                        value[fleet],
                        planned[period, groups] + LEAST_DAYS * choice.period_years[period, fleet],
                        half_days,
                        shares,
                        preference,
                        is_open[period, fleet],
                    )
                    effort[fleet] += days @ shares
                    towing[fleet] += (own := fishing_days[period, groups] @ shares)
                    pressure[fleet] += own / area * interference(days @ shares, half_days)
                    sums["days"][period, groups] = days

            fishing, fate = self._within_quotas(plan.year, step, numbers, pressure, rates, left_t, in_stock)
            effort, towing, pressure = (each * fishing[:, None] for each in (effort, towing, pressure))
            sums["days"][periods] *= fishing[of_group]
            fishing_days[periods] *= fishing[of_group]
            sums["day_km"][periods] = fishing_days[periods] * (previous_share[periods] * choice.distance_km).sum(-1)

            present, mortality = self._die(step, numbers, pressure.T @ fate.killed_thousands[step, ..., 0])
            survivors = numbers * np.exp(-mortality)
            survivors[:, pools] = (numbers * (1 - mortality))[:, pools]
            removed_t, standing_t = removed_t + (numbers - survivors)[:, pools], numbers[:, pools]
            numbers[:] = survivors
            numbers[:, pools] = standing_t
            landed, discarded, earned = (
                np.einsum("fk,ck,ks->fsc", per_day[step, ..., 0], present, members)
                for per_day, members in (
                    (fate.landings_t, in_species),
                    (fate.discards_t, in_species),
                    (fate.value, in_stock),
                )
            )
            per_day = np.divide(pressure, towing, out=np.tile(1 / area, (len(effort), 1)), where=towing > 1e-200)
            sums["exposure"].append(pressure @ present)
            sums["survivors"].append(survivors.sum(axis=0))
            sums["effort_days"] += effort
            sums["landings_t"] += landed * pressure[:, None]
            sums["discards_t"] += discarded * pressure[:, None]
            sums["catch_rate_t_per_day"] += landed * (per_day * choice.season[step][:, None])[:, None]
            fished = np.einsum("pg,pgc->gc", fishing_days[periods], previous_share[periods])
            sums["value"] += np.einsum("gc,gsc->gs", fished, (earned * per_day[:, None])[of_group])
            left = np.where([[fleet.other_revenue_crowded] for fleet in settings], per_day * area, 1)
            sums["other_revenue"] += (fished * (choice.other_revenue[:, None] * left)[of_group]).sum(axis=1)
            used_t = (sums["exposure"][-1] * fate.landings_t[step, ..., 0]) @ in_stock
            left_t = np.where(used_t > 0.999999 * left_t, 0, left_t - used_t)

        oldest, standing_t = numbers[:, first[1:] - 1].copy(), numbers[:, pools]
        numbers[:] = np.roll(numbers, 1, axis=1)
        numbers[:, first[:-1]] = 0
        numbers[:, first[1:] - 1] += oldest
        for index, stock in enumerate(biomass_stocks(model.scenario).values()):
            assert stock.production.model == "schaefer"
            before, msy_t = standing_t[:, index], stock.production.msy_t * model.stocks.habitat[pools[index]]
            ratio = before / (stock.production.b_msy_t * model.stocks.habitat[pools[index]])
            after = before - removed_t[:, index] + msy_t * ratio * (2 - ratio)
            numbers[:, pools[index]] = np.maximum(after, 0) * after.sum() / np.maximum(after, 0).sum()
        return sums

    def _die(self, step, numbers, fishing):
        """Mean numbers and total mortality [cell, class]: Sparre's eq. 3.4, with other food that stays as it is."""
        stocks, diets = self.model.stocks, self.model.diets
        mortality = usual = stocks.arrays.natural_mortality + fishing
        for _ in range(40 if diets else 1):
            present = mean_numbers(numbers, mortality)
            present[:, self.pools] = numbers[:, self.pools]
            if diets:
                assert diets.scenario.predation.other_food == "constant-other"
                other_t = diets.scenario.predation.other_food_t * self.area / self.area.sum()
                prey_t = present * stocks.mid_step_weight_kg[step] * self.growth**stocks.weight_b
                available_t = np.column_stack([prey_t, other_t]) @ diets.suitability
                needed_t = present[:, diets.web.predator_class] * diets.web.ration_kg
                mortality = usual + predation_mortality(needed_t, available_t, diets.suitability[:-1])
        return present, mortality

    def _move(self, step, numbers, growth):
        levels = self.model.stocks.levels
        for age, factor in enumerate(growth):
            shares = [np.interp(factor, levels, one) for one in np.eye(len(levels))]
            numbers[:, age] = sum(
                self.movers[step, age, level](share * numbers[:, age]) for level, share in enumerate(shares) if share
            )

    def _within_quotas(self, year, step, numbers, pressure, rates, left_t, in_stock):
        """The share of the step that each fleet fishes, and what becomes of its catch. It starts from no limits."""
        scenario, fishing, fate = self.model.scenario, np.ones(len(left_t)), rates.fate()
        stops = np.array(
            [name not in scenario.quotas or scenario.quotas[name].when_reached == "stop" for name in scenario.stocks]
        )
        saleable = fate.landings_t[step, ..., 0]
        for _ in range(60 if np.isfinite(left_t).any() else 0):
            present, _ = self._die(step, numbers, (pressure.T * fishing) @ fate.killed_thousands[step, ..., 0])
            landable = (pressure @ present * saleable) @ in_stock
            allowed = np.divide(QUOTA_AIM * left_t, landable, out=np.full_like(landable, np.inf), where=landable > 0)
            fishing = allowed.min(axis=1, where=stops, initial=1)
            landed = np.divide(
                allowed, fishing[:, None], out=np.ones_like(allowed), where=~stops & (allowed < fishing[:, None])
            )
            fate = rates.fate((landed @ in_stock.T)[..., None])
        return fishing, fate

    def _allocate_effort(self, choice, fleet, groups, value, planned, half_days, shares, preference, is_open):
        """Set a fleet's shares [group, cell], and return each group's days and its days of fishing."""
        weight = choice.weight[fleet] * preference * is_open * self.ground_weights[fleet]
        own, kept, scale, km = (
            self.fleets[fleet],
            choice.kept_share[fleet],
            choice.profit_scale[fleet],
            choice.distance_km[groups],
        )
        crowded_other = own.other_revenue_per_day * own.other_revenue_crowded
        steady, steaming = kept * (own.other_revenue_per_day - crowded_other), choice.days_per_km[fleet]
        uncrowded, usual = expected_revenue(value + crowded_other, kept), planned[:, None] * shares
        expected = expected_revenue(value + crowded_other, kept, interference(usual.sum(axis=0), half_days))
        if not weight.any():
            shares *= own.choice.inertia * is_open
            return 0 * planned, 0 * planned
        usual_km = (usual * km).sum() / (usual.sum() or 1)
        usual_revenue = np.average(
            expected, weights=usual.sum(axis=0) if usual.any() else self.area * preference * is_open
        )
        per_km = travel_cost_per_km(choice.cost_per_km[fleet], steaming, usual_revenue + steady, usual_km)
        per_km += own.choice.distance_penalty_per_km
        travel = per_km * choice.weighed_km[groups]
        if choice.model[fleet] == FIXED:
            wish = fixed_shares(weight)
        elif choice.model[fleet] == PROPORTIONAL:
            wish = proportional_shares(weight, value)
        elif choice.model[fleet] == LOGIT:
            if own.choice.sees_crowding and own.choice.crowding_days_per_km2:
                expected = bounded_guess(
                    expected, uncrowded, usual_revenue + per_km * (km.min(axis=0) - usual_km), scale
                )
                returning = own.choice.inertia * usual * is_open
                free = planned - returning.sum(axis=1)
                expected[is_open] = equilibrium_revenue(
                    *(each[is_open] for each in (expected, uncrowded, half_days, returning.sum(axis=0))),
                    lambda revenue: free @ logit_shares(weight[is_open], revenue, travel[:, is_open], scale),
                    scale,
                )
            wish = logit_shares(weight, expected, travel, scale)
        else:
            wish = ideal_free_shares(
                weight, uncrowded, travel[0], planned.sum() * (self.area * preference / half_days)[0]
            )
        shares[:] = shares * is_open if self.paused else with_inertia(wish, shares, own.choice.inertia, is_open)

        km = (shares * km).sum(axis=1)
        fishing = fishing_share(steaming, km)
        costs = choice.daily_cost[fleet] + choice.cost_per_km[fleet] * km * fishing
        days = planned * share_of_days_fished(fishing * (shares @ expected + steady), costs, own.choice.loss_response)
        return days, days * fishing
