"""The year's TACs and days, from the rules in force. Arrays end in the replicate axis."""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from spatialsim.arrays import BoolArray, FloatArray
from spatialsim.engine.annual import Figures, fbar, landings_t, mortalities
from spatialsim.engine.building.catch_rates import Fate
from spatialsim.engine.building.model import Model
from spatialsim.engine.cohorts import Cohorts
from spatialsim.engine.expected_fishing import ExpectedFishing
from spatialsim.engine.fishing_year import FishedYear
from spatialsim.engine.mse.cycles import AssessmentCycles
from spatialsim.engine.mse.perceived_stock import given_points
from spatialsim.engine.usual_catch import UsualCatch
from spatialsim.extensions.output_variables import RuleLimit
from spatialsim.fleets.capacity import Capacity
from spatialsim.management.forecast import Forecast
from spatialsim.management.harvest import StockState, limited_change, targets_landings
from spatialsim.management.misreporting import Reported
from spatialsim.management.quotas import DAYS_IN_A_YEAR, limited_days, quota_shares
from spatialsim.scenario.timing import in_force, value_in

_NOTABLE_CUT = 0.02  # of the days that an effort rule asks for


class Manager:
    """The management procedure. It knows an assessed stock only as perceived, and catches and days only as reported."""

    def __init__(
        self,
        model: Model,
        last_year: FishedYear,
        usual: UsualCatch,
        reported: Reported,
        replicates: int,
        cycles: AssessmentCycles,
    ) -> None:
        """`last_year` is the one before the base year."""
        self._model, self._scenario, self._cycles = model, model.scenario, cycles
        self._expected = ExpectedFishing(model, last_year, replicates)
        self._record_t, self._discarded_t = usual
        self._tac_t = np.full((len(model.scenario.stocks), replicates), np.inf)
        self._remember(last_year, reported)

    def learn(self, year: FishedYear, reported: Reported, allowed_days: FloatArray) -> None:
        """Take in the year that has ended."""
        if self._forecasts:
            self._expected.learn(year)
            days = self._expected.days_fished(year.plan.year, allowed_days).sum(axis=0)
            self._cycles.learn(year, reported, days, self.tac_t)
            self._remember(year, reported)

    def days(
        self,
        year: int,
        cohorts: Cohorts,
        fate: Fate,
        vessels: FloatArray,
        reported: FloatArray,
        fish_trial: Callable[[FloatArray], FishedYear],
    ) -> FloatArray:
        """[fleet, replicate], as reported. `fish_trial` fishes some days without quotas, and takes the year back."""
        #: This year's targets [stock, replicate], NaN where there is none, and the RuleLimit that each rule met.
        self.f_aim, self._landings_aim_t, self._limited_by = np.full((3, *self._tac_t.shape), np.nan)
        usual = vessels * self._model.fleets[year].days_per_vessel[:, None]
        allowed = partial(self._allowed_days, year, cohorts, fate, vessels, usual * reported)
        if self._forecasts:
            trial = self._expected.look_ahead(year, fish_trial, usual, lambda: allowed() / reported)
            if trial:
                self._cycles.look_ahead(trial)
        return allowed()

    def quotas_t(self, year: int, cohorts: Cohorts, fate: Fate, days: FloatArray, capacity: Capacity) -> FloatArray:
        """[fleet, stock, replicate]; infinite for a stock without a TAC."""
        scenario, every_fleet = self._scenario, np.ones(len(days), bool)
        in_force_now = {name: quota for name, quota in scenario.quotas.items() if in_force(quota, year)}
        fished = self._expected.with_trace(year, self._expected.days_fished(year, days))
        self._tac_t[...] = np.inf
        for index, name in enumerate(scenario.stocks):
            if name in in_force_now:
                self._tac_t[index] = value_in(in_force_now[name].tac_t or {}, year, before=np.inf)
        for index, name in self._ruled(year, "tac"):
            rule, state = scenario.harvest_rules[name], self._state(year, index, cohorts)
            tac_t, can_vary = self._target(name, index, state), np.ones(days.shape[1], bool)
            if not targets_landings(rule):
                forecast = self._forecast(index, cohorts, fate, fished, every_fleet)
                can_vary = forecast.can_vary  # if not, no TAC gives that F, and the last one stays
                tac_t = np.where(can_vary, forecast.landings_at(forecast.factor_for_f(tac_t)), state.last_tac_t)
            self._tac_t[index] = limited_change(rule, state, tac_t)
            reasons = {RuleLimit.OUT_OF_REACH: ~can_vary, RuleLimit.TAC_CHANGE: self._tac_t[index] != tac_t}
            self._limited_by[index] = np.select(list(reasons.values()), list(reasons), self._limited_by[index])

        quotas = np.full((len(days), *self._tac_t.shape), np.inf)
        for index, name in enumerate(scenario.stocks):
            if np.isfinite(self._tac_t[index]).all():
                quota, classes = in_force_now.get(name), self._model.stocks.classes(index)
                obliged = bool(quota and quota.landing_obligation)
                record_t = capacity.claims_t(self._record_t[:, index] + obliged * self._discarded_t[:, index])
                rates = self._expected.pressure(fished, classes) * fate.landings_t[:, :, classes]
                able_t = self._model.groups.metiers_by_fleet((rates * cohorts.numbers[classes]).sum(axis=(0, 2)))
                able_t *= capacity.has_vessels
                shares = quota_shares(quota.shares if quota else {}, list(scenario.fleets), record_t, able_t)
                quotas[:, index] = self._tac_t[index] * shares
        return quotas

    @property
    def figures(self) -> Figures:
        """Those that harvest rules add to the year's."""
        if not self._scenario.harvest_rules:
            return {}
        return {("stock",): {"landings_aim_t": self._landings_aim_t, "rule_limited_by": self._limited_by}}

    @property
    def tac_t(self) -> FloatArray:
        """[stock, replicate], as `quotas_t` last set it."""
        return self._tac_t.copy()

    @cached_property
    def _forecasts(self) -> bool:
        """Whether anything needs to know how the fleets fish. A TAC does if no fleet has a track record."""
        scenario, unfished = self._scenario, ~self._record_t.any(axis=0).all(axis=-1)
        lacks_record = np.isin(list(scenario.stocks), list(scenario.quotas)) & unfished
        return bool(scenario.harvest_rules or self._cycles or lacks_record.any())

    def _allowed_days(
        self, year: int, cohorts: Cohorts, fate: Fate, vessels: FloatArray, usual: FloatArray
    ) -> FloatArray:
        """A fleet that several effort rules bind follows the strictest."""
        fleets = self._model.fleets[year]
        factors, asked = np.full_like(usual, np.inf), {}
        for index, name in self._ruled(year, "effort"):
            rule = self._scenario.harvest_rules[name]
            bound = np.isin(list(fleets.settings), rule.fleets) if rule.fleets else self._catching(year, name)
            forecast = self._forecast(index, cohorts, fate, self._expected.days_fished(year, usual), bound)
            target = self._target(name, index, self._state(year, index, cohorts))
            factor = forecast.factor_for_landings(target) if targets_landings(rule) else forecast.factor_for_f(target)
            factors[bound], asked[index] = np.minimum(factors[bound], factor), (bound, usual * factor)
            reasons = {
                RuleLimit.OUT_OF_REACH: ~forecast.can_vary,
                RuleLimit.OTHER_FLEETS: (factor == 0) & forecast.mortality[0].any(axis=(0, 1)),
            }
            self._limited_by[index] = np.select(list(reasons.values()), list(reasons))
        for index, name in self._ruled(year, "tac"):
            asked[index], self._limited_by[index] = (self._catching(year, name), usual), RuleLimit.NOTHING
        strictest = usual * np.where(np.isfinite(factors), factors, 1)
        possible = np.minimum(strictest, DAYS_IN_A_YEAR * vessels)
        days = limited_days(self._scenario.effort_limits.values(), year, fleets.settings, vessels, possible)
        for index, (bound, wanted) in asked.items():
            totals = np.array([each[bound].sum(axis=0) for each in (wanted, strictest, possible, days)])
            # The last cut is the one that binds.
            is_cut = (totals[1:] < (1 - _NOTABLE_CUT) * totals[:-1])[::-1]
            reasons_for_cuts = [RuleLimit.EFFORT_LIMIT, RuleLimit.DAYS_IN_A_YEAR, RuleLimit.OTHER_RULE]
            self._limited_by[index] = np.select(list(is_cut), reasons_for_cuts, self._limited_by[index])
        return days

    def _catching(self, year: int, stock: str) -> BoolArray:
        by_metier = self._model.fleets[year].choice.catches[:, list(self._scenario.stocks).index(stock)]
        return self._model.groups.any_by_fleet(by_metier)

    def _remember(self, year: FishedYear, reported: Reported) -> None:
        model, shape = self._model, self._tac_t.shape
        fishing, predation = mortalities(model, year)
        self._natural_mortality = model.natural_mortality[..., None] + predation
        self._last_f = np.broadcast_to(fbar(model, fishing.sum(axis=0)), shape)
        self._last_landings_t = np.broadcast_to((landings_t(model, year) * reported.catch).sum(axis=0), shape)
        self._last_tac_t = np.where(np.isfinite(self._tac_t), self._tac_t, self._last_landings_t)

    def _target(self, name: str, stock: int, state: StockState) -> FloatArray:
        aims = self._landings_aim_t if targets_landings(self._scenario.harvest_rules[name]) else self.f_aim
        aims[stock] = target = self._model.harvest_rules[name](state)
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

    def _forecast(self, stock: int, cohorts: Cohorts, fate: Fate, fished: FloatArray, varied: BoolArray) -> Forecast:
        """For the days [step, fleet, replicate] that are fished."""
        stocks, classes, cycle = self._model.stocks, self._model.stocks.classes(stock), self._cycles.get(stock)
        if cycle and (own := cycle.forecast(fished.sum(axis=0), varied)):
            return own
        pressure, varied = self._expected.pressure(fished, classes), varied[self._model.groups.fleet_of_metier]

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
