"""Where a scenario says that each of its values comes from."""

from collections.abc import Iterable
from functools import lru_cache

from spatialsim.scenario.keys import Key, covers, parse_key
from spatialsim.scenario.schema import Scenario

#: Settings that describe the run or the policy rather than the sea, and so need no source.
_NOT_PARAMETERS = (
    *("format", "title", "description", "notes", "sources", "spatialsim_version", "currency", "base_year"),
    *(
        "years",
        "step",
        "replicates",
        "seed",
        "spin_up_years",
        "grid",
        "zones",
        "closures",
        "fleets.*.title",
        "fleets.*.note",
        "fleets.*.metiers.*.title",
        "ports.*.title",
    ),
    *("decommissioning", "transfers", "changes", "quotas", "harvest_rules", "effort_limits", "minimum_sizes"),
    *("other_countries", "stock_goals", "evaluations", "optimise", "indicators", "uncertainty"),
)


def is_parameter(key: Key) -> bool:
    """Every second part of a pattern is `*`, and none has more than five."""
    return _is_parameter(tuple("*" if place % 2 else part for place, part in enumerate(key[:5])))


@lru_cache(maxsize=1024)
def _is_parameter(key: Key) -> bool:
    return not any(covers(parse_key(pattern), key) for pattern in _NOT_PARAMETERS)


def source_of(scenario: Scenario, key: Key) -> tuple[str, str] | None:
    """The most specific entry of `sources` that covers the key, as its own key and its text."""
    entries = {parse_key(text): (text, source) for text, source in scenario.sources.items()}
    best = most_specific(entries, key)
    return None if best is None else entries[best]


def most_specific(patterns: Iterable[Key], key: Key) -> Key | None:
    """Of the patterns that cover the key, if any does."""
    return max((pattern for pattern in patterns if covers(pattern, key)), key=specificity, default=None)


def specificity(pattern: Key) -> tuple[int, int]:
    return len(pattern), -pattern.count("*")
