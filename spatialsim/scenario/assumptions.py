"""The settings that each assumption draws, in one scenario and in a comparison."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

from spatialsim.errors import inform, some_of
from spatialsim.scenario.faults import Faults
from spatialsim.scenario.keys import Key, Tree, dotted, leaves, nested, parse_key
from spatialsim.scenario.patterns import matches, numbers_in, overlap, why_no_number
from spatialsim.scenario.schema import Scenario, error_at, place_of
from spatialsim.scenario.uncertainty import Assumption, Uncertainty

#: By assumption: the keys that it draws, with their values as written.
Targets = dict[str, dict[Key, Any]]

_NEVER_DRAWN = {
    "compared scenarios must share it": "base_year years replicates seed currency economy.goal economy.discount_rate",
    "it shapes the grid or the calendar": (
        "grid zones step closures.*.area closures.*.rectangles closures.*.layer closures.*.where closures.*.months "
        "closures.*.quarters closures.*.buffer_km closures.*.year_columns"
    ),
    "the results have one for all the replicates": (
        "stocks.*.species stocks.*.first_age stocks.*.entry_length_cm stocks.*.b_lim_t fleets.*.background "
        "fleets.*.outside_grid"
    ),
    "it is no part of the simulation": (
        "format title description notes spatialsim_version sources uncertainty optimise indicators evaluations "
        "stock_goals fleets.*.title fleets.*.note fleets.*.metiers.*.title ports.*.title"
    ),
}


def targets_of(scenario: Scenario) -> Targets:
    """Without what is held fixed."""
    if not scenario.uncertainty:
        return {}
    tree, fixed = _tree(scenario), list(map(parse_key, scenario.uncertainty.fixed))
    return {
        name: {
            key: old
            for text in assumption.settings
            for key, old in _matched(tree, text, assumption).items()
            if not any(overlap(held, key) for held in fixed)
        }
        for name, assumption in scenario.uncertainty.assumptions.items()
    }


def assumption_faults(scenario: Scenario) -> Faults:
    if not scenario.uncertainty:
        return
    tree, fixed, assumptions = _tree(scenario), scenario.uncertainty.fixed, scenario.uncertainty.assumptions
    for text in fixed:
        if not _exists(tree, parse_key(text)):
            yield ("uncertainty", "fixed"), f"{text}: {why_no_number(parse_key(text), [tree])}"
    for name, assumption in assumptions.items():
        at = ("uncertainty", "assumptions", name, "settings")
        for text in assumption.settings:
            pattern, keys = parse_key(text), _matched(tree, text, assumption)
            if cause := next(filter(None, map(_why_never, keys or [pattern])), None):
                yield at, f"{text}: cannot be drawn, because {cause}"
            elif not keys and not any(overlap(parse_key(held), pattern) for held in fixed):
                yield at, f"{text}: {why_no_number(pattern, [tree])}"
    for (one, ours), (other, theirs) in combinations(targets_of(scenario).items(), 2):
        if assumptions[one].values or assumptions[other].values:
            for key in [key for key in ours if any(overlap(key, each) for each in theirs)][:1]:
                cause = f'"{one}" draws {dotted(key)} too. Two assumptions can share a setting only as factors.'
                yield ("uncertainty", "assumptions", other, "settings"), cause


def with_common_uncertainty(scenarios: Sequence[Scenario]) -> list[Scenario]:
    """Each gets the assumptions of all, and holds what any holds, so that they draw alike.

    A setting whose written value differs between them is what the comparison is about, so it is held too.
    """
    stating = [(scenario, scenario.uncertainty) for scenario in scenarios if scenario.uncertainty]
    if len(scenarios) == 1 or not stating:
        return list(scenarios)
    (first, common), trees = stating[0], list(map(_tree, scenarios))
    assumptions: dict[str, Assumption] = {}
    for scenario, own in stating:
        for key in (key for key in ("draws", "tune") if getattr(own, key) != getattr(common, key)):
            cause = f'differs from that of "{first.name}". Compared scenarios must agree; --set changes it in all.'
            raise error_at(scenario, ("uncertainty", key), cause)
        for name, assumption in own.assumptions.items():
            known = assumptions.get(name, assumption)
            assumptions[name] = known.model_copy(update={"settings": _union(known.settings, assumption.settings)})

    fixed = _union(*(own.fixed for _, own in stating))
    for assumption in assumptions.values():
        for text in assumption.settings:
            keys = dict.fromkeys(key for tree in trees for key in _matched(tree, text, assumption))
            written = {key: [old for tree in trees for _, old in matches(tree, key)] for key in keys}
            fixed = _union(fixed, [dotted(key) for key, olds in written.items() if olds.count(olds[0]) < len(olds)])
    shared = [_with(*pair, common, assumptions, fixed) for pair in zip(scenarios, trees, strict=True)]
    before, after = ({key for keys in targets_of(each[0]).values() for key in keys} for each in (scenarios, shared))
    if common.draws > 1 and (held := sorted(map(dotted, before - after))):
        inform(
            f"{place_of(scenarios[0], 'uncertainty')}: {some_of(held)}: held at the written value in every scenario, "
            "because another scenario sets or holds it"
        )
    return shared


def _with(
    scenario: Scenario, tree: Tree, common: Uncertainty, assumptions: dict[str, Assumption], fixed: list[str]
) -> Scenario:
    """With those of the assumptions and keys that this scenario has settings for."""
    stated, own = scenario.uncertainty.assumptions if scenario.uncertainty else {}, {}
    for name, assumption in assumptions.items():
        given = stated.get(name)
        texts = [text for text in assumption.settings if _matched(tree, text, assumption)]
        if given and (set(texts) - set(given.settings) or _range(given) != _range(assumption)):
            cause = "differs from the assumption of this name in another of the scenarios. Give each its own name."
            raise error_at(scenario, ("uncertainty", "assumptions", name), cause)
        if texts:
            own[name] = (given or assumption).model_copy(update={"settings": texts})
    held = [text for text in fixed if _exists(tree, parse_key(text))]
    uncertainty = common.model_copy(update={"assumptions": own} | ({"fixed": held} if fixed else {}))
    return scenario.model_copy(update={"uncertainty": uncertainty})


def _tree(scenario: Scenario) -> Tree:
    """Every setting, with None for those that are not set."""
    return scenario.model_dump()


def _matched(tree: Tree, text: str, assumption: Assumption) -> dict[Key, Any]:
    """A factor takes every number but 0 below the pattern. A value may fill an unset key that is named in full."""
    pattern = parse_key(text)
    found = dict(matches(tree, pattern))
    if assumption.factors:
        below = (leaf for key, old in found.items() for leaf in leaves(nested(key, old)))
        return {key: old for key, old in below if any(numbers_in(old))}
    return {key: old for key, old in found.items() if old is not None or ("*" not in pattern and _exists(tree, key))}


def _exists(tree: Tree, pattern: Key) -> bool:
    return any(
        isinstance(table, dict) and key[-1] in table
        for _, table in matches(tree, pattern[:-1])
        for key, _ in matches(table, pattern[-1:])
    )


def _why_never(key: Key) -> str | None:
    causes = (why for why, texts in _NEVER_DRAWN.items() for text in texts.split() if overlap(parse_key(text), key))
    return next(causes, None)


def _range(assumption: Assumption) -> object:
    return assumption.distribution, assumption.factors, assumption.values


def _union(*lists: list[str]) -> list[str]:
    return list(dict.fromkeys(text for texts in lists for text in texts))
