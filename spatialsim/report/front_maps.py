"""A map of each closure, over the effort that it moves."""

from dataclasses import replace

import xarray as xr

from spatialsim.report.chart import chart_of
from spatialsim.report.figures import Picture, picture
from spatialsim.report.front_words import season
from spatialsim.report.maps import Atlas, MapRow
from spatialsim.results.results import Results
from spatialsim.studies.optimise.closure_facts import Designs
from spatialsim.studies.optimise.outcome import Optimum


def design_maps(optimum: Optimum) -> Picture:
    details: Designs = optimum.found.details
    sea, shown = optimum.sea, [(each, details.facts[each.name]) for each in (*optimum.references, *optimum.winners)]
    zones = [";".join(each.name for each, facts in shown if facts.cells[cell]) for cell in range(len(sea.cells))]
    bare = optimum.scenario.model_copy(update={"zones": {}, "closures": {}})
    chart = chart_of(Results(xr.Dataset(), sea.cells.assign(zones=zones), (bare,)))
    outlined = [[each.name] * bool(facts.cells.any()) for each, facts in shown]
    panels = {f"{each.title}, {season(facts)}": 1000 * facts.effort_change_days / sea.area_km2 for each, facts in shown}
    atlas = Atlas(replace(chart, at_issue=outlined, in_use=[[] for _ in shown]), sea.area_km2)
    figure = atlas.draw([MapRow("change in days per 1,000 km²", panels, is_change=True)])
    figure.legends.clear()  # each panel's title names its outline
    caption = (
        "Each closure, outlined, and the change in the yearly effort of the fleets that it shuts out. Blue is a rise."
    )
    return picture(figure, "designs", caption)
