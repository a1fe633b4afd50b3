"""Where the shipped geography and scenarios are: inside an installed package, or beside a checkout's."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
_ROOT = _PACKAGE / "shipped" if (_PACKAGE / "shipped").is_dir() else _PACKAGE.parent

GRIDS = _ROOT / "grids"
SCENARIOS = _ROOT / "scenarios"
NORTH_SEA_LONGEVITY = SCENARIOS / "north-sea" / "longevity.csv"


def scenario_files() -> dict[str, Path]:
    return {path.stem: path for path in sorted(SCENARIOS.glob("*.toml"), key=lambda path: path.stem)}


def zone_files() -> dict[str, Path]:
    return {path.stem: path for path in sorted((GRIDS / "zones").glob("*.geojson"))}
