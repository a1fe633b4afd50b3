"""A layer's references to fleets, stocks, zones and inherited keys, matched to the names that they spell."""

from contextlib import suppress
from typing import Any

from pydantic import ValidationError

from spatialsim.errors import InputError, warn
from spatialsim.io import shipped
from spatialsim.names import spelled
from spatialsim.scenario.fields import Settings
from spatialsim.scenario.keys import Tree, dotted, leaves, parse_key, table_of
from spatialsim.scenario.seabed import PUBLISHED_DEPLETION
from spatialsim.scenario.spelling import Known, named_tables, respelled


def matched(tree: Tree, base: Tree, label: str) -> Tree:
    """A copy of a layer, spelled as the schema, the layer itself and the `base` below it spell things."""
    tree = respelled(tree)
    if "remove" in tree:
        texts = tree["remove"] if isinstance(tree["remove"], list) else [tree["remove"]]
        tree["remove"] = [_key_in([base], str(text)) for text in texts]
    for setting, schemas in named_tables().items():
        _match_overrides(tree, base, setting, schemas, label)
    tree = respelled(tree, _known(base, tree))
    if isinstance(sources := tree.get("sources"), dict):
        keys = {text: _key_in([base, tree], text) for text in sources}
        tree["sources"] = {text if key in sources else key: sources[text] for text, key in keys.items()}
    return tree


def _match_overrides(tree: Tree, base: Tree, setting: str, schemas: list[type[Settings]], label: str) -> None:
    """[fleets.Otter] changes the inherited "otter", unless it is a whole fleet in its own right."""
    own, inherited = table_of(tree, (setting, "")), table_of(base, (setting, ""))
    for text, table in list(own.items()):
        name = spelled(text, inherited)
        if name == text or name in own or dotted((setting, name)) in tree.get("remove", ()):
            continue
        if any(_stands_alone(table, schema) for schema in schemas):
            place = f"{label}: {dotted((setting, text))}"
            warn(f'{place}: is added beside the inherited "{name}". To change that one, spell it the same.')
        else:
            own[name] = own.pop(text)


def _stands_alone(table: Any, schema: type[Settings]) -> bool:
    try:
        schema.model_validate(table)
    except ValidationError:
        return isinstance(table, dict) and "like" in table
    return True


def _known(base: Tree, tree: Tree) -> Known:
    def names(setting: str) -> set[str]:
        return {*table_of(base, (setting, "")), *table_of(tree, (setting, ""))}

    values = dict(leaves(base)) | dict(leaves(tree))
    texts = {key: value for key, value in values.items() if isinstance(value, str)}
    species = {value for key, value in texts.items() if key[0] == "stocks" and key[2:] == ("species",)}
    built_in = set(shipped.zone_files())
    return {
        **dict.fromkeys(("fleet", "fleets", "from_fleet", "to_fleet", "like", "shares"), names("fleets")),
        **dict.fromkeys(("stock", "quotas", "harvest_rules", "stock_table.*.*"), names("stocks")),
        **dict.fromkeys(("assessments", "evaluations"), names("stocks")),
        **dict.fromkeys(("predators", "suitability", "stomach_contents", "first_year_period"), names("stocks")),
        **dict.fromkeys(("species", "target", "selectivity", "prices", "flexibility", "price_factor"), species),
        **dict.fromkeys(("stocks", "bycatch"), species | names("stocks")),
        "stock_table": species,
        "ports": names("ports"),
        "gears": (gears := {value for key, value in texts.items() if key[-1] == "gear"}),
        "depletion": gears | set(PUBLISHED_DEPLETION),
        "zone": names("zones"),
        "area": names("zones") | built_in,
        "zones.*.area": built_in,
    }


def _key_in(trees: list[Tree], text: str) -> str:
    """A dotted key, with each part spelled as the trees spell it."""
    with suppress(InputError):
        key = []
        for part in parse_key(text):
            key.append(part := spelled(part, (name for tree in trees for name in tree)))
            below = (value for tree in trees for name, value in tree.items() if part in (name, "*"))
            trees = [value for value in below if isinstance(value, dict)]
        return text if tuple(key) == parse_key(text) else dotted(tuple(key))
    return text
