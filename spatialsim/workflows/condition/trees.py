"""Settings laid over one another, before they are validated."""

import copy
from typing import Any


def overlaid(below: Any, above: Any) -> Any:
    """A copy of `below` with the values of `above`, table by table."""
    if isinstance(below, dict) and isinstance(above, dict):
        return {name: overlaid(below.get(name), above.get(name, below.get(name))) for name in above | below}
    return copy.deepcopy(above)
