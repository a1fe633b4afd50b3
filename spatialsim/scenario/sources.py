"""Where a scenario says that each of its values comes from."""

from spatialsim.scenario.keys import Key, covers, parse_key
from spatialsim.scenario.schema import Scenario


def source_of(scenario: Scenario, key: Key) -> tuple[str, str] | None:
    """The most specific entry of `sources` that covers the key, as its own key and its text."""
    patterns = {text: parse_key(text) for text in scenario.sources}
    covering = [text for text, pattern in patterns.items() if covers(pattern, key)]
    best = max(covering, key=lambda text: (len(patterns[text]), -patterns[text].count("*")), default=None)
    return None if best is None else (best, scenario.sources[best])
