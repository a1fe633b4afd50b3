"""Every variable of the results, with its name in words, its unit and its meaning."""

from enum import IntEnum
from typing import NamedTuple

from spatialsim.extensions.cost_items import COST_ITEMS
from spatialsim.extensions.indicators import INDICATORS


class Variable(NamedTuple):
    name: str
    unit: str  # "money" stands for the currency
    meaning: str = ""
    sense: int = 0  # +1 where a rise is a gain, -1 where a fall is


class RuleLimit(IntEnum):
    """The values of rule_limited_by."""

    NOTHING = 0
    TAC_CHANGE = 1
    OTHER_RULE = 2
    DAYS_IN_A_YEAR = 3
    EFFORT_LIMIT = 4
    OTHER_FLEETS = 5
    OUT_OF_REACH = 6


_STOCKS = {
    "biomass_t": Variable("biomass", "t", "On 1 January, after recruitment.", 1),
    "ssb_t": Variable("spawning biomass", "t", "At the stock's spawning_time. A biomass stock is all SSB.", 1),
    "fbar": Variable(
        "fishing mortality",
        "",
        "The yearly F of the whole stock, as a mean over fbar_ages: -ln(survival) - M, less the share of predation. "
        "For a biomass stock, the dead catch over the biomass. It is 0 for an extinct stock.",
    ),
    "recruits_thousands": Variable("recruits", "thousand", "A biomass stock has no numbers.", 1),
    "numbers_thousands": Variable("numbers", "thousand", "On 1 January.", 1),
    "spawners_thousands": Variable("spawners", "thousand", "At the stock's spawning_time.", 1),
    "eaten_t": Variable("biomass eaten by predators", "t"),
    "f_aim": Variable("target fishing mortality", "", "What the harvest control rule asked for in that year."),
    "landings_aim_t": Variable("target landings", "t", "Likewise, for a rule that asks for landings."),
    "rule_limited_by": Variable(
        "limit that the harvest control rule met",
        "",
        "0: none; 1: max_tac_change; 2: a stricter effort rule; 3: the days in a year; 4: an effort limit; "
        "5: fleets outside the rule take its whole target; 6: its fleets cannot reach the stock.",
    ),
    "tac_t": Variable("total allowable catch", "t"),
    "policy_shortfall_t": Variable(
        "shortfall of other countries' landings", "t", "What their policy asked for and the stock could not supply."
    ),
    "b_lim_t": Variable("limit spawning biomass", "t"),
    "numbers_at_age_thousands": Variable("numbers at age", "thousand", "On 1 January."),
    "f_at_age": Variable("fishing mortality at age", ""),
    "m2_at_age": Variable("predation mortality at age", ""),
    "catch_at_age_thousands": Variable("catch at age", "thousand", "Landed, or discarded dead."),
    "meal_t": Variable("biomass of a prey eaten by a predator", "t"),
    "meal_thousands": Variable("numbers of a prey eaten by a predator", "thousand"),
}
_MSE = {
    "perceived_ssb_t": Variable("perceived spawning biomass", "t", "The assessment's estimate for 1 January."),
    "perceived_last_f": Variable("perceived fishing mortality", "", "Its estimate for the year before."),
    "new_year_ssb_t": Variable("true spawning biomass on 1 January", "t", "What perceived_ssb_t estimates."),
    "new_year_biomass_t": Variable(
        "true biomass on 1 January",
        "t",
        "What perceived_ssb_t estimates where a production model assesses a stock with ages.",
    ),
    "last_catch_over_biomass": Variable(
        "true harvest rate of the year before", "", "What perceived_last_f then estimates."
    ),
    "assessment_failed": Variable("failed assessment", "", "1 if that year's fit failed."),
    "f_target": Variable("target fishing mortality in force", ""),
    "b_pa_t": Variable("precautionary spawning biomass in force", "t"),
    "points_missing": Variable("missing reference point", "", "1 if a point that was due did not exist."),
    "reported_landings_t": Variable("reported landings", "t"),
    "reported_effort_days": Variable("reported effort", "days"),
}
_CATCHES = {
    "landings_t": Variable("landings", "t", "", 1),
    "discards_t": Variable("discards", "t", "All that is thrown back.", -1),
    "dead_discards_t": Variable("dead discards", "t", "", -1),
    "value": Variable("value of landings", "money", "", 1),
    "partial_f": Variable("partial fishing mortality", "", "The fleet's part of fbar, by its share of the deaths."),
    "quota_t": Variable("quota", "t"),
    "over_quota_discards_t": Variable("over-quota discards", "t", "", -1),
    "choke": Variable("choke stock", "", "1 if this stock's quota stopped the fleet in that year."),
    "unused_quota_t": Variable("unused quota", "t", "The quota less the landings."),
    "shadow_price_per_t": Variable(
        "shadow price of quota", "money", "The highest that the fleet put on a tonne in that year, with avoidance."
    ),
}
#: Ports have these too, under names that begin with `port_`.
ACCOUNTS = {
    "vessels": Variable("vessels", ""),
    "effort_days": Variable("effort", "days"),
    "effort_kw_days": Variable("effort by engine power", "kW days"),
    "revenue": Variable("revenue", "money", "The value of landings, plus other_revenue.", 1),
    "variable_costs": Variable(
        "variable costs", "money", "All costs by effort and by revenue. Fuel includes steaming."
    ),
    "fixed_costs": Variable("fixed costs", "money", "All costs by vessel, with capital_costs."),
    "profit": Variable("profit", "money", "Revenue less variable and fixed costs.", 1),
    "other_revenue": Variable("other revenue", "money", "From species that are not simulated.", 1),
    **{name: Variable(item.title, "money") for name, item in COST_ITEMS.items() if item.shown_in != "totals"},
    "gross_value_added": Variable("gross value added", "money", "Profit, plus crew and capital costs.", 1),
    "jobs": Variable("jobs", "", "Full-time equivalents.", 1),
    "fuel_litres": Variable("fuel", "litres", "", -1),
    "co2_t": Variable("CO₂", "t", "", -1),
    "swept_km2": Variable("area swept", "km²", "", -1),
    "steaming_days": Variable("steaming", "days"),
    "restructuring_costs": Variable(
        "restructuring costs", "money", "Of buy-outs and transfers. They are not in profit."
    ),
    "net_present_value": Variable("net present value", "money", "Discounted profit less restructuring costs.", 1),
}
_WITHOUT_AVOIDANCE = "In a year when a TAC begins: against that year fished without avoidance."
_FLEETS = {
    "lost_days": Variable("days lost to closures", "days"),
    "days_in_port": Variable("days in port", "days", "Not fished, because no ground was open."),
    "unprofitable_days": Variable("unprofitable days", "days", "Not fished, because they would not pay."),
    "out_of_quota_days": Variable("days without quota", "days", "Not fished, because a quota was used up."),
    "days_saved_by_avoidance": Variable("days saved by avoidance", "days", _WITHOUT_AVOIDANCE),
    "revenue_saved_by_avoidance": Variable("revenue saved by avoidance", "money", _WITHOUT_AVOIDANCE),
    "profit_saved_by_avoidance": Variable("profit saved by avoidance", "money", _WITHOUT_AVOIDANCE),
    "vessels_removed": Variable("vessels removed", "", "By buy-outs and transfers."),
    "goal_value": Variable("goal", "money", "The discounted sum of economy.goal; in tonnes if that is biomass.", 1),
    "background": Variable("background fleet", "", "1 for a background fleet."),
    "discount_factor": Variable("discount factor", ""),
}
BY_METIER = {
    f"metier_{name}": (ACCOUNTS | _CATCHES)[name]
    for name in ("effort_days", "revenue", "variable_costs", "swept_km2", "landings_t", "discards_t")
}
_MAPS = {
    "cell_biomass_t": Variable("biomass", "t", "On 1 January."),
    "cell_effort_days": Variable("effort", "days"),
    "cell_effort_kw_days": Variable("effort by engine power", "kW days"),
    "cell_revenue": Variable("revenue", "money", "Landings at the prices paid, plus other revenue."),
    "cell_closed_share": Variable(
        "closed share of the year", "", "The months closed to the fleet, over 12. Métiers count by their shares."
    ),
    "cell_landings_t": Variable("landings", "t"),
    "cell_discards_t": Variable("discards", "t"),
    "catch_rate_t_per_day": Variable(
        "catch rate", "t per day", "What a day's fishing there would land, fished or not."
    ),
}
_SEABED = {
    "swept_area_ratio": Variable("swept-area ratio", "", "The area swept in the year, over the seabed's area.", -1),
    "relative_benthic_state": Variable(
        "relative benthic state", "", "Benthic biomass at the end of the year, as a share of the unfished biomass.", 1
    ),
    "share_unfished": Variable("unfished share of the seabed", "", "The mean of max(0, 1 - swept-area ratio).", 1),
    "share_low_impact": Variable("share of the seabed with low impact", "", "Where the state is above 0.8.", 1),
    "unfished_equivalent_km2": Variable(
        "equivalent area of unfished seabed", "km²", "The area times the state. It adds up over places.", 1
    ),
    "seabed_km2": Variable("area of the seabed", "km²", "Down to 200 m."),
    "gear_swept_area_ratio": Variable("swept-area ratio", "", "The gear's part."),
    "cell_swept_area_ratio": Variable("swept-area ratio", "", "The gear's part. NaN below 200 m."),
    "cell_relative_benthic_state": Variable("relative benthic state", "", "NaN below 200 m."),
}
_PARTS = {
    "part_effort_days": Variable("effort inside", "days", "The baseline's, in the closed place and season."),
    "part_landings_t": Variable("landings inside", "t"),
    "part_revenue": Variable("revenue inside", "money"),
    "part_is_exempt": Variable("exempt fleet", "", "1 if the closure does not shut the fleet out."),
    "part_displaced_days": Variable("displaced effort", "days", "Without exempt fleets. Overlaps count once."),
    "part_displaced_landings_t": Variable("displaced landings", "t"),
    "part_displaced_revenue": Variable("displaced revenue", "money"),
    "part_extra_km": Variable("extra distance", "km", "From port, one way, for a displaced day."),
    "part_crowding_percent": Variable("rise in crowding", "%", "On the grounds that take the displaced days."),
}
_DRAWS = {
    "draw": Variable("draw", "", "The set of drawn values that the replicate took. 1 is the scenario as written."),
    "assumption_value": Variable("drawn factor or value", "", "NaN if it is not a number."),
    "assumption_quantile": Variable("quantile of the drawn value", "", "Its place in its distribution, from 0 to 1."),
}
COORDINATES = {
    "assumption": Variable("assumption", ""),
    **{name: Variable(name, "") for name in ("scenario", "replicate", "stock", "species", "fleet", "port", "cell")},
    "metier": Variable("fleet and métier", ""),
    "metier_fleet": Variable("fleet of the métier", ""),
    "metier_name": Variable("name of the métier", ""),
    "year": Variable("calendar year", ""),
    "age": Variable("age in years, or weight class", ""),
    "stock_species": Variable("species of the stock", ""),
    "rectangle": Variable("ICES rectangle", ""),
    "zones": Variable("zones", "", "Those that the cell lies in, joined by semicolons."),
    "zone": Variable("zone of the seabed", "", "(all) is the whole grid."),
    "gear": Variable("gear", ""),
    "area_km2": Variable("sea area of the cell", "km²"),
    "lon": Variable("longitude", "degrees_east", "Of the cell's centre, or of a point inside a concave cell."),
    "lat": Variable("latitude", "degrees_north", "Of the same point."),
    **{name: Variable(name.replace("_", " "), "") for name in ("predator", "predator_age", "prey", "prey_age")},
    **{f"part_{name}": Variable(f"{name} of the part", "") for name in ("scenario", "closure", "fleet", "port")},
    "part_year": Variable("year in which the part closes", ""),
}

VARIABLES = {
    **_STOCKS,
    **_CATCHES,
    **ACCOUNTS,
    **_FLEETS,
    **BY_METIER,
    **{name: Variable(each.title, each.unit, sense=each.sense) for name, each in INDICATORS.items()},
    **_MAPS,
    **_SEABED,
    **_PARTS,
    **_MSE,
    **_DRAWS,
}
