"""Running recipes in tests, without the report unless it is asked for."""

import shutil
import tomllib
from functools import reduce
from pathlib import Path

import pandas as pd

import spatialsim
from spatialsim.engine.building.sea import Sea
from spatialsim.scenario.keys import nested, parse_key, table_of
from spatialsim.workflows.condition.draft import Draft
from spatialsim.workflows.condition.reading.gather import read_observations
from spatialsim.workflows.condition.recipe import read_recipe
from spatialsim.workflows.condition.trees import overlaid
from tests.helpers import ROOT, write_toml

TEMPLATES = ROOT / "spatialsim" / "workflows" / "condition" / "templates"


def template(name):
    return pd.read_csv(TEMPLATES / f"{name}.csv", comment="#", dtype={"rectangle": str})


def from_templates(settings=None, without=(), **tables):
    """The template recipe in the working folder, with dotted keys set or dropped, and tables replaced."""
    shutil.copytree(TEMPLATES, ".", dirs_exist_ok=True)
    for name, table in tables.items():
        table.to_csv(f"{name}.csv", index=False)
    tree = tomllib.loads(Path("recipe.toml").read_text("utf-8")) | {"spin_up_years": 2}
    for key in map(parse_key, without):
        del table_of(tree, key)[key[-1]]
    changes = (nested(parse_key(key), value) for key, value in (settings or {}).items())
    return write_toml(Path("recipe.toml"), reduce(overlaid, changes, tree))


def read(path):
    recipe = read_recipe(path)
    draft = Draft(recipe.layers)
    sea = Sea([draft.geography()])
    return draft, read_observations(recipe, draft, sea), sea


def conditioned(path):
    """The scenario as it was written, and its fit."""
    result = spatialsim.condition(path)
    result.save("model", report=False)
    return result.scenario, result._comparison


def totals(fit, side="modelled"):
    return fit.totals.set_index(["stock", "fleet", "quantity"])[side].to_dict()
