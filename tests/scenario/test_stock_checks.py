"""Bad settings of biomass stocks, weight classes, predation and policies are named where they stand."""

import re

import pytest

import spatialsim
from spatialsim.engine.prepare import prepare

COD, EATS = "stocks.cod-north-sea.", "predation.predators.cod."
POLICY = '{ from_year = 1985, policy = "constant-catch"'
REFUSED = {
    "uk-grounds": [
        ('stock_table.cod."27.4.a" = "cod-nort-sea"', 'stock_table.cod."27.4.a": no cod stock "cod-nort-sea". Did you'),
        (
            'stock_table.cod."27.4.a" = "haddock-north-sea"',
            'stock_table.cod."27.4.a": no cod stock "haddock-north-sea"',
        ),
        ('stock_table.cod.Biscay = "cod-channel"', 'stock_table.cod.Biscay: no ground "Biscay"'),
        (COD + "maturity = 1", COD + "maturity: is for the other kind of stock"),
        (COD + "biomas_t = 1", COD + 'biomas_t: no setting "biomas_t". Did you mean "biomass_t"?'),
        (COD + "production.msy = 1", COD + 'production.msy: no setting "msy". Did you mean "msy_t"?'),
        (COD + "production.b_msy_t = -5e6", COD + "production: a b_msy_t below 0 needs a ceiling_t below 3,090,235"),
        (COD + 'production.model = "pella-tomlinson"', COD + 'production: the model "pella-tomlinson" needs a shape'),
        (COD + "catch_rate_sensitivity = 9", COD + "catch_rate_sensitivity: must be at most 1, not 9"),
        (COD + 'habitat.by_ground."27.6.a" = 1', 'by_ground: names "27.6.a", which stock_table does not give'),
        ('stock_table.cod."27.7.e" = "cod-north-sea"', "has nothing for 27.7.e, which the stock holds"),
        ('stocks.new = { species = "ling", biomass_t = 5 }', "stocks.new: lacks production"),
        ("prices.cod = { per_kg = [1, 2], grade_limits_cm = [50] }", "is a biomass stock, and has no lengths"),
        (f'other_countries.a = {POLICY}, stocks = "kod" }}', 'other_countries.a.stocks: no stock or species "kod"'),
        (f"other_countries.a = {POLICY} }}\nother_countries.b = {POLICY} }}", "b: contradicts other_countries.a"),
        ("fleets.other-countries.background = false", "governs the fleets with background = true, and there is none"),
        ('stock_goals.a = { stock = "cod-faroe", quantity = "recruits_thousands", at_least = 1 }', "has no numbers"),
    ],
    "legion-1980": [
        (EATS + "suitability.hering = 0.1", EATS + 'suitability.hering: no stock "hering". Did you mean "herring"?'),
        (EATS + "suitability.herring = [0.1, 0.2]", "herring: has 2 rows; give one, or 5 for the ages 1 to 5"),
        (EATS + "suitability.herring = [[0.1, 0.2]]", "herring: has 2 values in row 1; give one, or 7 for the ages"),
        (EATS + "stomach_contents.herring = 0.3", "stomach_contents: column 1 adds up to 1.5, which is more than 1"),
        (EATS + "first_year_period.herring = 2", 'no stock with a first_year "herring"'),
        (
            "predation.total_biomass_t = 8000",
            "total_biomass_t: must be above the biomass of the stocks, which is 1,348,",
        ),
        ("stocks.cod.first_year = { months = [6], weight_kg = 1 }", "first_year: needs ages that begin with first_age"),
        ("stocks.cod.first_year = { months = [9, 9], weight_kg = 1 }", "the months add up to 18"),
        ("stocks.cod.spawning_time = 0.2", "spawning_time: must be 0 where recruits enter on 1 January"),
    ],
    "groundfish-quotas": [
        ("stocks.cod.entry_length_cm = 150", "entry_length_cm: must be below growth.l_infinity_cm, 140"),
        ('stocks.cod.recruitment.model = "mean"', 'per_spawner applies only to the model "linear"'),
        ("stocks.cod.fbar_ages = [2, 9]", "fbar_ages: must be a first and a last age within 1 to 8"),
        ('stock_goals.a = { stock = "kod", at_least = 1 }', 'stock_goals.a.stock: no stock "kod"'),
    ],
}


@pytest.mark.parametrize(("parent", "text", "message"), [(name, *case) for name in REFUSED for case in REFUSED[name]])
def test_bad_settings_are_refused(here, parent, text, message):
    (here / "my.toml").write_text(f'format = 1\nextends = "{parent}"\n{text}')
    with pytest.raises(spatialsim.InputError, match=re.escape(message)):
        prepare([spatialsim.load("my.toml")])


def test_a_child_may_take_the_other_of_two_alternatives():
    settings = {"predation.other_food_t": 1e6, "fleets.industrial.catchability_km2_per_day": 3}
    scenario = spatialsim.load("legion-1980", set=settings)
    assert (scenario.predation.total_biomass_t, scenario.fleets["industrial"].f_per_day) == (None, None)
