"""The shapes and values behind the interactive map, which templates/explorer.js draws."""

import base64
from typing import Any

import numpy as np
import shapely
from matplotlib import colormaps
from matplotlib.colors import to_hex

from spatialsim.arrays import significant
from spatialsim.report import words
from spatialsim.report.chart import WIDTH, Chart, strokes_of
from spatialsim.report.map_pictures import least_rates
from spatialsim.report.maps import AMOUNTS, CHANGES, NO_VALUE
from spatialsim.results.results import RunResults

_MOST_VALUES = 3_000_000  # some 16 MB of page; above it, years are left out evenly
_LAYERS = {
    "rate": "catch_rate_t_per_day",
    "effort": "cell_effort_days",
    "biomass": "cell_biomass_t",
    "discards": "cell_discards_t",
}


def explorer_data(results: RunResults, chart: Chart) -> dict[str, Any]:
    data, cells = results.data, results.cells
    room = data.sizes["year"] * _MOST_VALUES // sum(data[name].size for name in _LAYERS.values())
    kept = np.unique(np.linspace(0, data.sizes["year"] - 1, max(2, min(room, data.sizes["year"]))).round().astype(int))
    data = data.isel(year=kept)

    def outlines(shapes: list[shapely.Geometry]) -> list[str]:
        return [
            "".join(
                f"{'M' if start else 'L'}{x:.1f} {chart.height - y:.1f}"
                for (x, y), start in zip(points.tolist(), starts.tolist(), strict=True)
            )
            for points, starts in strokes_of(shapes)
        ]

    return {
        "size": [WIDTH, round(chart.height, 1)],
        "land": outlines([chart.land])[0],
        "zones": {name: outlines([zone])[0] for name, zone in chart.zones.items()},
        "atIssue": chart.at_issue,
        "inUse": chart.in_use,
        "cells": [
            {
                "outline": outline,
                "name": name,
                "zones": zones.replace(";", ", "),
                "area": significant(area, 6),
            }
            for outline, name, zones, area in zip(
                outlines(chart.cells), cells["name"], cells["zones"], cells["area_km2"], strict=True
            )
        ],
        "axes": {
            "scenario": [words.label_of(scenario, results) for scenario in results.scenarios],
            **{axis: data[axis].to_numpy().tolist() for axis in ("year", "fleet", "species")},
        },
        "layers": {
            key: {
                "axes": data[name].dims[:-1],
                "values": base64.b64encode(data[name].to_numpy().astype("<f4").tobytes()).decode(),
            }
            for key, name in _LAYERS.items()
        },
        "colours": {
            "amount": [to_hex(colour) for colour in colormaps[AMOUNTS](np.linspace(0, 1, 65))],
            "change": [to_hex(colour) for colour in colormaps[CHANGES](np.linspace(0, 1, 65))],
            "none": NO_VALUE,
        },
        "leastRates": least_rates(results),
    }
