"""What the tests of sweeps share."""

import pandas as pd
import shapely

from tests.helpers import SIMPLE, STOCK, write_geojson, write_toml

HABITAT = {"table": "habitat.csv", "smoothing_km": 30}
NOISY = STOCK | {"recruitment": STOCK["recruitment"] | {"log_sd": 0.5}, "habitat": HABITAT}
RULE = {"from_year": 2001, "rule": "python", "function": "rule.py:aim"}


def write_study(folder, rule="def aim(state):\n    return 0.2\n"):
    """base.toml and closed.toml, which name a table, a GIS file and a Python rule."""
    (folder / "habitat.csv").write_text("lon,lat,density\n2.5,54.25,1\n3.5,54.75,5\n4.5,55.25,2\n")
    (folder / "rule.py").write_text(rule)
    write_geojson(folder / "bank.geojson", [shapely.box(3, 54.5, 3.7, 55)])
    own = {"replicates": 3, "step": "year", "stocks": {"plaice": NOISY}, "harvest_rules": {"plaice": RULE}}
    write_toml(folder / "base.toml", SIMPLE | own)
    closures = {"bank": {"area": "bank.geojson", "from_year": 2001}}
    write_toml(folder / "closed.toml", {"format": 1, "extends": "base.toml", "closures": closures})


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def _number(text):
    return float(text or "nan")


def read(path, exact=()):
    """Python reads the columns `exact`, as pandas may round the last digit."""
    return pd.read_csv(path, converters=dict.fromkeys(exact, _number))
