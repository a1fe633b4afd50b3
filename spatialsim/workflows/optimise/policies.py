"""A policy: the entries that a search puts into a scenario."""

from collections.abc import Mapping

from spatialsim.scenario.fields import Settings
from spatialsim.scenario.schema import Scenario

#: By table and name, as {"closures": {"designed": Closure(...)}}. An entry replaces the scenario's own of that name,
#: and None removes it. The tables may be changes, quotas and closures.
Policy = Mapping[str, Mapping[str, Settings | None]]


def under(scenario: Scenario, policy: Policy) -> Scenario:
    """The ordinary scenario that follows the policy, without [optimise]. It is not checked again."""
    tables = {
        table: {name: entry for name, entry in {**getattr(scenario, table), **entries}.items() if entry is not None}
        for table, entries in policy.items()
    }
    return scenario.model_copy(update={**tables, "optimise": None})
