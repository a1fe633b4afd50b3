"""The reference points of a scenario's stocks, fished as the engine fishes them in the base year."""

from collections.abc import Iterator, Sequence

import numpy as np

from spatialsim.arrays import FloatArray, ratio
from spatialsim.assessment.reference.per_recruit import Schedule, Season, spawning_exploitation_rate
from spatialsim.assessment.reference.points import Case, all_points
from spatialsim.assessment.reference.stock_recruit import REPLACEMENT_PERCENTILES
from spatialsim.assessment.stock_recruit import Curve, Pairs
from spatialsim.biology.growth import growth_varies
from spatialsim.engine.annual import mortalities
from spatialsim.engine.building.model import Model, build_model
from spatialsim.engine.building.sea import Sea
from spatialsim.engine.building.stocks import build_stocks
from spatialsim.engine.years import run_years, starting_state
from spatialsim.scenario.keys import Tree, dotted
from spatialsim.scenario.layers import Layer
from spatialsim.scenario.load import load_scenario
from spatialsim.scenario.schema import Scenario
from spatialsim.scenario.stocks import Recruitment, Stock, recruitment_lag
from spatialsim.workflows.refpoints import diagnostics
from spatialsim.workflows.refpoints.biomass_stocks import biomass_stock_points
from spatialsim.workflows.refpoints.points import (
    Choices,
    StockPoints,
    f_values,
    point_table,
    settled,
    with_equilibria,
    with_precaution,
)

_FROM_A_SERIES = [*REPLACEMENT_PERCENTILES, "f_loss", "b_loss", "b_90"]
_TRACE_THOUSANDS = 1e-9


def scenario_points(scenario: Scenario, names: Sequence[str], choices: Choices) -> list[StockPoints]:
    stated = _as_stated(scenario)
    model = build_model(stated, sea := Sea([stated]), build_stocks(stated, sea))
    fished = next(run_years(model, starting_state(model), range(1)))[0].fished
    fishing, predation = (by_step[..., :1] for by_step in mortalities(model, fished))
    landed_t, killed = (
        (per_day * fished.outputs.tally.exposure).sum(axis=1)[..., :1]
        for per_day in (fished.fate.landings_t, fished.fate.killed_thousands)
    )
    landed_kg = ratio(landed_t, killed)
    by_step = np.array([fishing, model.natural_mortality[..., None] + predation, landed_kg])
    found = []
    for name in names:
        stock, own = scenario.stocks[name], model.stocks.classes(list(scenario.stocks).index(name))
        if isinstance(stock, Stock):
            found.append(_aged(model, name, stock, by_step[:, :, own], choices, eaten=bool(predation[:, own].any())))
        else:
            found.append(
                biomass_stock_points(
                    name, stock, float(fishing[:, own].sum()), choices, eaten=bool(predation[:, own].any())
                )
            )
    return found


def _as_stated(scenario: Scenario) -> Scenario:
    """Without random variation at the start, and with a trace of fish at any empty age, to show its F."""
    changes: Tree = {"stocks": {}, "remove": []}
    for name, stock in scenario.stocks.items():
        if isinstance(stock, Stock):
            numbers = [number or _TRACE_THOUSANDS for number in stock.numbers_thousands]
            changes["stocks"][name] = {"numbers_thousands": numbers, "numbers_log_sd": [0.0]}
        elif stock.draws:
            changes["remove"].append(dotted(("stocks", name, "draws")))
    return load_scenario(scenario, [Layer("refpoints", changes)])


def _aged(model: Model, name: str, stock: Stock, by_step: FloatArray, choices: Choices, *, eaten: bool) -> StockPoints:
    """`by_step` holds F, natural mortality and the landed weight of a fish killed, each [step, age, 1]."""
    (fishing, natural, landed_kg), index = by_step, list(model.scenario.stocks).index(name)
    own, ages, base_year = model.stocks.classes(index), model.stocks.fbar_ages[index], model.scenario.base_year
    yearly_f, yearly_m = fishing.sum(axis=0), natural.sum(axis=0)
    fbar = float(yearly_f[ages].mean())
    passed = np.clip(stock.spawning_time * len(fishing) - np.arange(len(fishing)), 0, 1)[:, None, None]
    selection = fishing / (fbar or np.inf)
    schedule = Schedule(
        selection=selection.sum(axis=0),
        natural_mortality=yearly_m,
        landed_kg=(landed_kg * fishing).sum(axis=0) / np.maximum(yearly_f, 1e-200),
        maturity=model.stocks.maturity[own, None],
        spawning_weight_kg=model.stocks.spawning_weight_kg[own, None],
        f_before_spawning=(fishing * passed).sum(axis=0) / np.maximum(yearly_f, 1e-200),
        m_before_spawning=(natural * passed).sum(axis=0) / np.maximum(yearly_m, 1e-200),
        seasons=tuple(map(Season, selection, natural, landed_kg)),
    )
    limit_t, no_pairs = choices.limit_of(stock.b_lim_t), Pairs(*np.empty((2, 0, 1)))
    case = Case(
        schedule,
        _curve(stock.recruitment)._replace(own=model.stocks.curves[name]),
        no_pairs,
        b_lim_t=limit_t,
        percents=choices.percents,
        b_lim_method=choices.b_lim_method,
    )
    spawners_t = model.stocks.numbers[own, None] * schedule.maturity * schedule.spawning_weight_kg
    table = point_table(all_points(case), fbar, spawning_exploitation_rate(spawners_t, yearly_f, yearly_m).item())
    if not (fbar and yearly_m[-1].all()):
        no_pattern = f"it has no selection pattern, as its F is 0 in {base_year}"
        lost = table["value"].isna() | table.index.str.startswith("f_")
        table.loc[lost & (table.index != "f_current"), ["value", "reason"]] = (
            np.nan,
            "without natural mortality an unfished plus group grows for ever" if fbar else no_pattern,
        )
    table.loc[_FROM_A_SERIES, "reason"] = "it needs an assessment's year classes"
    table, precaution = with_precaution(table, choices.assessment_sd)
    first, *_, last = [*stock.ages[ages]] * 2
    basis = [
        f"F is the mean over {'classes' if stock.entry_length_cm else 'ages'} {first}–{last}, and yield is landings.",
        f"Selection and discarding are those of all fleets in {base_year}.",
        f'Recruits follow the scenario\'s model "{stock.recruitment.model}", without noise or error.',
        precaution,
    ]
    notices = [*_left_out(stock, eaten), *diagnostics.of_points(table)]
    curves = settled(case, f_values(table))
    return StockPoints(name, basis, notices, with_equilibria(table, case), curves, case.curve)


def _curve(recruitment: Recruitment) -> Curve:
    entering, series = sum(recruitment.entry_shares), list((recruitment.series_thousands or {}).values())
    level = np.mean(series or [0]) if recruitment.model == "series" else recruitment.level_thousands or 0.0
    return Curve(
        recruitment.model,
        np.array([entering * level], float),
        np.array([recruitment.ssb_t or 1.0]),
        per_spawner=entering * (recruitment.per_spawner or 0),
        per_spawner_kg=entering * (recruitment.per_spawner_kg or 0),
    )


def _left_out(stock: Stock, eaten: bool) -> Iterator[str]:
    if eaten:
        yield "Predation is held at its base-year rate, though it would change with the stocks."
    if growth_varies(stock.growth):
        yield "Growth is held at the base year's, though the scenario lets it vary."
    if stock.recruitment.model in ("mean", "series"):
        yield "Recruits are a constant mean, so Fmsy is Fmax and ignores the risk of too few spawners."
    elif stock.spawning_time and not recruitment_lag(stock):
        yield "The points take SSB at spawning, but in a run recruits without a lag follow that of 1 January."
