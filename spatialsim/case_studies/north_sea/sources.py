"""Where each of the North Sea's estimates comes from, with the owners of its data."""

from spatialsim.case_studies.north_sea.fleets import NETS, OTHER, TRAWLS
from spatialsim.workflows.condition.fleets.choice import CROWDING_REASON, PROFIT_SCALE_REASON

COMMAND = "make condition"
RECRUITS_FROM = 2003
_ASSESSMENT = "the ICES WGNSSK assessment"
_TRIALS = "from the cod-end trials of Molenaar and Chen (2018)"

_PUBLISHED = {
    f"stocks.*.{setting}": f"2015 in {_ASSESSMENT}"
    for setting in ("numbers_thousands", "natural_mortality_per_year", "maturity", "stock_weight_kg")
}
_ESTIMATED = {
    "stocks.*.growth": f"from landed shares and mean weights at age in 2015 in {_ASSESSMENT}",
    "stocks.*.recruitment": (
        f"level and variation from the recruits of {RECRUITS_FROM}-2015 in {_ASSESSMENT}, falling below the lowest "
        "SSB of 1957-2015"
    ),
    "stocks.*.habitat": (
        "a smooth surface by length for quarters 1 and 3, from the ICES DATRAS surveys of 2010-18 and beamers' "
        "catch rates in 2015, adjusted for the fish that fishing removes"
    ),
    "stocks.*.b_lim_t": f"the lowest SSB of 1957-2015 in {_ASSESSMENT}; not the official reference point",
    "fleets.*.swept_km2_per_day": "from the swept-area ratios of the ICES VMS data of 2015, over the days of fishing",
    "fleets.other-trawls.swept_km2_per_day": (
        "for a nominal day, to come nearest to the swept area of otter trawls and seines in the ICES VMS data of "
        "2015-18, on the grounds where these fleets land flatfish"
    ),
    "seabed.longevity": "a smooth surface of longevity and depth, fitted to the maps of ICES WGFBIT",
    "stocks.*.availability": f"to give the F at age of 2015 in {_ASSESSMENT}",
    "fleets.*.vessels": "full-time equivalents, from the STECF kW-days of 2015 and German beamers' days at sea",
    "fleets.*.days_per_vessel": "to give the STECF kW-days of 2015",
    "fleets.*.engine_kw": "from ICES VMS and STECF effort in 2015; Eurocutters are put at the legal limit",
    "fleets.*.season": "the share of landed value by quarter in the STECF FDI data of 2015",
    "fleets.*.ports": (
        "STECF effort by country, moved toward the ports nearest to the fleet's grounds; where trips begin, not "
        "where vessels are registered"
    ),
    "fleets.*.catchability_km2_per_day": (
        "to give the fleet's landings of 2015: those by gear from ICES WGMIXFISH, split as STECF's are"
    ),
    "fleets.*.bycatch": "as catchability is",
    "fleets.*.selectivity.*.selection_factor": f"{_TRIALS}, at 79-88 mm",
    "fleets.*.selectivity.*.factor_by_mesh": f"{_TRIALS}, at 79-88 mm",
    "fleets.*.selectivity.*.range_factor": f"{_TRIALS}, at 79-80 mm",
    "fleets.*.selectivity.*.retention": f"with growth, then shifted to give the landings of 2015 in {_ASSESSMENT}",
    "fleets.*.choice.preference": (
        "a smooth surface that gives the ICES VMS and STECF FDI maps of 2015; closed water takes the values of water "
        "that is near, and alike in depth, mud and distance to land"
    ),
    "fleets.*.other_revenue_per_day": (
        "to give the income in the STECF Annual Economic Report for 2015, less plaice and sole"
    ),
    "fleets.other-nets.other_revenue_per_day": "to give the income of 2015 (ICES WGMIXFISH), less plaice and sole",
    "fleets.*.costs": "per kW-day, from like vessels in the STECF Annual Economic Report for 2015",
    "prices.*.per_kg": "the German mean price of 2015 (BLE), spread over grades in the ratios of DTU Aqua's DISPLACE",
    "economy.fuel_price_per_litre": "German beamers' fuel bill over their litres in 2015 (STECF)",
}
_ASSUMED = {
    "fleets.*.costs.capital_per_vessel": "German beamers' depreciation per kW in 2015 (STECF) holds for all",
    "fleets.*.jobs_per_vessel": "as on German beamers of about the same size in 2015 (STECF)",
    "fleets.*.choice.profit_scale_per_day": PROFIT_SCALE_REASON,
    "fleets.*.choice.crowding_days_per_km2": CROWDING_REASON,
    "fleets.other-trawls.other_revenue_per_day": "flatfish are the same share of income as for the otter trawlers",
    **{
        f"fleets.{fleet}.costs.{key}": why
        for fleet in (OTHER, TRAWLS, NETS)
        for key, why in {
            "fuel_litres_per_day": "as much for its revenue as the otter trawlers burn",
            "other_per_day": "a background fleet breaks even in the base year, as its costs are unknown",
        }.items()
    },
    "fleets.*.costs.fixed_per_vessel": (
        "German beamers' fixed costs per kW in 2015 (STECF) hold for all, for want of Dutch figures"
    ),
    "fleets.*.costs.steaming_litres_per_day": "70% of an average day's fuel, as towing takes more power than steaming",
}

SOURCES = (
    {key: f"published: {text}" for key, text in _PUBLISHED.items()}
    | {key: f"estimated: {text} ({COMMAND})" for key, text in _ESTIMATED.items()}
    | {key: f"assumed: {text}" for key, text in _ASSUMED.items()}
)
