"""The rows of the first screen: for each alternative, a row for each fleet and stock, with intervals around zero."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from spatialsim.report import words
from spatialsim.report.figures import scaled
from spatialsim.report.first_screen.finding import finding
from spatialsim.report.focus import leading_stocks
from spatialsim.report.outcomes import NAMED_TOTAL, TOTAL, Change, Outcomes, Subject
from spatialsim.report.seabed import sides_of, states
from spatialsim.results.held_f import HELD_F
from spatialsim.results.seabed import EQUIVALENT
from spatialsim.results.summary import FIRST_YEAR, LONG_RUN, compared
from spatialsim.scenario.seabed import WHOLE_SEABED

_ABREAST, _HELD = 3, "F held"
#: The most fleets and stocks that fit the screen: with one table, and with several side by side.
_MOST, _MOST_WITH_SEABED = ((12, 8), (8, 4)), ((10, 6), (7, 2))
_FEWEST = (4, 2)  # fleets and stocks
#: In the finding and the tables, alone and side by side. Titles, captions and the key bring them to about 250.
_MOST_WORDS = (160, 205)


class Mark(NamedTuple):
    """An interval. Its places are in percent of the width of the plot."""

    text: str
    interval: str
    places: list[float]  # the median, the two ends, and zero
    verdict: str  # "gain", "loss" or "unclear"


class Row(NamedTuple):
    label: str
    style: str  # "background", "total" or nothing
    context: str
    marks: dict[str, Mark | None]  # by view


class Block(NamedTuple):
    """Rows that share a unit and an axis."""

    heading: str
    context: str  # the heading of the first column; empty if it has nothing to show
    columns: dict[str, str]  # the others', by view
    rows: list[Row]


class Option(NamedTuple):
    title: str
    blocks: list[Block]


class FirstScreen(NamedTuple):
    finding: list[str]
    groups: list[list[Option]]  # those of a group stand side by side
    left_out: str


def first_screen(outcomes: Outcomes) -> FirstScreen:
    """Beside the seabed, a fishery that is too large to show whole gives up rows until the words fit too."""
    data, names = outcomes.results.data, compared(outcomes.results.data)
    seabed, is_abreast = _seabed_blocks(outcomes, names), len(names) > 1
    sentences = finding(outcomes, {name: f"option {number}" for number, name in enumerate(names, 1)})
    most = (_MOST_WITH_SEABED if seabed else _MOST)[is_abreast]
    fleets, stocks = min(most[0], data.sizes["fleet"]), min(most[1], data.sizes["stock"])
    while True:
        screen = FirstScreen(sentences, *_tables(outcomes, names, seabed, fleets, stocks))
        has_spare = fleets > _FEWEST[0] or stocks > _FEWEST[1]
        if not (seabed and screen.left_out and has_spare and _word_count(screen) > _MOST_WORDS[is_abreast]):
            return screen
        fleets, stocks = (fleets - 1, stocks) if fleets - _FEWEST[0] > stocks - _FEWEST[1] else (fleets, stocks - 1)


def _word_count(screen: FirstScreen) -> int:
    texts = list(screen.finding)
    for index, option in enumerate(screen.groups[0]):
        for block in option.blocks:
            texts += [block.context, *block.columns.values(), *(row.context for row in block.rows)]
            texts += [mark.text for row in block.rows for mark in row.marks.values() if mark]
            texts += [] if index else [block.heading, *(row.label for row in block.rows)]
    return len(" ".join(texts).split())


def _tables(
    outcomes: Outcomes, names: list[str], seabed: list[Block], most_fleets: int, most_stocks: int
) -> tuple[list[list[Option]], str]:
    """The groups of options, and the words on what they leave out."""
    results = outcomes.results
    fleets, stocks = _fleet_subjects(outcomes, names, most_fleets), leading_stocks(results, most=most_stocks)
    kinds = (_fleet_blocks(outcomes, names, fleets), _stock_blocks(outcomes, names, stocks), *filter(None, [seabed]))
    blocks = zip(*kinds, strict=True)
    options = [
        Option(f"{number}. " * (len(names) > 1) + words.label_of(scenario, results), list(own))
        for number, (scenario, own) in enumerate(zip(results.scenarios[-len(names) :], blocks, strict=True), 1)
    ]
    shown = {"fleet": sum(kind == "fleet" for kind, _ in fleets), "stock": len(stocks)}
    cut = [
        f"{count} of {total} {axis}s" for axis, count in shown.items() if count < (total := results.data.sizes[axis])
    ]
    groups = [options[first : first + _ABREAST] for first in range(0, len(options), _ABREAST)]
    return groups, f"Shown are the {words.listed(cut)} that change most." if cut else ""


def _fleet_subjects(outcomes: Outcomes, names: list[str], most: int) -> list[Subject]:
    """The named fleets and their total, and then the background fleets and the total of all."""

    def size(fleet: str) -> float:
        views = ((name, view) for name in names for view in (FIRST_YEAR, LONG_RUN))
        changes = (outcomes.change(name, ("fleet", fleet), outcomes.quantity, view) for name, view in views)
        return max((abs(change.median) for change in changes if change), default=0)

    every = outcomes.results.data["fleet"].to_numpy().tolist()
    kept = sorted(every, key=size, reverse=True)[:most]
    named, background = (
        [("fleet", fleet) for fleet in every if fleet in kept and (fleet in outcomes.named) == is_named]
        for is_named in (True, False)
    )
    return [
        *named,
        *[NAMED_TOTAL] * (outcomes.has_both_kinds and len(named) > 1),
        *background,
        *[TOTAL] * (len(every) > 1),
    ]


def _fleet_blocks(outcomes: Outcomes, names: list[str], subjects: list[Subject]) -> Iterable[Block]:
    changes = {
        (name, subject, view): outcomes.change(name, subject, outcomes.quantity, view)
        for name in names
        for subject in subjects
        for view in outcomes.periods(name)
    }
    largest = max((abs(change.median) for change in changes.values() if change), default=0)
    scale, unit = scaled(4 * largest, outcomes.unit)
    decimals = sum(largest / scale < limit for limit in (100, 10))

    def number(value: float, sign: str = "+") -> str:
        if abs(value / scale) < 0.5 * 10**-decimals:
            return "≈0" if value else "0"
        return words.formatted(value / scale, f"{sign},.{decimals}f")

    mark = _marker(changes.values(), number)
    for name in names:
        periods, (heading, context) = outcomes.periods(name), _fleet_context(outcomes, name, subjects, number)
        rows = [
            Row(
                outcomes.titles[subject[1]] if subject[0] == "fleet" else subject[1],
                "total" if subject[0] == "total" else "background" * (subject[1] not in outcomes.named),
                text,
                {view: mark(changes[name, subject, view]) for view in periods},
            )
            for subject, text in zip(subjects, context, strict=True)
        ]
        yield Block(f"Change in {outcomes.noun}, {unit}/year", heading, _column_names(periods), rows)


def _column_names(periods: dict[str, str]) -> dict[str, str]:
    return {view: _HELD if view == HELD_F else years for view, years in periods.items()}


def _fleet_context(
    outcomes: Outcomes, name: str, subjects: list[Subject], number: Callable[[float, str], str]
) -> tuple[str, list[str]]:
    """The column that tells most about this kind of measure."""
    if len(outcomes.results.scenarios) == 1:
        levels = [number(outcomes.row(name, each, outcomes.quantity)["baseline"], "") for each in subjects]
        return f"Level in {outcomes.results.scenarios[0].base_year}", levels
    if (displaced := outcomes.displaced_in(name))["effort_days"].sum() > 0:
        key, noun = ("revenue", "Revenue") if displaced["revenue"].any() else ("days", "Days")
        shares = displaced[f"share_of_{key}"].fillna(0)
        texts = {("fleet", fleet): words.share(share) for fleet, share in shares.items()}
        texts |= {("fleet", fleet): "exempt" for fleet in displaced.index[displaced["is_exempt"].astype(bool)]}
        if key == "revenue":  # the days of different fleets do not add up
            year = int(outcomes.periods(name).get(FIRST_YEAR, outcomes.results.scenarios[0].base_year))
            revenue = outcomes.results.data["revenue"][0].sel(year=year).mean("replicate").to_series().fillna(0)
            for total, own in ((NAMED_TOTAL, revenue[outcomes.named]), (TOTAL, revenue)):
                texts[total] = words.share((shares * own).sum() / own.sum()) if own.any() else ""
        return f"{noun} displaced", [texts.get(subject, "") for subject in subjects]
    if vessels := _percents(outcomes, name, subjects, "vessels", LONG_RUN):
        return "Vessels", vessels
    if outcomes.quantity != "landings_t" and (landings := _if_alone(outcomes, name, subjects, "landings_t")):
        return "Landings, first year", landings
    return "", [""] * len(subjects)


def _stock_blocks(outcomes: Outcomes, names: list[str], stocks: list[str]) -> Iterable[Block]:
    """Spawning biomass is seldom changed yet in the first year, so that year shows the landings.

    Side by side, the years stand only over the fleets.
    """
    shown = {
        FIRST_YEAR: ("landings_t", "Landings"),
        LONG_RUN: ("ssb_t", "Spawning biomass"),
        HELD_F: ("ssb_t", "Spawning biomass"),
    }
    subjects: list[Subject] = [("stock", stock) for stock in stocks]
    changes = {
        (name, subject, view): outcomes.change(name, subject, shown[view][0], view, "percent")
        for name in names
        for subject in subjects
        for view in outcomes.periods(name)
    }
    mark = _marker(changes.values(), _percent)
    for name in names:
        periods, (heading, context) = outcomes.periods(name), _stock_context(outcomes, name, subjects)
        rows = [
            Row(subject[1], "", text, {view: mark(changes[name, subject, view]) for view in periods})
            for subject, text in zip(subjects, context, strict=True)
        ]
        if len(periods) == 1:
            yield Block("Change in spawning biomass", heading, periods, rows)
        else:
            years = {view: f"\n{text}" * (not names[1:]) for view, text in _column_names(periods).items()}
            columns = {view: shown[view][1] + text for view, text in years.items()}
            yield Block("Stocks", heading, columns, rows)


def _stock_context(outcomes: Outcomes, name: str, subjects: list[Subject]) -> tuple[str, list[str]]:
    if len(outcomes.results.scenarios) == 1:
        levels = [words.amount(outcomes.row(name, each, "ssb_t")["baseline"], "t") for each in subjects]
        return f"Level in {outcomes.results.scenarios[0].base_year}", levels
    shares = outcomes.displaced_landings.query("scenario == @name").set_index("stock")["share"]
    if shares.any():
        return "Landings displaced", [words.share(shares.get(stock, 0)) for _, stock in subjects]
    texts = _if_alone(outcomes, name, subjects, "discards_t")
    return ("Discards, first year", texts) if texts else ("", [""] * len(subjects))


def _seabed_blocks(outcomes: Outcomes, names: list[str]) -> list[Block]:
    """None, unless some scenario has a change in the seabed to show. Side by side, they show only the long run."""
    sides = {name: {side.label: side.zone for side in sides_of(outcomes, name)} for name in names}
    labels = max(map(list, sides.values()), key=len)
    views = (LONG_RUN,) if names[1:] else (FIRST_YEAR, LONG_RUN)
    zones = {
        (name, label): sides[name].get(label, WHOLE_SEABED if label == labels[-1] else "")
        for name in names
        for label in labels
    }
    changes = {
        (name, label, view): outcomes.change(name, ("seabed", zone), EQUIVALENT, view)
        for (name, label), zone in zones.items()
        for view in views
    }
    if not any(any(change) for change in changes.values() if change):
        return []
    largest = max(abs(change.median) for change in changes.values() if change)
    scale, unit = (1000, "1000 km²") if largest >= 10_000 else (1, "km²")  # so that the numbers fit their column
    mark, blocks = _marker(changes.values(), lambda km2: words.amount(km2 / scale, signed=True, digits=2)), []
    for name in names:
        periods, first = outcomes.periods(name), labels[0]
        state = "" if names[1:] else states(outcomes, name, zones[name, first], "→", 2)
        rows = [
            Row(
                "inside closure" if label == "inside" else label,
                "total" * (label == "net"),
                state * (label == first),
                {view: mark(changes.get((name, label, view))) for view in periods},
            )
            for label in labels
        ]
        columns = {view: years * (view in views and not names[1:]) for view, years in periods.items()}
        blocks.append(Block(f"Seabed recovery, {unit}", "Benthic state" * bool(state), columns, rows))
    return blocks


def _percents(outcomes: Outcomes, name: str, subjects: list[Subject], quantity: str, view: str) -> list[str]:
    """None at all, unless one is 1% or more."""
    changes = [outcomes.change(name, subject, quantity, view, "percent") for subject in subjects]
    if not any(change and abs(change.median) >= 1 for change in changes):
        return []
    return [_percent(change.median) if change else "" for change in changes]


def _percent(value: float) -> str:
    """Short enough for a column."""
    return "≈0" if 0 < abs(value) < 0.0095 else words.percent(value)


def _if_alone(outcomes: Outcomes, name: str, subjects: list[Subject], quantity: str) -> list[str]:
    """The first year's changes. Options side by side have no room for them."""
    return _percents(outcomes, name, subjects, quantity, FIRST_YEAR) if len(outcomes.results.scenarios) == 2 else []


def _marker(changes: Iterable[Change | None], text: Callable[[float], str]) -> Callable[[Change | None], Mark | None]:
    """Draws on one axis, which holds zero and all of these changes."""
    ends: Sequence[float] = [0, *(end for change in changes if change for end in change)]
    low, width = min(ends), max(ends) - min(ends)

    def mark(change: Change | None) -> Mark | None:
        if not change:
            return None
        places = [round(100 * (value - low) / width, 1) if width else 50 for value in (*change, 0)]
        interval = f"{text(change.low)} to {text(change.high)}"
        return Mark(text(change.median), interval, places, ("unclear", "gain", "loss")[change.sign])

    return mark
