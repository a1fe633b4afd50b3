"""Against the groundfish model's section 2, restated here without the engine."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.optimize import brentq

import spatialsim
from spatialsim import InputWarning
from spatialsim.report.notices import notices

CALM = {"stocks.cod.recruitment.log_sd": 0, "replicates": 1}


def projected_cod(stock, quotas_t):
    """By year: numbers, spawners, their biomass, recruits and F."""
    growth, recruitment, time = stock.growth, stock.recruitment, stock.spawning_time
    lengths = [stock.entry_length_cm]
    for _ in stock.numbers_thousands[1:]:  # the report's form of von Bertalanffy's equation
        lengths.append(
            growth.l_infinity_cm * (1 - np.exp(-growth.k_per_year)) + np.exp(-growth.k_per_year) * lengths[-1]
        )

    def weights(part):
        grown = growth.l_infinity_cm - (growth.l_infinity_cm - np.array(lengths)) * np.exp(-growth.k_per_year * part)
        return growth.weight_a_g * grown**growth.weight_b / 1000

    numbers, rows = np.array(stock.numbers_thousands), []
    year_classes = {int(year): size for year, size in recruitment.known_thousands.items()}
    for year, quota_t in enumerate(quotas_t, start=1980):
        rate = quota_t / (numbers @ weights(0.5))
        fishing = brentq(lambda f, rate=rate: f / (f + 0.2) * (1 - np.exp(-f - 0.2)) - rate, 0, 5)
        spawners = numbers * np.exp(-(fishing + 0.2) * time) * stock.maturity
        rows.append([numbers.sum(), spawners.sum(), spawners @ weights(time), numbers[0], fishing])
        born = 9000 - 0.1 * rows[-1][1] + 0.18 * rows[-1][2]
        year_classes[year + 2] = born
        year_classes.setdefault(year + 1, born)  # 1979's spawners are taken to be like 1980's
        survivors = numbers * np.exp(-fishing - 0.2)
        recruits = sum(share * year_classes[year + 1 - back] for back, share in enumerate(recruitment.entry_shares))
        numbers = np.array([recruits, *survivors[:-2], survivors[-2:].sum()])
    return rows


def test_a_series_of_quotas_gives_the_models_projection():
    results = spatialsim.run("groundfish-quotas", set=CALM)
    cod = results.table("stocks").query("stock == 'cod'")
    quotas_t = [20_000, 18_000, 18_000, 20_000, 22_000, 22_000]
    assert_allclose(cod["landings_t"], quotas_t, rtol=1e-6)
    columns = ["numbers_thousands", "spawners_thousands", "ssb_t", "recruits_thousands", "fbar"]
    assert_allclose(cod[columns], projected_cod(results.scenarios[0].stocks["cod"], quotas_t), rtol=1e-5)


def test_survival_under_a_quota_lies_on_the_printed_line():
    settings = {**CALM, "years": 1, "fleets.cod-trawlers.f_per_day": 1e-4}
    rates, survival = [], []
    for quota_t in np.linspace(1000, 40_000, 5):
        ages = spatialsim.run("groundfish-quotas", set=settings | {"quotas.cod.tac_t.1980": quota_t}).table("ages")
        first = ages.iloc[0]
        rates.append(first["catch_thousands"] / first["numbers_thousands"])
        survival.append(np.exp(-0.2 - first["fishing_mortality"]))
    assert max(rates) > 0.5
    assert_allclose(survival, 0.81745 - 0.88953 * np.array(rates), atol=0.002)


@pytest.mark.parametrize("step", ["quarter", "month"])
def test_spawners_are_those_alive_at_spawning_whatever_the_step(step):
    settings = {**CALM, "years": 1, "remove": "quotas", "stocks.cod.spawning_time": 0.3, "step": step}
    cod = spatialsim.run("groundfish-quotas", set=settings).table("stocks").iloc[0]
    assert cod["spawners_thousands"] == pytest.approx(22_900 * np.exp(-1.4 * 0.3))


def test_the_end_distribution_and_the_chance_of_a_goal_are_those_of_the_lognormal():
    goal = {"stock": "haddock", "quantity": "recruits_thousands", "at_least": 20_000}
    settings = {
        "stocks.haddock.recruitment.entry_shares": 1,
        "stock_goals.strong": goal,
        "years": 2,
        "replicates": 3000,
    }
    results, lognormal = spatialsim.run("groundfish-quotas", set=settings), stats.lognorm(1, scale=12_000)
    chance = results.table("stock_goals").set_index("goal")["chance"]["strong"]
    assert chance == pytest.approx(lognormal.sf(20_000), abs=0.02)
    recruits = results.table("distributions").query("stock == 'haddock' and quantity == 'recruits_thousands'").iloc[0]
    found = recruits[["mean", "p05", "median", "p95"]].astype(float)
    assert_allclose(found, [lognormal.mean(), *lognormal.ppf([0.05, 0.5, 0.95])], rtol=0.08)


def test_a_quota_that_the_stock_cannot_supply_is_said_before_and_after_the_run():
    with pytest.warns(InputWarning, match="quotas.cod.tac_t: 500,000 t is more than the whole stock"):
        results = spatialsim.run("groundfish-quotas", set={**CALM, "quotas.cod.tac_t.1984": 500_000})
    (notice,) = [notice for notice in notices(results, results.scenarios[0]) if notice.startswith("cod cannot supply")]
    assert "in 1984–1985" in notice
    assert notice.endswith("of 500,000 t.")
    assert results.data["fbar"].max() == pytest.approx(1.2)
