"""A cohort analysis, with the repeats that show how far its last years can be trusted.

Where surveys decide the last F, it is repeated without its last years: a retrospective. A stated F belongs to the
last year alone, so there it is repeated with a lower and a higher one.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd

from spatialsim.arrays import FloatArray
from spatialsim.assessment.multispecies import MOST_PASSES, Legion, legion_analysis
from spatialsim.assessment.survivors import LEAST_YEARS
from spatialsim.errors import InputError, located, warn
from spatialsim.io.text import shown
from spatialsim.scenario.keys import Tree, dotted
from spatialsim.workflows.vpa.diagnostics import judge
from spatialsim.workflows.vpa.diets import classes_of, settings_of, web_of
from spatialsim.workflows.vpa.method import Method
from spatialsim.workflows.vpa.notices import about, noted
from spatialsim.workflows.vpa.reading import Community, read_community, read_stock
from spatialsim.workflows.vpa.stock import VpaFit, VpaInput, fitted

PEELS = 5
F_FACTORS = (2 / 3, 1.5)
_LARGE_RHO = 0.2

Fits = dict[str, VpaFit]


@dataclass(frozen=True)
class VpaStudy:
    name: str
    fits: Fits
    repeats: dict[str, Fits]  # by what was changed, in words
    notices: list[str]
    settings: Tree = field(default_factory=dict)  # of predation, from a multispecies VPA

    @property
    def retrospective(self) -> bool:
        return not any(fit.stock.method.terminal_f for fit in self.fits.values())

    def changes(self, stock: str) -> pd.DataFrame:
        """Each repeat's last year, relative to that year here. A retrospective's mean is Mohn's rho."""
        own = self.fits[stock].summary
        rows = {
            label: (fits[stock].summary / own).loc[fits[stock].stock.years[-1]] for label, fits in self.repeats.items()
        }
        return pd.DataFrame(rows, own.columns, dtype=float).T - 1


def single_species(path: Path, indices: Path | None, method: Method) -> VpaStudy:
    name = path.resolve().stem
    with noted() as notices:
        stock = read_stock(path, indices, method)
        with about(shown(path)):
            judge(fit := fitted(stock), shown(indices or path))
            repeats = _repeats({name: stock}, stock.years[0], lambda stocks: {name: fitted(stocks[name], None, fit)})
            study = VpaStudy(name, {name: fit}, repeats, notices)
            _judge_repeats(study, name)
    return study


def multispecies(path: Path) -> VpaStudy:
    with noted() as notices:
        community = read_community(path)
        fits, legion = _legion(community)
        with about(community.label):
            repeats = _repeats(
                community.stocks, community.plan.base_year, lambda stocks: _legion(replace(community, stocks=stocks))[0]
            )
        study = VpaStudy(path.stem, fits, repeats, notices, settings_of(community, legion.suitability))
        for name, fit in fits.items():
            with about(f"{community.label}: {dotted(('stocks', name))}"):
                member = community.plan.stocks[name]
                judge(fit, member.indices or member.file)
                _judge_repeats(study, name)
    return study


def _legion(community: Community) -> tuple[Fits, Legion]:
    classes, fits = classes_of(community), Fits()

    def analyse(natural: FloatArray) -> tuple[FloatArray, FloatArray]:
        for name, stock in community.stocks.items():
            with located(f"{community.label}: {dotted(('stocks', name))}"):
                fits[name] = fitted(stock, natural[:, classes[name]], fits.get(name))
        return np.hstack([fit.numbers for fit in fits.values()]), np.hstack([fit.mortality for fit in fits.values()])

    with np.errstate(all="ignore"):
        legion = legion_analysis(web_of(community), analyse)
    for place in np.flatnonzero(legion.other_food_t <= 0)[:1]:
        raise InputError(
            f"{community.label}: predation: in {next(iter(fits.values())).stock.years[place]} the stocks weigh more "
            "than the whole ecosystem, which leaves no other food. Raise its biomass, or check the rations."
        )
    if not legion.converged:
        raise InputError(
            f"{community.label}: the multispecies VPA does not converge in {MOST_PASSES} passes: the predators may "
            "need more than their prey can give. Check the rations, the diets and the terminal F."
        )
    return fits, legion


def _repeats(
    stocks: dict[str, VpaInput], needed: int, analyse: Callable[[dict[str, VpaInput]], Fits]
) -> dict[str, Fits]:
    """No retrospective ends before the year that is `needed`."""
    years = next(iter(stocks.values())).years
    if any(stock.method.terminal_f for stock in stocks.values()):
        cases = {
            f"terminal F × {factor:.2g}": {name: stock.with_last_f_times(factor) for name, stock in stocks.items()}
            for factor in F_FACTORS
        }
    else:
        cases = {
            f"data to {last}": {name: stock.between(years[0], last) for name, stock in stocks.items()}
            for last in years[LEAST_YEARS - 1 : -1][::-1][:PEELS]
            if last >= needed
        }
    repeats = {}
    for label, case in cases.items():
        if not all(stock.grid("catch_n")[-1].all() for stock in case.values()):
            warn(f"the repeat with {label} is left out, as that year has a catch of zero")
            continue
        try:
            repeats[label] = analyse(case)
        except InputError:
            warn(f"the repeat with {label} finds no solution, and is left out")
    return repeats


def _judge_repeats(study: VpaStudy, stock: str) -> None:
    rho = study.changes(stock).mean()
    for key, words in {"ssb_t": "SSB", "fbar": "mean F"}.items():
        if study.retrospective and abs(rho[key]) > _LARGE_RHO:
            off = f"{abs(rho[key]):.0%} {'higher' if rho[key] > 0 else 'lower'}"
            warn(
                f"with fewer years, the last {words} came out {off} on average than it does now (Mohn's rho). "
                "The present one may be as far off."
            )
