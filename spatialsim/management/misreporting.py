"""What fleets take beyond what they report (ICES 1997, sections 5.2.3 and 6.7.2.2)."""

from typing import NamedTuple

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.scenario.schema import Scenario
from spatialsim.scenario.timing import in_force, value_in


class Reported(NamedTuple):
    """Shares of the truth."""

    catch: FloatArray  # [fleet, stock, replicate]
    days: FloatArray  # [fleet, replicate]


class Hiding(NamedTuple):
    """One year's settings, with a replicate axis of length 1."""

    reported: Reported
    catch_cut_ignored: FloatArray  # [fleet, stock, 1]
    effort_cut_ignored: FloatArray  # [fleet, 1]


def hiding_in(scenario: Scenario, year: int) -> Hiding:
    catch, days = np.ones((len(scenario.fleets), len(scenario.stocks), 1)), np.ones((len(scenario.fleets), 1))
    catch_cut, effort_cut = np.zeros_like(catch), np.zeros_like(days)
    for each in scenario.misreporting.values():
        if in_force(each, year):
            fleets = np.isin(list(scenario.fleets), each.fleets or list(scenario.fleets))
            both = np.outer(fleets, np.isin(list(scenario.stocks), each.stocks or list(scenario.stocks)))
            catch[both] *= value_in(each.catch_reported, year)
            days[fleets] *= value_in(each.effort_reported, year)
            catch_cut[both] += each.catch_cut_ignored
            effort_cut[fleets] += each.effort_cut_ignored
    return Hiding(Reported(catch, days), catch_cut, effort_cut)


def really_taken(allowed: FloatArray, reported: FloatArray, last: FloatArray, cut_ignored: FloatArray) -> FloatArray:
    """The tonnes or days of a fleet that reports what it is allowed, and makes only part of any cut on last year."""
    taken = allowed / reported
    return taken + cut_ignored * np.maximum(last - taken, 0)
