import re

import pytest

import spatialsim
from spatialsim.engine.prepare import prepare

BUY = 'decommissioning.a = { fleet = "beam-large", year = 2018, '
CHANGE = 'changes.a = { fleets = "otter", from_year = 2018, '
QUOTA = "quotas.sole = { from_year = 2018, tac_t = 9000, "
RULE = "harvest_rules.sole = { from_year = 2018, "


def load(here, text):
    (here / "my.toml").write_text(f'format = 1\nextends = "north-sea"\n{text}')
    return spatialsim.load("my.toml")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BUY + "share = 1.2 }", "decommissioning.a.share: must be at most 1, not 1.2"),
        (BUY + "vessels = 100 }", 'decommissioning.a: takes 100 vessels from "beam-large", which has 87 in 2018'),
        (BUY + "vessels = 1, share = 0.1 }", "decommissioning.a: give exactly one of: vessels, share"),
        (
            BUY + 'share = 0.5 }\ndecommissioning.b = { fleet = "beam-large", year = 2020, vessels = 50 }',
            'decommissioning.b: takes 50 vessels from "beam-large", which has 43.5 in 2020',
        ),
        (
            BUY + "share = 0.6 }\n"
            'transfers.b = { from_fleet = "beam-large", to_fleet = "otter", year = 2018, share = 0.6 }',
            "transfers.b: takes, with the others of that year, 104.4 vessels",
        ),
        (
            'decommissioning.a = { fleet = "beam", year = 2018, share = 0.1 }',
            'decommissioning.a.fleet: no fleet "beam"',
        ),
        (
            'decommissioning.a = { fleet = "otter", year = 2010, share = 0.1 }',
            "decommissioning.a.year: is before the base year",
        ),
        (
            'transfers.a = { from_fleet = "otter", to_fleet = "otter", year = 2018, share = 1 }',
            "transfers.a: from_fleet and to_fleet are the same",
        ),
        ('fleets.new.like = "oter"', 'fleets.new.like: no earlier fleet "oter". Did you mean "otter"?'),
        (
            "fleets.otter.entry_exit = { response = 1, licences = 5 }",
            "fleets.otter.entry_exit.licences: is below the fleet's 77",
        ),
        (CHANGE + "set.mesh = 100 }", 'changes.a.set.mesh: no setting "mesh". Did you mean "mesh_mm"?'),
        (CHANGE + "set.mesh_mm = -1 }", "changes.a.set.mesh_mm: must be above 0"),
        (CHANGE + "set.vessels = 3 }", "changes.a.set.vessels: cannot be changed by year: use [decommissioning]"),
        (CHANGE + "set.bycatch.cod = 3 }", 'changes.a.set.bycatch.cod: no species "cod"'),
        (CHANGE + "scale.days_per_vessel = 3 }", "changes.a.scale.days_per_vessel: must be at most 366"),
        (CHANGE + "scale.mesh_mm = 90 }", "changes.a.scale.mesh_mm: is a factor, of at most 20"),
        (CHANGE + "scale.gear = 3 }", "changes.a.scale.gear: has no number to scale"),
        (CHANGE + "scale.days = 0.5 }", 'changes.a.scale.days: no setting "days"'),
        (CHANGE + "mesh_mm = 100 }", "changes.a.mesh_mm: is a fleet's setting: write set.mesh_mm or scale.mesh_mm"),
        (
            CHANGE + 'set.mesh_mm = 100 }\nchanges.b = { fleets = "otter", from_year = 2018, set.mesh_mm = 120 }',
            'changes.b.set.mesh_mm: contradicts changes.a, which also sets it for "otter" from 2018',
        ),
        (
            QUOTA + "shares = { otter = 0.7, other = 0.5 } }",
            "quotas.sole: the shares add up to 1.2, which is more than 1",
        ),
        (QUOTA + "shares.oter = 0.1 }", 'quotas.sole.shares.oter: no fleet "oter"'),
        (
            QUOTA + 'landing_obligation = true, when_reached = "discard" }',
            "quotas.sole: a landing_obligation contradicts",
        ),
        ("quotas.sole = { from_year = 2018 }", "quotas.sole: needs tac_t, or a harvest_rules.sole"),
        ("quotas.sole = { from_year = 2018, tac_t = -5 }", "quotas.sole.tac_t: must be at least 0"),
        ("quotas.sole = { from_year = 2018, tac_t.2020 = 5 }", "quotas.sole: tac_t has no value for from_year, 2018"),
        ("quotas.cod = { from_year = 2018, tac_t = 5 }", 'quotas.cod: no stock "cod"'),
        (
            QUOTA + "shares = {} }\n" + RULE + 'rule = "constant-f", f_target = 0.2 }',
            "quotas.sole.tac_t: contradicts harvest_rules.sole, which sets the TAC from 2018",
        ),
        (RULE + 'rule = "sliding", f_target = 0.2 }', 'harvest_rules.sole: the rule "sliding" needs b_pa_t'),
        (
            RULE + 'rule = "step", f_target = 0.2, b_pa_t = 100 }',
            "harvest_rules.sole: needs b_lim_t (17820) ≤ b_pa_t (100)",
        ),
        (
            RULE + 'rule = "constant-f", f_target = 0.2, b_pa_t = 100 }',
            'harvest_rules.sole: b_pa_t does not apply to the rule "constant-f"',
        ),
        (
            RULE + 'rule = "constant-f", f_target = 0.2, control = "effort", max_tac_change = 0.1 }',
            'harvest_rules.sole: max_tac_change contradicts control = "effort"',
        ),
        (RULE + 'rule = "python", function = "gone.py:f" }', "harvest_rules.sole.function: no file gone.py"),
        (RULE + 'rule = "python", function = "f" }', "harvest_rules.sole.function: must name a file and a function"),
        ("prices.sole.flexibility.cod = -0.1", 'prices.sole.flexibility.cod: no species "cod"'),
        (
            "stocks.sole.growth.factor_by_year.2016 = 0.1",
            "stocks.sole.growth.factor_by_year.2016: must be at least 0.6",
        ),
        ("economy.fuel_factor_by_year.later = 2", "economy.fuel_factor_by_year.later: must be a year"),
    ],
)
def test_impossible_and_contradictory_measures_are_refused_by_name(here, text, message):
    with pytest.raises(spatialsim.InputError, match="^" + re.escape(f"my.toml: {message}")):
        load(here, text)


def test_a_child_can_switch_its_parents_rule_or_the_size_of_its_buy_out():
    rule = spatialsim.load(
        "landing-obligation", set={"harvest_rules.sole": {"rule": "constant-catch", "landings_t": 9000}}
    )
    buyout = spatialsim.load("decommissioning", set={"decommissioning.buy-out.vessels": 10})
    assert (rule.harvest_rules["sole"].f_target, buyout.decommissioning["buy-out"].share) == (None, None)


@pytest.mark.parametrize(
    ("name", "start"),
    [("decommissioning", 2018), ("fuel-price", 2018), ("larger-mesh", 2018), ("landing-obligation", 2018)],
)
def test_the_built_in_measures_start_from_the_north_sea(name, start):
    profit = spatialsim.compare("north-sea", name, years=5, replicates=2).data["profit"].sel(fleet="beam-large")
    differs = abs(profit[1] - profit[0]).max("replicate") > 1e-3
    assert profit["year"][differs].values.tolist() == [start, start + 1]


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        (CHANGE + 'set.gear = "otter trawl" }', 'is a new gear, free of the closures to "otter-trawl"'),
        ("economy.fuel_factor_by_year.18 = 2", "Write years in full"),
        ("economy.fuel_factor_by_year.2040 = 2", "starts in 2040 and the run ends in 2034"),
        ('minimum_sizes.a = { species = "sole", from_year = 2018, length_cm = 240 }', "next to nothing to sell"),
        ('minimum_sizes.a = { species = "plaice", from_year = 2018, length_cm = 20 }', "already rejects such fish"),
        ('effort_limits.a = { fleets = "other", from_year = 2018, kw_days = 5 }', "have no engine_kw"),
        (
            QUOTA + 'shares = {} }\nfleets.new = { like = "otter", vessels = 5, from_year = 2020 }',
            "gets no quota of sole",
        ),
    ],
)
def test_likely_slips_get_a_warning(here, text, doubt):
    with pytest.warns(spatialsim.InputWarning, match=doubt):
        prepare([load(here, text)])
