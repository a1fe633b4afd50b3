"""`spatialsim.hindcast`, against the command."""

import re

import pandas as pd
import pytest

import spatialsim
from tests.helpers import SIMPLE, STOCK, simple, write_toml
from tests.workflows.hindcast.truth import DAYS, assessment, effort


def test_dataframes_give_what_the_command_gives_for_their_files(command, here, capsys):
    write_toml("simple.toml", SIMPLE)
    assessment().to_csv("stock.csv", index=False)
    effort().to_csv("effort.csv", index=False)
    assert (
        command("hindcast simple.toml --assessment stock.csv --effort effort.csv --fit-years 1991-94 --out a")[0] == 0
    )
    before, shares = sorted(here.rglob("*")), []
    result = spatialsim.hindcast(
        "simple.toml",
        assessment=assessment().set_index(["year", "age"]),
        effort=effort(),
        years=range(1990, 1998),
        fit_years=(1991, 1994),
        progress=shares.append,
    )
    assert (sorted(here.rglob("*")), capsys.readouterr(), shares) == (before, ("", ""), [0.5, 1])
    result.save("b", report=False)
    for name in ("scores", "series", "catchability"):
        assert (here / "b" / f"{name}.csv").read_bytes() == (here / "a" / f"{name}.csv").read_bytes()
    assert "assessment of plaice (DataFrame)" in (here / "b" / "scenarios" / "spatial.toml").read_text("utf-8")

    series = result.table("series").query("model == 'non-spatial' and quantity == 'fbar'")
    repeated = spatialsim.run("b/scenarios/non-spatial.toml").table("stocks")
    assert repeated["fbar"].tolist() == pytest.approx(series["modelled"].tolist())
    assert result.plot().axes[2].lines[1].get_ydata() == pytest.approx(series["modelled"].to_numpy())
    assert result.plot("effort").axes[0].lines[0].get_ydata() == pytest.approx(DAYS)
    assert repr(result).startswith("<HindcastResult: plaice: In the unfitted years, SSB is off by ")


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"assessment": assessment()}, 'assessment: say which stock the table is of, as {"plaice": table}'),
        ({"assessment": {}}, "assessment: give the assessment of at least one stock"),
        ({"assessment": {"place": assessment()}}, 'assessment: no stock "place". Did you mean "plaice"?'),
        ({"assessment": {"sole": 3}}, "assessment of sole: must be a path or a DataFrame"),
        ({"effort": effort(days=-1)}, "effort (DataFrame): line 2, column days: -1 is below 0"),
        ({"effort": effort().drop(3)}, 'effort (DataFrame): has no row for "trawl" in 1993. Give 0 for a year'),
        ({"landings": pd.DataFrame({"year": [1990]})}, "landings (DataFrame): needs a header"),
        ({"years": 8}, 'years: "8" is not a span of years such as (2003, 2015)'),
        ({"years": range(1990, 1998, 2)}, 'years: "range(1990, 1998, 2)" is not a span of years'),
        ({"fit_years": (1995, 1991)}, 'fit_years: "(1995, 1991)" ends in 1991, before it begins'),
        ({"trend_years": (1996, 1999)}, "trend_years: 1996-1999 reaches outside"),
    ],
)
def test_bad_keywords(keywords, message):
    scenario = simple({"stocks.sole": STOCK | {"species": "sole"}})
    with pytest.raises(spatialsim.InputError, match="^" + re.escape(message)):
        spatialsim.hindcast(scenario, **{"assessment": {"plaice": assessment()}, "effort": effort()} | keywords)
