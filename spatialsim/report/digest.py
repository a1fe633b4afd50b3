"""The main results as short tables and sentences, for the terminal and for notebooks."""

from collections.abc import Iterable
from typing import NamedTuple

from spatialsim.report import words
from spatialsim.report.answer import goal_sentences
from spatialsim.report.first_screen.finding import finding
from spatialsim.report.focus import has_money
from spatialsim.report.headlines import Headline, first_year_of, headlines
from spatialsim.report.held_f import held_f_sentences
from spatialsim.report.notices import notices
from spatialsim.report.outcomes import Outcomes
from spatialsim.report.seabed import seabed_sentence
from spatialsim.report.uncertainty import coverage
from spatialsim.results.held_f import HELD_F
from spatialsim.results.results import RunResults
from spatialsim.results.seabed import STATE
from spatialsim.results.summary import FIRST_YEAR, LONG_RUN, compared


class TextTable(NamedTuple):
    headings: list[str]
    rows: list[list[str]]


class Digest(NamedTuple):
    """Of an alternative, or of the only scenario."""

    tables: list[TextTable]  # the long run, and then any first year and F held; the first heading says which
    sentences: list[str]


def digest_caption(results: RunResults) -> str:
    money = f" Money is in {results.scenarios[0].currency}." * has_money(results)
    drivers = " A driver is given with its share of the variance." * bool(len(results.table("drivers")))
    return f"{words.summary_caption(results)}{money} {coverage(results)}{drivers}"


def digests(results: RunResults) -> list[Digest]:
    found, outcomes = [], Outcomes(results) if STATE in results.data else None
    for name in compared(results.data):
        views = headlines(results, name, results.summary())
        tables = [_table(results, name, views[LONG_RUN].values())]
        titles = {FIRST_YEAR: f"first year, {first_year_of(results, name)}", HELD_F: "long run with F held"}
        for view in filter(views.__contains__, titles):
            tables.append(
                _table(results, titles[view], (line for line in views[view].values() if line.kind != "stock"))
            )
        seabed = [seabed_sentence(outcomes, name)] if outcomes else []
        found.append(Digest(tables, [*held_f_sentences(results, name, views, {}), *filter(None, seabed)]))
    return found


def finding_text(results: RunResults) -> str:
    return " ".join(finding(Outcomes(results), {name: name for name in compared(results.data)}))


def remarks(results: RunResults) -> list[str]:
    """Each scenario's chances of meeting its goals, and its notices."""
    return [
        f"{scenario.name}: {line}"
        for scenario in results.scenarios
        for line in goal_sentences(results, scenario) + notices(results, scenario)
    ]


def _table(results: RunResults, title: str, lines: Iterable[Headline]) -> TextTable:
    count = 2 + (results.data.sizes["replicate"] > 1) + bool(len(results.table("drivers")))
    currency, rows = results.scenarios[0].currency, []
    for line in lines:
        texts = (line.change.baseline, line.change.size, line.change.interval)
        figures = [words.short(text.removesuffix(f" {currency}")) for text in texts]
        driver = f"{line.driver.name} {line.driver.share}" if line.driver else ""
        rows.append([f"{line.subject} {line.noun}", *[*figures, driver][:count]])
    return TextTable([title, *["from", "change", "5% to 95%", "main driver"][:count]], rows)
