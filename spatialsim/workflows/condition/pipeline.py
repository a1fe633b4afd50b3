"""From a draft and the observations to a whole scenario. Every fishery is conditioned by these steps."""

from collections.abc import Callable

from spatialsim.engine.building.sea import Sea
from spatialsim.errors import located
from spatialsim.names import file_names
from spatialsim.workflows.condition.base_year import BaseYear, BaseYearRunner
from spatialsim.workflows.condition.draft import Draft
from spatialsim.workflows.condition.first_values import first_values
from spatialsim.workflows.condition.fleets import economics
from spatialsim.workflows.condition.fleets import settings as fleets
from spatialsim.workflows.condition.fleets.catchability import calibrate_catches
from spatialsim.workflows.condition.fleets.choice import fit_choice
from spatialsim.workflows.condition.fleets.landings_shares import active_fleets
from spatialsim.workflows.condition.observations import Observations
from spatialsim.workflows.condition.stocks.habitat import HabitatFit
from spatialsim.workflows.condition.stocks.spatial_distribution import find_distribution

_ROUNDS = 3  # of fitting the habitat, the choice and the catches in turn
_HABITAT_STEPS = 2  # in each round

#: Called as each step begins, with what it fits and the share of the steps that are done.
StepProgress = Callable[[str, float], None]


def fit_draft(
    draft: Draft,
    observed: Observations,
    sea: Sea,
    progress: StepProgress,
    surfaces: dict[str, HabitatFit] | None = None,
) -> dict[str, str]:
    """Complete the draft, and return the text of each habitat table under the name that the draft gives it.

    `surfaces` keeps the fits to the catch rates, which are slow and depend on no assumption, between calls.
    """
    targets, surfaces = first_values(draft, observed), {} if surfaces is None else surfaces
    runner, habitats = BaseYearRunner(draft.scenario(), sea), {}
    steps = len(draft.stocks) + _ROUNDS
    for done, (stock, fleet) in enumerate(targets.main_fleets.items()):
        progress(f"the habitat of {stock}", done / steps)
        if found := find_distribution(draft, stock, observed, runner, fleet, surfaces):
            habitats[stock] = found

    def with_habitats() -> BaseYearRunner:
        return runner.with_habitats({stock: (each.text, each.smoothing_km) for stock, each in habitats.items()})

    def calibrated() -> BaseYear:
        with located(draft.label):
            return calibrate_catches(runner, draft.open, targets.catches)

    runner = with_habitats()
    year = calibrated()
    for done in range(1, _ROUNDS + 1) if habitats or targets.priors else ():
        progress(f"habitat, choice of grounds and catches: round {done} of {_ROUNDS}", 1 - (_ROUNDS + 1 - done) / steps)
        for _ in range(_HABITAT_STEPS):
            for habitat in habitats.values():
                habitat.adjustment.improve(habitat.signal(year))
            runner = with_habitats()
            year = calibrated()
        fit_choice(runner, draft.open, observed.maps, targets.priors)
        if done == _ROUNDS:
            fleets.round_ports(draft)
        year = calibrated()

    for fleet in active_fleets(draft):
        economics.close_accounts(draft, fleet, observed, year)
    names = file_names(draft.stocks, "-habitat.csv")
    for stock, habitat in habitats.items():
        settings = {"table": names[stock], "smoothing_km": habitat.smoothing_km}
        draft.settle(("stocks", stock, "habitat"), settings, habitat.source)
    return {names[stock]: habitat.text for stock, habitat in habitats.items()}
