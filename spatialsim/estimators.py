"""Public functions that turn a stock's history into settings. docs/guides/stock-types.md uses them."""

from spatialsim.assessment.production.cubelog import production_from_catches, production_from_series
from spatialsim.assessment.year_classes import entry_shares_from_catches, recruitment_from_spawners

__all__ = [
    "entry_shares_from_catches",
    "production_from_catches",
    "production_from_series",
    "recruitment_from_spawners",
]
