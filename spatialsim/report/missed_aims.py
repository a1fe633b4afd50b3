"""Where a harvest control rule missed its target, and why. All figures are means over the replicates."""

import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import xarray as xr

from spatialsim.arrays import FloatArray, ratio
from spatialsim.extensions.output_variables import RuleLimit
from spatialsim.management.closures import applies_to
from spatialsim.management.harvest import targets_landings
from spatialsim.management.other_countries import policy_for
from spatialsim.report.words import amount, listed, span
from spatialsim.scenario.metiers import catches
from spatialsim.scenario.schema import Scenario
from spatialsim.scenario.timeline import fleets_in
from spatialsim.scenario.timing import in_force

_NOTABLE_MISS = 0.1  # of the target
_LEAST_F, _LEAST_T = 0.005, 0.5  # smaller misses are never mentioned
_NOTABLE_PART = 0.03  # of the days, the landings or the replicates, for something to count as a cause
_UNEVEN_STOPS = 0.2  # between the shares of their days that fleets lose to a quota

_LIMITS_ABOVE = {
    RuleLimit.TAC_CHANGE: "max_tac_change keeps the TAC from falling",
    RuleLimit.OTHER_FLEETS: "fleets outside the rule take more than the whole target",
    RuleLimit.OUT_OF_REACH: "the rule's fleets do not catch the stock, but others do",
}
_LIMITS_BELOW = {
    RuleLimit.TAC_CHANGE: "max_tac_change keeps the TAC from rising",
    RuleLimit.OTHER_RULE: "the effort rule of another stock is stricter",
    RuleLimit.DAYS_IN_A_YEAR: "the vessels already fish every day of the year",
    RuleLimit.EFFORT_LIMIT: "an effort limit cuts the days",
    RuleLimit.OUT_OF_REACH: "the rule's fleets cannot reach the stock",
}
_CUTS_OF_DAYS = (RuleLimit.OTHER_RULE, RuleLimit.DAYS_IN_A_YEAR, RuleLimit.EFFORT_LIMIT)
_UNFISHED = {
    "days_in_port": "fleets stay in port, with no ground open",
    "lost_days": "closures take days from the fleets",
    "unprofitable_days": "fleets stay in port, as fishing would not pay",
}
_READ = (
    *("f_aim", "landings_aim_t", "fbar", "last_catch_over_biomass", "rule_limited_by", "tac_t", "quota_t", "choke"),
    *("landings_t", "over_quota_discards_t", "reported_landings_t", "effort_days", "reported_effort_days", "vessels"),
    *("new_year_ssb_t", "new_year_biomass_t", "perceived_ssb_t", "background", "out_of_quota_days", *_UNFISHED),
)
_FIGURES_AND_CHOKES = re.compile("by [0-9]+%|the quotas? of .* stops? the fleets")  # these do not part two causes


class _Misses:
    """Of one stock's rule. `data` is one scenario's."""

    def __init__(self, data: xr.Dataset, scenario: Scenario, stock: str) -> None:
        self._data = data[[name for name in _READ if name in data]].reset_coords(drop=True)  # selecting in all is slow
        self._scenario, self._stock, self.years = scenario, stock, data["year"].to_numpy()
        own, self.of_landings = self._data.sel(stock=stock), targets_landings(scenario.harvest_rules[stock])
        pair = own["f_aim"], _true_f(own)
        if self.of_landings:  # results of an earlier release lack the aim
            pair = own.get("landings_aim_t", np.nan * pair[0]), own["landings_t"].sum("fleet")
        self._aim, self._got = (each.transpose("replicate", "year").to_numpy().mean(axis=0) for each in pair)
        miss = np.abs(self._got - self._aim)
        notable = np.flatnonzero(miss > _NOTABLE_MISS * self._aim + (_LEAST_T if self.of_landings else _LEAST_F))
        #: The places of the years with a miss, the largest first.
        self.missed: list[int] = notable[np.argsort(-miss[notable], kind="stable")].tolist()

    def is_above(self, index: int) -> bool:
        return bool(self._got[index] > self._aim[index])

    def cause(self, index: int) -> str:
        return listed(_causes(self._data.isel(year=index), self._scenario, self._stock, is_above=self.is_above(index)))

    def figures(self, index: int) -> str:
        pair = self._got[index], self._aim[index]
        return " against ".join(amount(each, "t") if self.of_landings else f"{each:.2f}" for each in pair)


def missed_aims(data: xr.Dataset, scenario: Scenario, stock: str) -> list[str]:
    """A notice for each direction and set of causes, the largest miss first. `data` is one scenario's."""
    own, by_cause = _Misses(data, scenario, stock), defaultdict[tuple[bool, str], list[int]](list)
    causes = {index: own.cause(index) for index in own.missed}
    for index, cause in causes.items():
        by_cause[own.is_above(index), _FIGURES_AND_CHOKES.sub("", cause)].append(index)
    what, notices = f"The landings of {stock} miss" if own.of_landings else f"F on {stock} misses", []
    for worst, *others in by_cause.values():
        years = sorted(own.years[[worst, *others]].tolist())
        when = f"{len(years)} years of {span(years)}, most in " if others else ""
        notices.append(
            f"{what} the harvest control rule's target in {when}{own.years[worst]}: {own.figures(worst)}. "
            f"Cause: {causes[worst]}."
        )
    return notices


def largest_misses(data: xr.Dataset, scenario: Scenario) -> list[str]:
    """For a scenario with many rules: each stock's worst year, in one notice for the stocks that share a cause."""
    by_cause = defaultdict[tuple[bool, str], list[str]](list)
    for stock in scenario.harvest_rules:
        for worst in (own := _Misses(data, scenario, stock)).missed[:1]:
            text = f"{stock} ({own.figures(worst)} in {own.years[worst]})"
            by_cause[own.of_landings, own.cause(worst)].append(text)
    return [
        f"{'The landings miss' if of_landings else 'F misses'} the harvest control rule's target, at worst, for "
        f"{listed(stocks)}. Cause: {cause}."
        for (of_landings, cause), stocks in by_cause.items()
    ]


def _true_f(own: xr.Dataset) -> xr.DataArray:
    if "last_catch_over_biomass" in own and own["last_catch_over_biomass"].notnull().any():
        return own["last_catch_over_biomass"].shift(year=-1)  # the F of a production model, recorded a year later
    return own["fbar"]


def _causes(data: xr.Dataset, scenario: Scenario, stock: str, *, is_above: bool) -> list[str]:
    """`data` is one year's."""
    own, rule, year = data.sel(stock=stock), scenario.harvest_rules[stock], data["year"].item()
    by_tac, species = rule.control == "tac", scenario.stocks[stock].species
    limits = _LIMITS_ABOVE if is_above else _LIMITS_BELOW
    is_landed = by_tac and own["landings_t"].sum() >= (1 - _NOTABLE_PART) * own["tac_t"].sum()
    met = own["rule_limited_by"].to_numpy() if "rule_limited_by" in own else np.zeros(1)
    met = np.where(np.isin(met, _CUTS_OF_DAYS) & bool(is_landed), 0, met)
    causes = [text for limit, text in limits.items() if (met == limit).mean() > _NOTABLE_PART]
    if policy_for(scenario.other_countries.values(), stock, species, year):
        left_t = (own["quota_t"] - own["landings_t"]).where(own["background"] == 1).sum()
        if not by_tac or (not is_above and left_t > _NOTABLE_PART * own["tac_t"].sum()):
            causes.append("other countries follow their own policy")
    if is_above:
        causes += _excesses(own, by_tac=by_tac)
    elif not is_landed:
        causes += _shortfalls(data, scenario, stock, is_limited=bool(causes))
    assessment = scenario.assessments.get(stock)
    if assessment and assessment.method != "true":
        truth = own["new_year_ssb_t"]
        truth = own["new_year_biomass_t"].fillna(truth) if "new_year_biomass_t" in own else truth
        error = float((own["perceived_ssb_t"] / truth.where(truth > 0)).mean()) - 1
        if abs(error) > _NOTABLE_PART and (error > 0) == is_above:
            causes.append(f"the assessment {'over' if is_above else 'under'}estimates the stock by {abs(error):.0%}")
        elif not causes and (assessment.is_fitted or by_tac):
            causes.append("the assessment and its forecast are in error")
    if by_tac and not causes:
        stopped = data["out_of_quota_days"] / (data["out_of_quota_days"] + data["effort_days"])
        stopped = stopped.where(own["choke"] + own["landings_t"] > 0).mean("replicate")
        if stopped.max() - stopped.min() > _UNEVEN_STOPS:
            causes.append("the quota shares stop some fleets sooner than others, which the forecast does not foresee")
    return causes or ["the forecast rests on last year's catch rates, and they have changed"]


def _excesses(own: xr.Dataset, *, by_tac: bool) -> Iterator[str]:
    """Why the fleets fished more than the rule allowed them."""
    if by_tac and own["over_quota_discards_t"].sum() > _NOTABLE_PART * own["landings_t"].sum():
        yield "fleets fish on when their quota is used, and discard"
    key, what = ("landings_t", "catches are") if by_tac else ("effort_days", "effort is")
    if (own[key] - own.get(f"reported_{key}", np.nan)).sum() > _NOTABLE_PART * own[key].sum():
        yield f"{what} misreported"


def _shortfalls(data: xr.Dataset, scenario: Scenario, stock: str, *, is_limited: bool) -> Iterator[str]:
    """Why the fleets fished less than the rule allowed them."""
    by_tac, species = scenario.harvest_rules[stock].control == "tac", scenario.stocks[stock].species
    fleets, stocks = fleets_in(scenario, year := data["year"].item()), data["stock"].to_numpy().tolist()
    names = [name for name, fleet in fleets.items() if catches(fleet, species, stock)]
    rows, column = data.indexes["fleet"].get_indexer(names), stocks.index(stock)

    def of(key: str) -> FloatArray:
        """[replicate, fleet], and any stocks."""
        return np.nan_to_num(data.variables[key].to_numpy()[:, rows])

    quota_t, landings_t, over_t = (of(key)[..., column] for key in ("quota_t", "landings_t", "over_quota_discards_t"))
    if not (has_vessels := of("vessels") > 0).any():
        yield "no vessel fishes the stock"
        return
    # Each fleet counts by the quota that it left, or else by its days.
    days = np.sum([of(key) for key in ("effort_days", "out_of_quota_days", *_UNFISHED)], axis=0)
    weight = (np.maximum(quota_t - landings_t, 0) if by_tac else days) * has_vessels

    def is_notable(share: FloatArray) -> bool:
        return bool((weight * share).sum() > _NOTABLE_PART * weight.sum())

    causes = [text for key, text in _UNFISHED.items() if is_notable(ratio(of(key), days))]
    chokes = [name for name, choke in zip(stocks, np.moveaxis(of("choke"), -1, 0), strict=True) if is_notable(choke)]
    if chokes := [name for name in chokes if not (by_tac and name == stock)]:
        causes.append(f"the quotas of {listed(chokes)} stop" if chokes[1:] else f"the quota of {chokes[0]} stops")
        causes[-1] += " the fleets"
    if not by_tac and over_t.sum() > _NOTABLE_PART * landings_t.sum():
        causes.append(f"the quota of {stock} makes the fleets discard")
    if by_tac and quota_t[has_vessels].sum() < (1 - _NOTABLE_PART) * np.nansum(data["tac_t"][:, column]):
        causes.append("no fleet holds part of the TAC")
    yield from causes
    if causes or is_limited:
        return
    closures = (closure for closure in scenario.closures.values() if in_force(closure, year))
    is_closed = any(applies_to(closure, name, fleets[name]) for closure in closures for name in names)
    if is_closed and not landings_t.sum():
        yield "closures keep the fleets from the stock"
    elif by_tac:
        yield "the fleets have too few days to land the TAC" + " from the open grounds" * is_closed
