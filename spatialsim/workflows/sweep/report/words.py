"""A sweep in plain words, for its page and the terminal."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from spatialsim.arrays import significant
from spatialsim.errors import option
from spatialsim.extensions.output_variables import VARIABLES
from spatialsim.report import words
from spatialsim.report.focus import MOST_SPECIES, MOST_STOCKS
from spatialsim.results.seabed import STATE
from spatialsim.scenario.keys import dotted
from spatialsim.scenario.seabed import WHOLE_SEABED
from spatialsim.workflows.sweep.axes import Axis
from spatialsim.workflows.sweep.design import SweepDesign, as_text
from spatialsim.workflows.sweep.drivers import Response
from spatialsim.workflows.sweep.study import SweepPlan

HEADINGS = ("", "driven by", "lowest", "highest", "unexplained")
Table = tuple[list[str], list[list[str]]]  # headings and rows

_SEABED = "the seabed"
_MOST_COLUMNS = 6
_NOTABLE = 0.1  # a share of the variance
_POORLY_EXPLAINED = 0.3


def leading(responses: Sequence[Response], fleet_titles: Mapping[str, str]) -> dict[str, list[Response]]:
    """By scenario, the outcomes to show: of the stocks and fleets that vary most, and the fleets' total."""
    responses = [
        replace(each, subject=fleet_titles.get(each.subject, each.subject)) if each.kind == "fleet" else each
        for each in responses
    ]
    responses = [
        replace(each, subject=_SEABED) if (each.kind, each.subject) == ("seabed", WHOLE_SEABED) else each
        for each in responses
    ]
    chosen = {}
    for scenario in dict.fromkeys(response.scenario for response in responses):
        own = [response for response in responses if response.scenario == scenario and response.values.any()]
        has_money = any(response.quantity == "profit" for response in own)
        of_fleets, total = ("profit", "net_present_value") if has_money else ("landings_t", "landings_t")
        chosen[scenario] = [
            *_most_varied(own, "stock", ("ssb_t", "landings_t", "discards_t"), MOST_SPECIES),
            *_most_varied(own, "fleet", (of_fleets,), MOST_STOCKS),
            *_most_varied(own, "total", (total,), 1),
            *_most_varied([each for each in own if each.subject == _SEABED], "seabed", (STATE,), 1),
        ]
    return chosen


def _most_varied(responses: Sequence[Response], kind: str, quantities: Sequence[str], most: int) -> list[Response]:
    own = [response for response in responses if response.kind == kind and response.quantity in quantities]
    spreads: dict[str, float] = {}
    for response in own:
        size = 100 if response.measure == "percent" else np.abs(response.values).max()
        spreads[response.subject] = max(spreads.get(response.subject, 0), np.ptp(response.values) / size)
    subjects = sorted(spreads, key=lambda subject: -spreads[subject])[:most]
    return [response for response in own if response.subject in subjects]


def label(response: Response) -> str:
    return f"{response.subject}: {VARIABLES[response.quantity].name}"


def _phrase(response: Response) -> str:
    """As `label`, for a sentence."""
    return f"the {VARIABLES[response.quantity].name} of {response.subject}"


def unit(response: Response, currency: str) -> str:
    return "%" if response.measure == "percent" else words.unit_of(response.quantity, currency)


def figure(response: Response, value: float) -> str:
    """Short, for a table: money is without its currency."""
    if response.measure == "percent":
        return words.amount(significant(value, 2), signed=True) + "%" if abs(value) >= 0.01 else words.percent(value)
    return words.short(words.amount(value, unit(response, ""), signed=response.measure == "change"))


def short_names(design: SweepDesign) -> list[str]:
    """The shortest ending of each key that differs from the others, after the name of its stock or fleet."""

    def ending(axis: Axis, length: int) -> str:
        owner = axis.key[1:2] if len(axis.key) > length + 1 else ()
        return " ".join(part for part in (*owner, *axis.key[-length:]) if part != "*") + " factor" * axis.is_factor

    for length in range(1, 1 + max(len(axis.key) for axis in design.axes)):
        if len(set(names := [ending(axis, length) for axis in design.axes])) == len(names) and all(
            not axis.key[-length:][0].isdigit() and axis.key[-length:][0] != "*" for axis in design.axes
        ):
            return names
    return [axis.name for axis in design.axes]


def row(design: SweepDesign, response: Response) -> list[str]:
    """Under HEADINGS."""
    names = short_names(design)
    drivers = [
        f"{names[driver.axis]} ({words.share(driver.share)}, {driver.shape})"
        for driver in response.drivers
        if driver.share >= _NOTABLE
    ]
    return [
        label(response),
        ", ".join(drivers) or ("no one setting" if response.drivers else "the same at every point"),
        *(figure(response, value) for value in (response.values.min(), response.values.max())),
        _unexplained_share(response.unexplained) if response.drivers else "",
    ]


def _unexplained_share(part: float) -> str:
    return words.share(part) if part >= 0.01 else "under 1%"


def outcome_rows(design: SweepDesign, responses: Sequence[Response], paired: bool) -> Table:
    rows = [row(design, each) + ([direction(each), random_variation(each)] if paired else []) for each in responses]
    return [*HEADINGS, *["direction", "random variation"] * paired], rows


def point_tables(design: SweepDesign, responses: Sequence[Response], points: int) -> Iterator[Table]:
    """The settings and outcomes of the first points, in tables that are narrow enough to print."""
    headings = [*short_names(design), *map(label, responses)]
    rows = [
        [*map(as_text, point), *(figure(each, each.values[index]) for each in responses)]
        for index, point in enumerate(design.points[:points])
    ]
    for start in range(0, len(headings), _MOST_COLUMNS):
        part = slice(start, start + _MOST_COLUMNS)
        yield ["point", *headings[part]], [[str(number), *row[part]] for number, row in enumerate(rows, start=1)]


def direction(response: Response) -> str:
    """Whether a change keeps its sign."""
    rises, falls, count = (response.values > 0).sum(), (response.values < 0).sum(), len(response.values)
    word, most = ("up", rises) if rises >= falls else ("down", falls)
    return f"{word} at all {count}" if most == count else f"{word} at {most} of {count}"


def random_variation(response: Response) -> str:
    text = figure(response, response.random_variation).removeprefix("+")
    return text.replace("%", " points") if response.measure == "percent" else text


def caption(plan: SweepPlan) -> str:
    design, first = plan.design, plan.variants[0][0]
    kind = "A grid" if design.is_grid else "A Latin hypercube"
    what = f"changes against {first.name}" if len(plan.base) > 1 else "levels"
    replicates = {variant[0].replicates for variant in plan.variants}
    over = words.count(first.replicates, "replicate") if len(replicates) == 1 else "the replicates"
    one_seed = len({variant[0].seed for variant in plan.variants}) == 1
    return (
        f"{kind} of {words.count(len(design.points), 'point')}{', with common random numbers' * one_seed}. "
        f"Outcomes are {what}: the mean of the last years, or net present value. Each is the median of {over}. "
        f"Money is in {first.currency}. A setting's percentage is its share of the variance between the points."
    )


def headline(design: SweepDesign, responses: Sequence[Response]) -> str:
    if not (varying := [response for response in responses if response.drivers]):
        return "None of the main outcomes differs between the points."
    leaders = [response.drivers[0].axis for response in varying if response.drivers[0].share > response.unexplained]
    if not leaders:
        return "No one setting accounts for these outcomes."
    first = max(leaders, key=leaders.count)
    return f"{dotted(design.axes[first].key)} matters most for {leaders.count(first)} of {len(varying)} outcomes."


def signs(responses: Sequence[Response]) -> list[str]:
    """A sentence on the changes that go either way, if the outcomes are changes."""
    changes = [each for each in responses if each.measure != "value"]
    if turning := [_phrase(each) for each in changes if each.values.min() < 0 < each.values.max()]:
        return [f"The sign of the change depends on the settings for {words.listed(turning)}."]
    return ["Each of these changes keeps its sign at every point."] * bool(changes)


def unexplained(design: SweepDesign, responses: Sequence[Response]) -> list[str]:
    if poor := [_phrase(response) for response in responses if response.unexplained > _POORLY_EXPLAINED]:
        cause = (
            "The settings interact: see total_share in drivers.csv."
            if design.is_grid
            else f"The settings interact, or there are too few points: raise {option('samples')}, or use a grid."
        )
        return [f"Over {_POORLY_EXPLAINED:.0%} is unexplained for {words.listed(poor)}. {cause}"]
    return []


def extent(axis: Axis) -> str:
    texts = ["× " * axis.is_factor + as_text(value) for value in axis.values]
    return " to ".join(texts) + ", on a log scale" * axis.is_log if axis.is_range else ", ".join(texts)


def missed_aims(missed: pd.DataFrame, points: int) -> list[str]:
    """A sentence for each rule that misses its target at any point, with the first such point as an example."""
    return [
        f"{scenario}: the rule for {stock} misses its target at {len(own)} of {words.count(points, 'point')}. "
        f"At point {own['point'].iloc[0]}: {own['notice'].iloc[0]}"
        for (scenario, stock), own in missed.groupby(["scenario", "stock"], sort=False)
    ]
