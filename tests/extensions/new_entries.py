"""Adds one entry to each list before the rest is imported, as an edit of the list would, and uses them."""

from numpy.testing import assert_allclose

from spatialsim.extensions import cost_items, ground_rules, indicators, recruitment_curves


def main():
    recruitment_curves.RECRUITMENT_CURVES["sigmoid"] = recruitment_curves.RecruitmentCurve(lambda x: x**2 / (1 + x**2))
    cost_items.COST_ITEMS["ice_costs"] = cost_items.CostItem(
        "ice", lambda done: done.fleet.costs.ice_per_day * done.effort_days, {"ice_per_day": "Ice for a day."}
    )
    ground_rules.GROUND_RULES["stay-north"] = lambda state: state.lat > 55
    indicators.INDICATORS["mature_share"] = indicators.Indicator("mature", "", lambda d: d["ssb_t"] / d["biomass_t"])

    import spatialsim
    from tests.helpers import simple
    from tests.workflows.refpoints.test_against_the_engine import points_of

    scenario = simple(
        {
            "stocks.plaice.recruitment": {"model": "sigmoid", "ssb_t": 100},
            "fleets.trawl.costs.ice_per_day": 7,
            "ground_rules.north.rule": "stay-north",
        }
    )
    results = spatialsim.run(scenario)
    stocks, fleets, data = results.table("stocks"), results.table("fleets"), results.data
    assert_allclose(points_of(scenario).loc["b_50", "value"], 100)
    assert_allclose(fleets[["ice_costs", "variable_costs"]], 7000)
    assert_allclose(stocks["mature_share"], stocks["ssb_t"] / stocks["biomass_t"])
    assert_allclose(data["cell_effort_days"].where(data["lat"] > 55).sum("cell"), 1000)
    assert {"ice_costs", "mature_share"} <= set(results.summary()["quantity"])


if __name__ == "__main__":
    main()
