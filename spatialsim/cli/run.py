"""The check, run and compare commands."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from rich.console import Console
from rich.table import Table
from rich.text import Text

from spatialsim import api
from spatialsim.cli.options import parse_settings
from spatialsim.cli.terminal import plain_console, progress_bar
from spatialsim.engine.memory import memory_needed
from spatialsim.engine.prepare import prepare
from spatialsim.errors import some_of
from spatialsim.io.folders import check_writable
from spatialsim.io.machine import cores
from spatialsim.report import words
from spatialsim.report.answer import goal_sentences
from spatialsim.report.focus import MOST_STOCKS, has_money, leading_stocks
from spatialsim.report.notices import notices
from spatialsim.report.strategies import scorecards
from spatialsim.report.terms import measures
from spatialsim.results.files import FILE_NAMES
from spatialsim.results.results import Results
from spatialsim.scenario.load import load_scenario, load_together, overrides_of
from spatialsim.scenario.schema import years_of
from spatialsim.workflows.optimise.checks import check_designs, check_search
from spatialsim.workflows.optimise.report.terms import constraint_terms, goal_terms

_SHOWN = {("stock", "ssb_t"), ("stock", "landings_t"), ("stock", "discards_t")}
_MONEY = {("fleet", "profit"), ("total", "net_present_value")}
_LANDINGS = {("fleet", "landings_t"), ("fleet", "landings_t_per_day")}


def check_scenario(source: str, settings: list[str]) -> None:
    scenario = load_scenario(source, overrides_of(parse_settings(settings)))
    if scenario.optimise:
        check_search(scenario)
        check_designs(scenario)
    sea, (model,) = prepare([scenario])
    years = years_of(scenario)
    print(f"{scenario.name} is ready to run.")
    print(f"  Time:    {years[0]}-{years[-1]} by {scenario.step}, {words.count(scenario.replicates, 'replicate')}")
    print(f"  Grid:    {words.count(len(sea.cells), 'cell')}, {sea.area_km2.sum():,.0f} km²")
    print(f"  Memory:  about {sum(memory_needed([scenario], len(sea.cells), cores()).values()) / 1e9:,.1f} GB")
    print(f"  Stocks:  {some_of(scenario.stocks, 12)}")
    for name, fleet in scenario.fleets.items():
        mesh = f"{fleet.mesh_mm:g} mm" if fleet.mesh_mm else ""
        facts = (
            f"{fleet.vessels:g} vessels" + f" of {fleet.engine_kw:g} kW" * bool(fleet.engine_kw),
            fleet.gear,
            mesh,
            "background" * fleet.background,
        )
        print(f"  Fleet:   {name}: {', '.join(filter(None, facts))}")
    for text in measures(
        scenario, dict(zip(scenario.closures, model.closures.cells @ sea.area_km2, strict=True))
    ).values():
        print(f"  Measure: {text}")
    if scenario.optimise:
        for goal in scenario.optimise.aims.values():
            print(f"  Goal:    {goal.direction} {goal_terms(scenario, goal)}")
        for limit in scenario.optimise.constraints.values():
            print(f"  Limit:   {constraint_terms(scenario, limit)}")


def run_scenarios(
    sources: Sequence[str],
    settings: list[str],
    options: Mapping[str, int | None],
    out: Path | None,
    threads: int | None,
    *,
    report: bool,
) -> None:
    scenarios = load_together(sources, overrides_of(parse_settings(settings), **options))
    folder = out or Path("outputs", "-vs-".join(scenario.name for scenario in scenarios[:2]))
    check_writable(folder, [*FILE_NAMES, *(["report.html"] if report else [])])
    with progress_bar(counts=False) as bar:
        task = bar.add_task("Preparing (the first run also compiles)", total=None)
        results = api.compare(
            *scenarios,
            threads=threads,
            progress=lambda done: bar.update(task, description="Simulating", total=1, completed=done),
        )
        bar.remove_task(task)
        bar.add_task("Writing the tables" + (" and the report" if report else ""), total=None)
        api.save(results, folder, report=report)
    _print_summary(results)
    print(f"Report: {folder / 'report.html'}" if report else f"Results: {folder}")


def _print_summary(results: Results) -> None:
    summary, currency, money = results.summary(), results.scenarios[0].currency, has_money(results)
    console, shown = plain_console(), _SHOWN | (_MONEY if money else _LANDINGS)
    headings = ["from", "change", "5% to 95%"][: 3 if results.data.sizes["replicate"] > 1 else 2]
    console.print(words.summary_caption(results) + f" Money is in {currency}." * money)
    for name, rows in summary.groupby("scenario", sort=False):
        table, stocks = Table(box=None, pad_edge=False), leading_stocks(results, str(name))
        table.add_column(Text(str(name)), overflow="fold")
        for heading in headings:
            table.add_column(heading, justify="right", no_wrap=True)
        for row in rows[(rows["kind"] != "stock") | rows["subject"].isin(stocks)].itertuples():
            if (row.kind, row.quantity) in shown and (row.quantity != "discards_t" or row.baseline or row.value):
                change, quantity = words.ChangeText.of(row, currency), words.QUANTITIES[row.quantity].name
                figures = (
                    change.baseline.removesuffix(f" {currency}"),
                    change.size.removesuffix(f" {currency}"),
                    change.interval,
                )
                table.add_row(
                    Text(f"{row.subject} {quantity}"),
                    *map(words.short, figures[: len(headings)]),
                )
        console.print()
        console.print(table)
    console.print()
    if (count := results.data.sizes["stock"]) > MOST_STOCKS:
        console.print(f"These are the {MOST_STOCKS} of {count} stocks that change most; summary.csv has them all.")
    _print_scorecards(console, results)
    goals = results.table("stock_goals")
    for scenario in results.scenarios:
        for line in goal_sentences(goals[goals["scenario"] == scenario.name]) + notices(results, scenario):
            console.print(f"{scenario.name}: {line}")


def _print_scorecards(console: Console, results: Results) -> None:
    cards = scorecards(results)
    for card in cards[:MOST_STOCKS]:
        table = Table(box=None, pad_edge=False)
        table.add_column(Text(card.stock), overflow="fold")
        for scenario in card.scenarios:
            table.add_column(Text(scenario.name), justify="right", overflow="fold")
        for row in card.rows:
            table.add_row(*row)
        console.print(table)
        console.print()
    if len(cards) > MOST_STOCKS:
        console.print(f"performance.csv has {words.count(len(cards) - MOST_STOCKS, 'more stock')}.")
