"""From a draft and the observations to a whole scenario. Every fishery is conditioned by these steps."""

from collections.abc import Callable

import numpy as np

from spatialsim.arrays import ratio
from spatialsim.engine.building.sea import Sea
from spatialsim.errors import located
from spatialsim.names import file_names
from spatialsim.workflows.condition.base_year import BaseYear, BaseYearRunner
from spatialsim.workflows.condition.draft import Draft
from spatialsim.workflows.condition.first_values import first_values
from spatialsim.workflows.condition.fleets import economics
from spatialsim.workflows.condition.fleets.catchability import adjust_catches, calibrate_catches
from spatialsim.workflows.condition.fleets.choice import ChoiceFit
from spatialsim.workflows.condition.fleets.landings_shares import active_fleets
from spatialsim.workflows.condition.fleets.metier_shares import settle_metier_choice
from spatialsim.workflows.condition.observations import Observations
from spatialsim.workflows.condition.stocks.habitat import HabitatFit
from spatialsim.workflows.condition.stocks.spatial_distribution import find_distribution

_ROUNDS = 12  # of adjusting the habitat, at most
_STEPS = 2  # of adjusting the catches and accounts, in each round
_CHOICE_STEPS = 2  # after each, so that the fleets are back on their maps
_SETTLED = 0.005  # a round that changes the maps by less is the last
_HABITAT_HEADING = "# The knots of a surface of habitat. The scenario's [sources] say what it was fitted to.\n"
_PREFERENCE_HEADING = "# A fleet's preference for grounds. The scenario's [sources] say what it was fitted to.\n"

#: Called as each step begins, with what it fits and the share of the steps that are done.
StepProgress = Callable[[str, float], None]


def fit_draft(
    draft: Draft,
    observed: Observations,
    sea: Sea,
    progress: StepProgress,
    surfaces: dict[str, HabitatFit] | None = None,
) -> dict[str, str]:
    """Complete the draft, and return the text of each table that it names: habitats and preferences.

    `surfaces` keeps the fits to the catch rates, which are slow and depend on no assumption, between calls.
    """
    targets, surfaces = first_values(draft, observed), {} if surfaces is None else surfaces
    runner, habitats = BaseYearRunner(draft.scenario(), sea), {}
    steps = len(draft.stocks) + _ROUNDS
    for done, (stock, fleet) in enumerate(targets.main_fleets.items()):
        progress(f"the habitat of {stock}", done / steps)
        if found := find_distribution(draft, stock, observed, runner, fleet, surfaces):
            habitats[stock] = found

    choice = ChoiceFit(draft, observed, targets.mapped_fleets, runner)

    def with_accounts(year: BaseYear) -> BaseYear:
        for fleet in active_fleets(draft):
            economics.close_accounts(draft, fleet, observed, year)
        return runner.run(draft.open)

    def use_habitats() -> None:
        runner.use_habitats({stock: (each.text, each.smoothing_km) for stock, each in habitats.items()})

    def calibrated() -> BaseYear:
        with located(draft.label):
            return calibrate_catches(runner, draft.open, targets.catches)

    use_habitats()
    year = runner.run(draft.open)
    for done in range(_ROUNDS if habitats or choice.preferences else 0):
        progress(f"habitat, choice of grounds and catches: round {done + 1} of {_ROUNDS}", 1 - (_ROUNDS - done) / steps)
        before = year
        if done:
            for habitat in habitats.values():
                habitat.improve(year)
            use_habitats()
        for _ in range(_STEPS):
            with located(draft.label):
                adjust_catches(year, draft.open, targets.catches)
            year = with_accounts(year)
            for _ in range(_CHOICE_STEPS):
                choice.improve(year, runner)
                year = runner.run(draft.open)
        if done == 2:
            choice.fit_ports(year)
        elif done and choice.is_sharp and _moved(before, year) < _SETTLED:
            break
    preferences = choice.finish(runner)
    for _ in range(2):
        year = with_accounts(calibrated())
    for fleet in active_fleets(draft):
        economics.warn_of_low_revenue(fleet, observed, year)
    settle_metier_choice(draft, year)

    tables, names = {}, file_names(draft.stocks, "-habitat.csv")
    for stock, habitat in habitats.items():
        settings = {"table": names[stock], "smoothing_km": habitat.smoothing_km}
        draft.settle(("stocks", stock, "habitat"), settings, habitat.source)
        tables[names[stock]] = _HABITAT_HEADING + habitat.text
    names = file_names(draft.fleets, "-preference.csv")
    for fleet, (text, source) in preferences.items():
        draft.settle(("fleets", fleet, "choice", "preference"), names[fleet], source)
        tables[names[fleet]] = _PREFERENCE_HEADING + text
    return tables


def _moved(before: BaseYear, after: BaseYear) -> float:
    """The largest change in any fleet's map of days, landings or catch rates, as a share of that map's total."""
    maps = [
        (getattr(before.maps, name), getattr(after.maps, name))
        for name in ("effort_days", "landings_t", "catch_rate_t_per_day")
    ]
    return max(float(ratio(np.abs(new - old).sum(axis=-1), new.sum(axis=-1)).max()) for old, new in maps)
