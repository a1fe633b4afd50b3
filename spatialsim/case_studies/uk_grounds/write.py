"""The text of the generated files, with the source of every value in them."""

import json
from collections.abc import Mapping
from typing import Any

import pandas as pd

from spatialsim.case_studies.uk_grounds.estimate import DISAGREEMENT, FLEETS, Estimates
from spatialsim.case_studies.uk_grounds.paper import GROUNDS
from spatialsim.version import SCENARIO_FORMAT
from spatialsim.workflows.condition.write import rounded

COMMAND = "python -m spatialsim.conditioning.uk_grounds"
_PAPER = "Shalliker et al. (1985)"
_LANDINGS = f"ICES landings of 1977-82 ({COMMAND})"

_SOURCES = {
    "stock_table": f"published: {_PAPER}, Table 6; stocks.csv records the doubtful readings",
    "stocks.*.species": f"published: {_PAPER}, Table 2.1",
    "stocks.*.biomass_t": f"published: the mean biomass in {_PAPER}, Tables 8 and 9, taken for that of 1982",
    "stocks.*.production": f"published: {_PAPER}, Table 9, with its blanks recomputed from Table 8 ({COMMAND})",
    "stocks.*.production.ceiling_t": "assumed: halfway from the mean biomass to where the curve's logarithm fails",
    "stocks.*.catch_rate_sensitivity": f"published: {_PAPER}, Table 10, where they are called tentative",
    "stocks.*.habitat": f"estimated: to give the UK's split over the stock's grounds in the {_LANDINGS}",
    "fleets.*.choice.map": f"estimated: each ground's share of the fleet's {_LANDINGS}",
    "fleets.*.bycatch": f"estimated: to give the stock's catch of 1982, with the fleet's share of the {_LANDINGS}",
}


def files(estimates: Estimates) -> dict[str, str]:
    maps = {
        f"{fleet}-effort.csv": f"# Nominal shares of effort, written by `{COMMAND}` from ICES landings of 1977-82.\n"
        + estimates.effort[fleet].rename("effort").to_csv(lineterminator="\n")
        for fleet in FLEETS
    }
    return {"estimates.toml": _estimates_text(estimates), **maps}


def toml_table(heading: str, settings: Mapping[str, Any]) -> str:
    """A line for each setting, to four significant figures."""
    return "\n".join([heading, *(f"{key} = {_inline(value)}" for key, value in settings.items())]).lstrip() + "\n"


def sources_table(sources: Mapping[str, str]) -> str:
    return toml_table("[sources]", {json.dumps(key): text for key, text in sources.items()})


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        pairs = (f"{json.dumps(key) if '.' in key else key} = {_inline(item)}" for key, item in value.items())
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list):
        return "[\n" + "".join(f"    {_inline(item)},\n" for item in value) + "]"
    return f"{rounded(value):.12g}" if isinstance(value, float) else json.dumps(value)


def _estimates_text(estimates: Estimates) -> str:
    heading = f"# Written by `{COMMAND}`. To change a value, change its inputs and run that again.\n"
    notes = [*estimates.notes, *_disagreements(estimates.totals)]
    top = {"format": SCENARIO_FORMAT, "extends": "assumptions.toml", "notes": notes}
    tables, holders = [toml_table(heading, top)], dict[str, dict[str, str]]()
    for name, stock in estimates.stocks.items():
        holders.setdefault(stock.species, {}).update(
            {ground: name for ground in stock.grounds if ground != GROUNDS[-1]}
        )
        settings = {"species": stock.species, **stock.curve.settings()}
        settings["catch_rate_sensitivity"] = stock.catch_rate_sensitivity
        if len(estimates.habitat[name]) > 1:
            settings["habitat.by_ground"] = estimates.habitat[name].to_dict()
        tables.append(toml_table(f"[stocks.{name}]  # {stock.code}", settings))
    tables += [
        toml_table(f"[stock_table.{name}]", {f'"{key}"': row[key] for key in row}) for name, row in holders.items()
    ]
    tables += [toml_table(f"[fleets.{fleet}.bycatch]", estimates.factors[fleet].to_dict()) for fleet in FLEETS]
    return "\n".join([*tables, sources_table(_SOURCES)])


def _disagreements(totals: pd.DataFrame) -> list[str]:
    base_year, mean = (totals[column] / totals["production_t"] for column in ("base_year_t", "mean_t"))
    above, below = base_year > DISAGREEMENT, base_year < 1 / DISAGREEMENT
    on_average = ~mean.between(1 / DISAGREEMENT, DISAGREEMENT) & ~above & ~below
    mixed = totals.index.str.startswith("other-")
    too_high = (
        f"the landings of 1982 are over {DISAGREEMENT} times the printed production, so that is the catch instead"
    )
    groups = [
        (f"For these stocks {too_high}", above & ~mixed, "base_year_t"),
        (f"For these mixed groups too {too_high}", above & mixed, "base_year_t"),
        (
            f"For these the printed production is over {DISAGREEMENT} times the landings of 1982. "
            "The landings are used, so the stocks grow",
            below,
            "base_year_t",
        ),
        (
            "For these the landings of 1982 fit and are used, but the mean of 1977-82 differs from the printed "
            f"production by over {DISAGREEMENT} times",
            on_average,
            "mean_t",
        ),
    ]
    return [
        f"{text}. Tonnes landed, against produced: "
        + "; ".join(f"{name} {row[column]:,.0f} against {row['production_t']:,.0f}" for name, row in rows.iterrows())
        + "."
        for text, chosen, column in groups
        if len(rows := totals[chosen])
    ]
