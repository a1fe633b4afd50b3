"""What happens to the seabed: in words and tables."""

import math
from typing import NamedTuple

from spatialsim.report import words
from spatialsim.report.displaced import Table
from spatialsim.report.outcomes import Outcomes
from spatialsim.results.seabed import EQUIVALENT, STATE
from spatialsim.results.summary import final_years
from spatialsim.scenario.seabed import WHOLE_SEABED, inside_and_outside


class Side(NamedTuple):
    label: str
    zone: str


def sides_of(outcomes: Outcomes, name: str) -> list[Side]:
    """The inside and outside of any new closures, and the whole. None, unless the baseline has a seabed too."""
    sides = map(Side, ("inside", "outside", "net"), (*inside_and_outside(name), WHOLE_SEABED))
    found = [side for side in sides if outcomes.change(name, ("seabed", side.zone), EQUIVALENT)]
    return found if len(found) != 1 else [Side("whole area", WHOLE_SEABED)]


def states(outcomes: Outcomes, name: str, zone: str, joint: str = " to ", decimals: int = 3) -> str:
    """The state in the baseline and in the scenario."""
    row = outcomes.row(name, ("seabed", zone), STATE)
    pair = [row.get(key, math.nan) for key in ("baseline", "value")]
    return "" if math.isnan(sum(pair)) else joint.join(f"{value:.{decimals}f}" for value in pair)


def seabed_sentence(outcomes: Outcomes, name: str) -> str:
    if not (sides := sides_of(outcomes, name)):
        return ""

    def size(side: Side) -> str:
        change = outcomes.change(name, ("seabed", side.zone), EQUIVALENT)
        assert change
        median, low, high = (words.amount(value, signed=True, digits=2) for value in change)
        return f"{median} km²" + f" ({low} to {high})" * (low != high)

    where = "in the new closures" if sides[1:] else "of the whole area"
    text = f"The relative benthic state {where} goes from {states(outcomes, name, sides[0].zone)}. As unfished seabed, "
    if not sides[1:]:
        return f"{text}that equals {size(sides[0])}."
    return f"{text}the change equals {words.listed([f'{size(side)} {side.label}' for side in sides])}."


def seabed_tables(outcomes: Outcomes) -> list[Table]:
    """Means of the final years and the replicates: the indicators by zone, and the swept area by gear."""
    results = outcomes.results
    if STATE not in results.data:
        return []
    labels = {scenario.name: words.label_of(scenario, results) for scenario in results.scenarios}
    by_zone, by_gear = (
        table[table["year"].isin(final_years(results.data))] for table in map(results.table, ("seabed", "swept_area"))
    )
    means = by_zone.groupby(["zone", "scenario"], sort=False).mean().reset_index()
    order = list(dict.fromkeys([WHOLE_SEABED, *means["zone"]]))
    rows = [
        [
            "whole area" if row.zone == WHOLE_SEABED else row.zone,
            labels[row.scenario],
            words.amount(row.seabed_km2),
            f"{row.swept_area_ratio:.2f}",
            f"{row.relative_benthic_state:.3f}",
            *(words.share(share) for share in (row.share_unfished, row.share_low_impact)),
        ]
        for row in sorted(means.itertuples(), key=lambda row: order.index(row.zone))
    ]
    headings = ["Zone", "", "Area, km²", "Swept-area ratio", "Benthic state", "Unfished", "Impact under 0.2"]
    gears = by_gear[by_gear["zone"] == WHOLE_SEABED].pivot_table("swept_area_ratio", "scenario", "gear", sort=False)
    ratios = [[labels[name], *(f"{value:.3f}" for value in own)] for name, own in gears.iterrows()]
    return [Table("By zone", headings, rows), Table("Swept-area ratio by gear", ["", *gears.columns], ratios)]


def seabed_sentences(outcomes: Outcomes) -> dict[str, str]:
    """By the label of each scenario that is judged."""
    results = outcomes.results
    texts = {words.label_of(each, results): seabed_sentence(outcomes, each.name) for each in results.scenarios}
    return {label: text for label, text in texts.items() if text}
