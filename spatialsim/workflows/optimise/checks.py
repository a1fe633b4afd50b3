"""What must hold of an [optimise] table before a search starts."""

from spatialsim.errors import InputError
from spatialsim.scenario.checks import check
from spatialsim.scenario.faults import refuse
from spatialsim.scenario.optimisation import Optimisation
from spatialsim.scenario.optimisation_checks import search_faults
from spatialsim.scenario.schema import Scenario, place_of
from spatialsim.scenario.zones import UsedZone, with_zones, zone_of
from spatialsim.workflows.optimise.policies import under
from spatialsim.workflows.optimise.variables import Variables


def check_search(scenario: Scenario) -> Optimisation:
    """Returns the [optimise] table."""
    if not scenario.optimise:
        raise InputError(
            f"{place_of(scenario)}: has no [optimise] table to say what may be decided. legion-best is an example."
        )
    refuse(scenario, search_faults(scenario))
    if not scenario.optimise.closure:
        variables = Variables(scenario)
        check(under(scenario, variables.policy(variables.lowest)))
    return scenario.optimise


def with_reference_zones(scenario: Scenario) -> Scenario:
    """The reference closures must split the cells too."""
    closure = scenario.optimise and scenario.optimise.closure
    if not closure:
        return scenario
    zones = {
        name: UsedZone(zone_of(scenario, closure.closure(reference, None)), "")
        for name, reference in closure.references.items()
    }
    return with_zones(scenario, zones)
