"""Yield and spawners per recruit, and the points that need nothing more. F is the mean over the reference ages."""

from typing import NamedTuple

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.assessment.reference.search import f_at_peak, f_at_root, slope, total
from spatialsim.biology.mortality import baranov_catch, survivors, survivorship


class Season(NamedTuple):
    """A part of the year, with its own part of the selection and of the natural mortality."""

    selection: FloatArray
    natural_mortality: FloatArray
    landed_kg: FloatArray


class Schedule(NamedTuple):
    """How a fish lives and is caught. Arrays are [age, replicate]."""

    selection: FloatArray  # F at age when the mean F is 1, dead discards included
    natural_mortality: FloatArray
    landed_kg: FloatArray  # for each fish that fishing kills: the landed share times the landed weight
    maturity: FloatArray
    spawning_weight_kg: FloatArray
    f_before_spawning: FloatArray | float = 0.0  # as a share of the year's
    m_before_spawning: FloatArray | float = 0.0
    plus_group: bool = True  # without one, all die after the last age
    seasons: tuple[Season, ...] = ()  # if given, yield is summed over these in turn


@np.errstate(all="ignore")
def numbers_per_recruit(schedule: Schedule, f: FloatArray) -> FloatArray:
    """Numbers per recruit on 1 January [..., age, replicate], from F [..., replicate]."""
    mortality = f[..., None, :] * schedule.selection + schedule.natural_mortality
    return survivorship(mortality, plus_group=schedule.plus_group, axis=-2)


@np.errstate(all="ignore")
def yield_per_recruit(schedule: Schedule, f: FloatArray) -> FloatArray:
    """Landings in kg, which is tonnes per thousand recruits."""
    numbers, landed_kg = numbers_per_recruit(schedule, f), np.zeros(1)
    for season in schedule.seasons or (schedule,):
        fishing = f[..., None, :] * season.selection
        mortality = fishing + season.natural_mortality
        landed_kg = landed_kg + np.where(fishing == 0, 0, baranov_catch(numbers, fishing, mortality)) * season.landed_kg
        numbers = survivors(numbers, mortality)
    return total(landed_kg, -2)


@np.errstate(all="ignore")
def spawners_per_recruit(schedule: Schedule, f: FloatArray, *, weighed: bool = True) -> FloatArray:
    """SSB in kg or, if not `weighed`, the number of spawners."""
    fishing = f[..., None, :] * (schedule.selection * schedule.f_before_spawning)
    alive = survivors(
        numbers_per_recruit(schedule, f), fishing + schedule.natural_mortality * schedule.m_before_spawning
    )
    return total(alive * (schedule.maturity * (schedule.spawning_weight_kg if weighed else 1)), -2)


@np.errstate(all="ignore")
def f_max(schedule: Schedule) -> FloatArray:
    return f_at_peak(lambda f: yield_per_recruit(schedule, f))


@np.errstate(all="ignore")
def f_01(schedule: Schedule) -> FloatArray:
    """Where the slope of yield per recruit is a tenth of that at the origin."""

    def gain(f: FloatArray) -> FloatArray:
        return slope(lambda at: yield_per_recruit(schedule, at), f)

    tenth = gain(np.zeros(1)) / 10
    return f_at_root(lambda f: gain(f) - tenth)


@np.errstate(all="ignore")
def f_at_spawners(schedule: Schedule, kg_per_recruit: FloatArray) -> FloatArray:
    """The F that leaves so much SSB per recruit."""
    return f_at_root(lambda f: spawners_per_recruit(schedule, f) - kg_per_recruit)


def f_percent(schedule: Schedule, percent: float) -> FloatArray:
    """Fx%: the F that leaves this percentage of the unfished SSB per recruit."""
    return f_at_spawners(schedule, spawners_per_recruit(schedule, np.zeros(1)) * percent / 100)


@np.errstate(all="ignore")
def spawning_exploitation_rate(
    spawners_t: FloatArray, fishing: FloatArray, natural_mortality: FloatArray
) -> FloatArray:
    """The share of reproduction that one year's fishing forgoes (section 2.2.1). Arrays are [..., age, replicate]."""
    unfished = survivors(spawners_t, natural_mortality)
    return total(unfished * -np.expm1(-fishing), -2) / total(unfished, -2)


@np.errstate(all="ignore")
def settled_exploitation_rate(schedule: Schedule, f: FloatArray) -> FloatArray:
    """The same, in a stock that has settled at this F."""
    spawners = numbers_per_recruit(schedule, f) * schedule.maturity * schedule.spawning_weight_kg
    return spawning_exploitation_rate(spawners, f[..., None, :] * schedule.selection, schedule.natural_mortality)
