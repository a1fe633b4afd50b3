"""What must hold of an [optimise] table before a search starts."""

from spatialsim.errors import InputError
from spatialsim.scenario.checks import check
from spatialsim.scenario.optimisation_checks import search_faults
from spatialsim.scenario.schema import Scenario, place_of
from spatialsim.studies.optimise.policies import under
from spatialsim.studies.optimise.variables import Variables


def check_search(scenario: Scenario) -> None:
    if not scenario.optimise:
        raise InputError(
            f"{place_of(scenario)}: has no [optimise] table to say what may be decided. legion-best is an example."
        )
    if lines := [f"{place_of(scenario, *key)}: {cause}" for key, cause in search_faults(scenario)]:
        raise InputError("\n".join(dict.fromkeys(lines)))
    if not scenario.optimise.closure:
        variables = Variables(scenario)
        check(under(scenario, variables.policy(variables.lowest)))
