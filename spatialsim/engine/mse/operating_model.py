"""The operating model: the true state of one stock in one year. Arrays end in the replicate axis."""

from typing import NamedTuple

import numpy as np

from spatialsim.arrays import FloatArray, ratio
from spatialsim.biology.mortality import numbers_during
from spatialsim.engine.annual import mortalities
from spatialsim.engine.building.model import Model
from spatialsim.engine.ensemble import Ensemble
from spatialsim.engine.fishing_year import FishedYear
from spatialsim.management.misreporting import Reported


class Biology(NamedTuple):
    """What managers take as known: the base year's. Arrays are [age, 1]."""

    natural_mortality: FloatArray  # per year, with predation
    maturity: FloatArray
    fbar_ages: slice

    def fbar(self, fishing: FloatArray) -> FloatArray:
        return fishing[self.fbar_ages].mean(axis=0)


class TrueYear(NamedTuple):
    year: int
    start: FloatArray  # [step, age]: the numbers as each step began
    survivors: FloatArray  # [step, age]
    weight_kg: FloatArray  # [age], on 1 January
    fishing: FloatArray  # [age]: mortality
    killed_thousands: FloatArray  # [fleet, age]
    killed_t: FloatArray
    landings_t: FloatArray
    days: FloatArray  # [fleet]: fished
    catch_reported: FloatArray  # [fleet]: a share
    days_reported: FloatArray
    in_zones: dict[str, FloatArray]  # [age]: the share of the fish in each surveyed zone, on 1 January

    def numbers_at(self, time: float) -> FloatArray:
        step, part = divmod(time * len(self.start), 1)
        return numbers_during(self.start[int(step)], self.survivors[int(step)], part)


def biology_of(model: Model, stock: int, last_year: FishedYear) -> Biology:
    classes, predation = model.stocks.classes(stock), mortalities(model, last_year)[1][..., :1]
    natural = (model.natural_mortality[..., None] + predation).sum(axis=0)
    return Biology(natural[classes], model.stocks.maturity[classes, None], model.stocks.fbar_ages[stock])


def true_year_of(
    model: Model, stock: int, year: FishedYear, reported: Reported, in_zones: dict[str, FloatArray]
) -> TrueYear:
    """`in_zones` is for the classes of all the stocks."""
    classes, tally, fate = model.stocks.classes(stock), year.outputs.tally, year.fate

    def caught(per_day: FloatArray) -> FloatArray:
        return model.groups.metiers_by_fleet((per_day[:, :, classes] * tally.exposure[:, :, classes]).sum(axis=0))

    return TrueYear(
        year=year.plan.year,
        start=tally.start[:, classes],
        survivors=tally.survivors[:, classes],
        weight_kg=model.stocks.weight_kg_at(year.plan.growth)[classes],
        fishing=mortalities(model, year)[0][:, classes].sum(axis=0),
        killed_thousands=caught(fate.killed_thousands),
        killed_t=caught(fate.landings_t + fate.dead_discards_t),
        landings_t=caught(fate.landings_t),
        days=model.groups.by_fleet(tally.days.sum(axis=0)),
        catch_reported=reported.catch[:, stock],
        days_reported=reported.days,
        in_zones={name: shares[classes] for name, shares in in_zones.items()},
    )


def shares_in_zones(ensemble: Ensemble, zones: list[str]) -> dict[str, FloatArray]:
    """[class, replicate], from the numbers of 1 January before the recruits settle."""
    stocks, numbers, shares = ensemble.model.stocks, ensemble.state.numbers, {}
    for name in zones:
        cells = ensemble.model.zones[name]
        inside = ratio(numbers[:, cells].sum(axis=1), numbers.sum(axis=1))
        recruits = np.array([model.stocks.arrays.nursery[:, cells].sum(axis=1) for model in ensemble.block_models])
        inside[:, stocks.arrays.first_class[:-1][stocks.has_ages]] = recruits[:, stocks.has_ages, None]
        shares[name] = ensemble.by_replicate(inside)
    return shares
