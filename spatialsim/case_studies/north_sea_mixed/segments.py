"""Which rows of the statistics make up each fleet and métier. They go by the names that conditioning gives them."""

from typing import NamedTuple

import pandas as pd

BASE_YEAR = 2019
CODES = {
    **{"cod": "COD", "haddock": "HAD", "whiting": "WHG", "saithe": "POK", "plaice": "PLE", "sole": "SOL"},
    **{"turbot": "TUR", "witch": "WIT", "nephrops": "NEP"},
}
AGED = [species for species in CODES if species != "nephrops"]
SHRIMP, OTHER, OTHER_TOWED, OUTSIDE = "shrimp", "other", "other-towed", "outside"
SCOTTISH_TRAWL, SCOTTISH_SEINE = "sc-large-trawl", "sc-large-seine"


class Segment(NamedTuple):
    """The first two are regular expressions."""

    catches: str  # of WGMIXFISH's "fleet métier"
    effort: str  # of the national submissions' "country gear length"
    mapped_as: str  # the gear of the STECF's maps
    selects_as: str  # WGMIXFISH's gear group in the catch at age
    accounts: str  # the Annual Economic Report's "country gear length"


_WIDE, _NARROW = "otter_100plus", "otter_80_99"
#: A row of the statistics belongs to the first segment that it matches.
SEGMENTS = {
    OUTSIDE: Segment(r".* .*\.(6A|7D)", "", "", "TR1", ""),
    "nl-beam-sole": Segment(
        "NL_Beam(24-40|>=40) BT2.*", "NL beam_BT2 (24-40|>=40)", "beam_80_99", "BT2", "NLD TBB VL40XX"
    ),
    "nl-beam-plaice": Segment(
        "NL_Beam(24-40|>=40) BT1.*", "NL beam_BT1 (24-40|>=40)", "beam_100plus", "BT1", "NLD TBB VL40XX"
    ),
    "be-beam-sole": Segment("BE_Beam>=24 BT2.*", "BE beam_BT2 24-40", "beam_80_99", "BT2", "BEL TBB VL2440"),
    "be-beam-plaice": Segment("BE_Beam>=24 BT1.*", "BE beam_BT1 24-40", "beam_100plus", "BT1", "BEL TBB VL2440"),
    "de-beam": Segment("GE_Beam>=24 BT2.*", "DE beam_BT2 (24-40|>=40)", "beam_80_99", "BT2", "DEU TBB VL2440"),
    "uk-beam-sole": Segment("EN_Beam BT2.*", "UKE beam_BT2 .*", "beam_80_99", "BT2", "NLD TBB VL40XX"),
    "uk-beam-plaice": Segment("EN_Beam BT1.*", "UKE beam_BT1 .*", "beam_100plus", "BT1", "NLD TBB VL40XX"),
    "eurocutter": Segment(
        "(NL|BE)_Beam<24 BT2.*|GE_Beam<24 .*", "(NL|BE|DE) beam_BT2 10-24", "beam_small", "BT2", "NLD TBB VL2440"
    ),
    "twin-rig-plaice": Segment(
        "(NL|BE)_Otter TR1.*|GE_Otter<24 OTH", "(NL|BE) otter_TR1 .*|DE otter_TR1 10-24", _WIDE, "TR1", "NLD DTS VL2440"
    ),
    "twin-rig-nephrops": Segment(
        "(NL|BE|GE)_Otter.* TR2.*", "(NL|BE|DE) otter_TR2 .*", _NARROW, "TR2", "NLD DTS VL2440"
    ),
    "en-plaice": Segment("EN_Otter(24-40|>=40) TR1.*", "UKE otter_TR1 (24-40|>=40)", _WIDE, "TR1", "NLD DTS VL2440"),
    "en-nephrops": Segment(
        "EN_(Otter<24|<10) TR[12].*|EN_FDF TR2.*",
        "UKE otter_TR1 (<10|10-24)|UKE otter_TR2 (<10|10-24|FDF)",
        _NARROW,
        "TR2",
        "GBR DTS VL1218",
    ),
    SCOTTISH_TRAWL: Segment("SC_Otter>=24 TR1.*", "UKS otter_TR1 (24-40|>=40)", _WIDE, "TR1", "GBR DTS VL2440"),
    SCOTTISH_SEINE: Segment("", "", "seine", "TR1", "GBR DTS VL2440"),  # the statistics count it with the trawl
    "sc-small-fish": Segment("SC_Otter<24 TR1.*", "UKS otter_TR1 10-24", _WIDE, "TR1", "GBR DTS VL1824"),
    "sc-small-nephrops": Segment(
        "SC_Otter<(24|10) TR2.*", "UKS otter_TR2 (<10|10-24)", _NARROW, "TR2", "GBR DTS VL1218"
    ),
    "dk-trawl-fish": Segment("DK_Otter.* TR1.*", "DK otter_TR1 (10-24|24-40|>=40)", _WIDE, "TR1", "DNK DTS VL2440"),
    "dk-trawl-nephrops": Segment(
        "DK_Otter.* TR2.*", "DK otter_TR2 (10-24|24-40|>=40)", _NARROW, "TR2", "DNK DTS VL1218"
    ),
    "dk-seine": Segment("DK_Seine TR1.*", "DK Dseine_TR1 .*", "seine", "TR1", "DNK DTS VL1824"),
    "dk-nets": Segment("DK_Static GN1.*", "DK nets .*", "nets", "GN1", "DNK DTS VL1218"),
    "fr-saithe": Segment("FR_Otter>=40 TR1.*", "FR otter_TR1 >=40", _WIDE, "TR1", "DEU DTS VL40XX"),
    "de-saithe": Segment(
        "GE_Otter(24-40|>=40) (TR1.*|OTH)", "DE otter_TR1 (24-40|>=40)", _WIDE, "TR1", "DEU DTS VL40XX"
    ),
    SHRIMP: Segment("", "(BE|DE|DK) beam_shrimp .*", "", "", "DEU TBB VL1824"),
    OTHER_TOWED: Segment("", "", "", "", ""),
    OTHER: Segment(".*", "", "", "TR1", ""),
}


def segment_of(table: pd.DataFrame, columns: list[str], field: str) -> pd.Series:
    """For each row, the first segment whose pattern in that `field` matches the columns, if any does."""
    text, names = table[columns].astype(str).agg(" ".join, axis=1), pd.Series(None, table.index, object)
    for name, segment in SEGMENTS.items():
        names[names.isna() & text.str.fullmatch(getattr(segment, field))] = name
    return names
