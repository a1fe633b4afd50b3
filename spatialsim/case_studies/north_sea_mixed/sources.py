"""Where each of the mixed fishery's estimates comes from, with the owners of its data."""

from spatialsim.case_studies.north_sea.sources import COMMAND
from spatialsim.case_studies.north_sea_mixed.segments import OTHER, OTHER_TOWED, OUTSIDE, SHRIMP
from spatialsim.case_studies.north_sea_mixed.stocks import OTHER_UNITS, RECRUITS_FROM, SURVEYED_UNITS
from spatialsim.workflows.condition.fleets.choice import CROWDING_REASON
from spatialsim.workflows.condition.fleets.metier_shares import METIER_SCALE_REASON

PROFIT_SCALE = 0.26

_ASSESSMENT = "the ICES WGNSSK assessment of 2020"
_BEAMERS = "German and Danish beamers in 2013-16 (STECF)"


def _for_metiers_too(sources: dict[str, str]) -> dict[str, str]:
    return {f"fleets.*.{table}{key}": text for table in ("", "metiers.*.") for key, text in sources.items()}


_PUBLISHED = {
    **{
        f"stocks.*.{setting}": f"2019 in {_ASSESSMENT}"
        for setting in ("first_age", "numbers_thousands", "natural_mortality_per_year", "maturity", "stock_weight_kg")
    },
    "stocks.*.b_lim_t": "ICES's Blim of 2020",
}
_ESTIMATED = {
    "stocks.*.growth": f"from landed shares and mean weights at age in 2019 in {_ASSESSMENT}",
    "stocks.*.spawning_time": f"to give the SSB of {_ASSESSMENT}",
    "stocks.*.recruitment": (
        f"level and variation from the recruits of {RECRUITS_FROM}-2019 in {_ASSESSMENT}, falling below its lowest SSB"
    ),
    "stocks.*.availability": f"to give the F at age of 2019 in {_ASSESSMENT}",
    "stocks.*.habitat": (
        "a smooth surface by length through the ICES DATRAS surveys, or for Nephrops through the landings, adjusted to "
        "give the STECF FDI maps of landings of 2015-16"
    ),
    "stocks.*.biomass_t": "the abundance in ICES's television survey of 2019, times the mean weight caught",
    "stocks.*.discard_allowance": "discards over landings in 2019 (ICES WGMIXFISH); all discards are taken to die",
    "stocks.*.production": (
        "Bmsy is the mean biomass of 2003-19 in ICES's surveys, and MSY the mean surplus production, or what ICES's "
        "Fmsy gives if that is more"
    ),
    **{f"stocks.{unit}.b_lim_t": "the lowest biomass of 2003-19; not a reference point" for unit in SURVEYED_UNITS},
    "fleets.*.vessels": "full-time equivalents of about 190 days, from the effort of 2019 (ICES WGMIXFISH)",
    "fleets.*.days_per_vessel": "to give the kW-days of 2019 (ICES WGMIXFISH)",
    "fleets.*.engine_kw": "kW-days over days at sea in 2019 (ICES WGMIXFISH)",
    "fleets.*.metiers.*.share": (
        "its share of the fleet's kW-days in 2019 (ICES WGMIXFISH); Scottish seines by their share of the STECF FDI "
        "landings"
    ),
    **_for_metiers_too(
        {
            "target": "the species that was worth most to it in 2019 (ICES WGMIXFISH)",
            "season": "kW-days by quarter in 2019 (ICES WGMIXFISH)",
            "catchability_km2_per_day": "to give its landings of 2019 (ICES WGMIXFISH)",
            "bycatch": "as catchability is",
            "price_factor": "to give the value of its landings in 2019 (ICES WGMIXFISH)",
            "other_revenue_per_day": "to give the value of its other species and stocks in 2019 (ICES WGMIXFISH)",
            "swept_km2_per_day": "its gear's swept area in ICES's VMS data of 2015-18, shared by days and power",
            "selectivity.*.selection_factor": (
                "from how the catch at age of 2017-19 differs between gear groups (ICES WGMIXFISH), around the trials "
                "of Molenaar and Chen (2018) for plaice and sole, and around assumed factors for the others. The 80 mm "
                "beam trawls have the trials' own factors"
            ),
            "selectivity.*.factor_by_mesh": "from the cod-end trials of Molenaar and Chen (2018), at 79-88 mm",
            "selectivity.*.retention": f"with growth, then shifted to give the landings of 2019 in {_ASSESSMENT}",
            "choice.preference": (
                "a smooth surface that gives its part of the STECF FDI maps of 2015-16, with the pattern of ICES's VMS "
                "data within rectangles; closed water takes the values of like water"
            ),
            "costs": (
                "the shares of revenue that like vessels spent in 2013-16 (STECF Annual Economic Report), times the "
                "revenue of 2019"
            ),
        }
    ),
    f"fleets.{SHRIMP}.other_revenue_per_day": "ICES's official landings of 2019, at the price in WGMIXFISH's tables",
    f"fleets.{SHRIMP}.choice.preference": "a smooth surface that gives ICES's VMS map of 2015",
    f"fleets.{OTHER_TOWED}.swept_km2_per_day": "what the other fleets leave of the swept area in ICES's VMS data",
    f"fleets.{OTHER_TOWED}.choice.preference": "a smooth surface that gives the map of that swept area",
    "prices.*.per_kg": (
        "the mean price of 2019 (ICES WGMIXFISH), spread over any grades in the ratios of DTU Aqua's DISPLACE"
    ),
    "economy.fuel_price_per_litre": f"the fuel bill over the litres of {_BEAMERS}",
}
_ASSUMED = {
    **{
        f"stocks.{unit}.{key}": why
        for unit in OTHER_UNITS
        for key, why in {
            "biomass_t": "it has no yearly survey, so this is ICES's advised catch for 2021 over its harvest rate",
            "production": "the stock is at Bmsy, and 7.5% of it can be taken each year",
        }.items()
    },
    "stocks.turbot.growth.length_cv": "a usual spread, as there are no discards at age to tell it",
    "fleets.*.jobs_per_vessel": f"a full-time job costs what it did on {_BEAMERS}",
    "fleets.*.days_include_steaming": "the reported days are days at sea",
    "fleets.*.metier_choice.profit_scale_per_day": METIER_SCALE_REASON,
    **_for_metiers_too(
        {
            "mesh_mm": "the usual mesh of its ICES gear group",
            "selectivity.*.range_factor": "0.6, but for plaice and sole that of Molenaar and Chen's (2018) beam trawls",
            "other_revenue_crowded": "crowding lowers the catch of all species alike",
            "choice.model": "skippers follow expected profit, imperfectly",
            "choice.inertia": "half of the effort reconsiders each year; one year's map cannot tell",
            "choice.sees_crowding": "skippers see where the others fish within a season",
            "choice.profit_scale_per_day": (
                f"{PROFIT_SCALE:.0%} of what the owner keeps of a day's revenue. That is twice the share in north-sea, "
                "because many of these fleets join vessels that keep to separate grounds"
            ),
            "choice.crowding_days_per_km2": CROWDING_REASON,
            "costs.fixed_per_vessel": f"the same share of revenue as for {_BEAMERS}",
            "costs.capital_per_vessel": f"depreciation takes the same share of revenue as for {_BEAMERS}",
            "costs.steaming_litres_per_day": "70% of an average day's fuel, as towing takes more power than steaming",
        }
    ),
    **{
        f"fleets.{fleet}.costs": "usual shares of revenue, and a background fleet breaks even in the base year"
        for fleet in (OTHER, OTHER_TOWED, OUTSIDE)
    },
    f"fleets.{OUTSIDE}.choice.model": "the catch outside the grid gives all the fish one F",
}

SOURCES = (
    {key: f"published: {text}" for key, text in _PUBLISHED.items()}
    | {key: f"estimated: {text} ({COMMAND})" for key, text in _ESTIMATED.items()}
    | {key: f"assumed: {text}" for key, text in _ASSUMED.items()}
)
