"""The release, and the versions of the formats that it writes."""

__version__ = "0.2.0"

SCENARIO_FORMAT = 1
RESULTS_FORMAT = 1
