"""The seabed on maps."""

import numpy as np

from spatialsim.report import words
from spatialsim.report.figures import Picture
from spatialsim.report.maps.cell_maps import cell_map, row_of
from spatialsim.report.maps.chart import chart_of
from spatialsim.report.maps.sheets import map_sheet
from spatialsim.results.results import RunResults
from spatialsim.results.summary import final_years


def seabed_maps(results: RunResults) -> list[Picture]:
    """The trawling and the state in the first scenario that has a seabed, and each alternative's change in state."""
    data, years = results.data, final_years(results.data)
    having = [index for index, scenario in enumerate(results.scenarios) if scenario.seabed]
    if "cell_relative_benthic_state" not in data or data.sizes["cell"] == 1:
        return []
    labels = [words.label_of(scenario, results) for scenario in results.scenarios]
    levels = [cell_map(results, quantity, having[0], years) for quantity in ("swept-area", "benthic-impact")]
    rows = [row_of(shown.name.lower(), {labels[having[0]]: shown}) for shown in levels]
    for index in having[1:] if having[0] == 0 else ():
        shown = cell_map(results, "benthic-state", index, years, is_change=True)
        rows += [row_of("change in benthic state", {labels[index]: shown})] * bool(np.nan_to_num(shown.values).any())
    sheet = map_sheet(chart_of(results), data["area_km2"].to_numpy(), rows)
    caption = f"The seabed in {words.span(years)}, down to 200 m. Impact is 1 less the state. Grey cells are deeper."
    return [sheet.picture("seabed-maps", caption, true_colour=True)]
