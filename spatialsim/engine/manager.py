"""The year's TACs and days, from the rules in force. Arrays end in the replicate axis."""

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.engine.annual import days_spent, fbar, landings_t, mortalities
from spatialsim.engine.building.catch_rates import Fate
from spatialsim.engine.building.model import Model
from spatialsim.engine.cohorts import Cohorts
from spatialsim.engine.fishing_year import FishedYear
from spatialsim.engine.mse.cycles import AssessmentCycles
from spatialsim.engine.mse.perceived_stock import given_points
from spatialsim.management.forecast import Forecast
from spatialsim.management.harvest import StockState, limited_change, targets_landings
from spatialsim.management.quotas import DAYS_IN_A_YEAR, limited_days, quota_shares
from spatialsim.scenario.timing import in_force, value_in


class Manager:
    """The management procedure. It knows an assessed stock only as perceived, and catches and days only as reported."""

    def __init__(
        self, model: Model, last_year: FishedYear, reported: FloatArray, replicates: int, cycles: AssessmentCycles
    ) -> None:
        """`last_year` is the one before the base year, which is the same in every replicate."""
        self._model, self._scenario, self._cycles = model, model.scenario, cycles
        # The pressure that a class felt from a day's fishing when the fleet last fished; at first, as if all were even.
        self._reach = (
            np.ones((*last_year.outputs.tally.exposure.shape[:-1], replicates)) / model.stocks.range_km2[:, None]
        )
        self._tac_t = np.full((len(model.scenario.stocks), replicates), np.inf)
        self.f_aim = np.full_like(self._tac_t, np.nan)  # [stock, replicate], this year's
        self.learn(last_year, reported, slice(1))

    def learn(self, year: FishedYear, reported: FloatArray, replicates: slice = slice(None)) -> None:
        """Take in the year that has ended, of whose landings the share [fleet, stock, replicate] was reported."""
        model, tally = self._model, year.outputs.tally
        if not self._scenario.harvest_rules:
            return
        contact = (days_spent(model, year)[:, :, None] * tally.present[:, None])[..., replicates]
        np.divide(tally.exposure[..., replicates], contact, out=self._reach, where=contact > 1e-100)
        shape = self._tac_t.shape
        fishing, predation = (by_step[..., replicates] for by_step in mortalities(model, year))
        self._natural_mortality = model.natural_mortality[..., None] + predation
        self._last_f = np.broadcast_to(fbar(model, fishing.sum(axis=0)), shape)
        self._last_landings_t = np.broadcast_to((landings_t(model, year) * reported).sum(axis=0)[:, replicates], shape)
        self._last_tac_t = np.where(np.isfinite(self._tac_t), self._tac_t, self._last_landings_t)

    def days(self, year: int, cohorts: Cohorts, fate: Fate, vessels: FloatArray, reported: FloatArray) -> FloatArray:
        """[fleet, replicate], as reported. A fleet that several effort rules bind follows the strictest."""
        fleets, self.f_aim = self._model.fleets[year], np.full_like(self._tac_t, np.nan)
        usual = vessels * fleets.days_per_vessel[:, None] * reported
        factors = np.full_like(usual, np.inf)
        for index, name in self._ruled(year, "effort"):
            rule, species = self._scenario.harvest_rules[name], self._scenario.stocks[name].species
            bound = np.array(
                [
                    key in rule.fleets if rule.fleets else fleet.catchability(species, name) > 0
                    for key, fleet in fleets.settings.items()
                ]
            )
            forecast = self._forecast(year, index, cohorts, fate, usual, bound)
            target = self._target(name, index, self._state(year, index, cohorts))
            factor = forecast.factor_for_landings(target) if targets_landings(rule) else forecast.factor_for_f(target)
            factors[bound] = np.minimum(factors[bound], factor)
        days = np.minimum(usual * np.where(np.isfinite(factors), factors, 1), DAYS_IN_A_YEAR * vessels)
        return limited_days(self._scenario.effort_limits.values(), year, fleets.settings, vessels, days)

    def quotas_t(
        self, year: int, cohorts: Cohorts, fate: Fate, days: FloatArray, track_record_t: FloatArray
    ) -> FloatArray:
        """[fleet, stock, replicate]; infinite for a stock without a TAC."""
        scenario = self._scenario
        in_force_now = {name: quota for name, quota in scenario.quotas.items() if in_force(quota, year)}
        self._tac_t[...] = np.inf
        for index, name in enumerate(scenario.stocks):
            if name in in_force_now:
                self._tac_t[index] = value_in(in_force_now[name].tac_t or {}, year, before=np.inf)
        for index, name in self._ruled(year, "tac"):
            rule, state = scenario.harvest_rules[name], self._state(year, index, cohorts)
            tac_t = self._target(name, index, state)
            if not targets_landings(rule):
                # Fleets with no days at all still give the pattern of a fishery.
                forecast = self._forecast(year, index, cohorts, fate, days + 1e-6, np.ones(len(days), bool))
                tac_t = forecast.landings_at(forecast.factor_for_f(tac_t))
            self._tac_t[index] = limited_change(rule, state, tac_t)

        quotas = np.full((len(days), *self._tac_t.shape), np.inf)
        for index, name in enumerate(scenario.stocks):
            if np.isfinite(self._tac_t[index]).all():
                named = in_force_now[name].shares if name in in_force_now else {}
                quotas[:, index] = self._tac_t[index] * quota_shares(
                    named, list(scenario.fleets), track_record_t[:, index]
                )
        return quotas

    @property
    def tac_t(self) -> FloatArray:
        """[stock, replicate], as `quotas_t` last set it."""
        return self._tac_t.copy()

    def _target(self, name: str, stock: int, state: StockState) -> FloatArray:
        target = self._model.harvest_rules[name](state)
        if not targets_landings(self._scenario.harvest_rules[name]):
            self.f_aim[stock] = target
        return target

    def _ruled(self, year: int, control: str) -> list[tuple[int, str]]:
        rules = self._scenario.harvest_rules
        return [
            (index, name)
            for index, name in enumerate(self._scenario.stocks)
            if name in rules and rules[name].control == control and in_force(rules[name], year)
        ]

    def _state(self, year: int, stock: int, cohorts: Cohorts) -> StockState:
        """Copies, so that a user's function cannot disturb the run."""
        points = given_points(self._scenario, list(self._scenario.stocks)[stock], self._tac_t.shape[1])
        if cycle := self._cycles.get(stock):
            perceived, points = cycle.perceived, cycle.points.points if cycle.points else points
            seen = (perceived.ssb_t, perceived.biomass_t, perceived.numbers, perceived.last_f)
        else:
            numbers = cohorts.numbers[self._model.stocks.classes(stock)]
            seen = (cohorts.ssb_t[stock], cohorts.biomass_t[stock], numbers, self._last_f[stock])
        past = (self._last_landings_t[stock], self._last_tac_t[stock])
        return StockState(year, *(values.copy() for values in (*seen, *past, *points)))

    def _forecast(
        self, year: int, stock: int, cohorts: Cohorts, fate: Fate, days: FloatArray, varied: np.ndarray
    ) -> Forecast:
        stocks, classes, cycle = self._model.stocks, self._model.stocks.classes(stock), self._cycles.get(stock)
        if cycle and (own := cycle.forecast(days, varied)):
            return own
        pressure = (self._model.fleets[year].choice.season[..., None] * days)[:, :, None] * self._reach[:, :, classes]

        def in_parts(per_day: FloatArray) -> FloatArray:
            rates = pressure * per_day[:, :, classes]
            return np.array([rates[:, ~varied].sum(axis=1), rates[:, varied].sum(axis=1)])

        return Forecast(
            numbers=cycle.perceived.numbers if cycle else cohorts.numbers[classes],
            natural_mortality=self._natural_mortality[:, classes],
            mortality=in_parts(fate.killed_thousands),
            landings_t=in_parts(fate.landings_t),
            fbar_ages=stocks.fbar_ages[stock],
            ends_early=self._scenario.harvest_rules[list(self._scenario.stocks)[stock]].control == "tac",
            thins=stocks.has_ages[stock],
        )
