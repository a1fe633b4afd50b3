"""`Results.plot`: one series or one map on matplotlib axes, in the user's own style."""

from typing import Any, Literal

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from spatialsim.errors import InputError, no_such
from spatialsim.report import words
from spatialsim.report.figures import wrapped
from spatialsim.report.maps.atlas import Atlas
from spatialsim.report.maps.chart import chart_of
from spatialsim.report.maps.colour_scale import MapRow
from spatialsim.report.maps.open_water import closed_cells
from spatialsim.report.selection import labels_chosen, selected, variable_named
from spatialsim.report.series import bands_of, draw_bands
from spatialsim.results.results import RunResults
from spatialsim.results.summary import final_years
from spatialsim.results.variables import UDUNITS

#: In place of the UDUNITS spellings in the variables' attributes.
_UNIT_WORDS = {spelling: unit for unit, spelling in UDUNITS.items()} | {"1000": "thousands"}
_TITLE_INCHES = 5


class ResultsPlot:
    """What `results.plot` is. Call it, or its methods `series` and `map`."""

    def __init__(self, results: RunResults) -> None:
        self._results = results

    def __call__(
        self, variable: str | None = None, *, kind: Literal["series", "map"] | None = None, **options: Any
    ) -> Axes:
        """Draw a variable as a series or a map.

        Args:
            variable: A yearly variable of `results.data`. By default, spawning biomass, or for a map, effort.
            kind: By default, "map" for a variable that is recorded by cell, and "series" for the others.
            **options: Those of `series` or `map`.

        Returns:
            The axes.
        """
        if kind is None:
            is_map = variable is not None and "cell" in variable_named(self._results.data, variable).dims
            kind = "map" if is_map else "series"
        if kind not in ("series", "map"):
            raise InputError(no_such("kind", str(kind), ("series", "map")))
        draw = self.map if kind == "map" else self.series
        return draw(**options) if variable is None else draw(variable, **options)

    def series(
        self,
        variable: str = "ssb_t",
        *,
        scenario: Any = None,
        year: Any = None,
        change: bool = False,
        ax: Axes | None = None,
        **select: Any,
    ) -> Axes:
        """Draw each scenario's median by year, with a band from 5% to 95% of the replicates.

        Variables by age, by prey or by cell are recorded as means over the replicates, and have no band.

        Args:
            variable: A yearly variable of `results.data`.
            scenario: One name or several. By default, all of them, or with `change` all but the baseline.
            year: The years to draw. By default, all of them.
            change: True draws the difference from the baseline, paired replicate by replicate.
            ax: The axes to draw on. By default, those of a new figure.
            **select: One label or several for `stock`, `species`, `fleet`, `port`, `age`, `predator`, `prey` or `gear`.
                What is left is summed, if it is an amount such as tonnes, money or days. Otherwise choose one.
                For the seabed, one `zone`; by default, the whole area.

        Returns:
            The axes. Their y is in the variable's own unit.
        """
        results, data = self._results, self._results.data
        select = {key: value for key, value in select.items() if value is not None}
        recorded = variable_named(data, variable, by_port="port" in select)
        values, subject = selected(results, recorded, select, keep="year", change=change)
        scenarios = self._scenarios(scenario, change)
        values = values if year is None else values.sel(year=sorted(labels_chosen(data["year"], "year", year)))
        values = values if "replicate" in values.dims else values.expand_dims("replicate")
        bands = bands_of(values.transpose("scenario", "replicate", "year"), scenarios)
        drawn = {index: band for index, band in zip(scenarios, bands, strict=True) if not np.isnan(band).all()}
        if not drawn:
            raise InputError(f"{recorded.name} has no values for this selection")
        ax = ax or _new_axes()
        lines = draw_bands(ax, values["year"].to_numpy(), drawn)
        for index, line in zip(drawn, lines, strict=True):
            line.set_label(words.label_of(results.scenarios[index], results))
        if change:
            ax.axhline(0, color="#888888", linewidth=0.8)
        for text in ax.legend(lines, [str(line.get_label()) for line in lines], frameon=False).get_texts():
            text.set_parse_math(False)
        ax.set_title(_title(recorded, subject, change), parse_math=False)
        ax.set_ylabel(_unit(recorded), parse_math=False)
        ax.yaxis.set_major_formatter("{x:,.12g}")
        return ax

    def map(
        self,
        variable: str = "effort_days",
        *,
        scenario: str | None = None,
        year: Any = None,
        change: bool = False,
        ax: Axes | None = None,
        **select: Any,
    ) -> Axes:
        """Draw the mean over the replicates in each cell, with the coast, the closures and a colour bar.

        Cells differ in size, so amounts are shown per 1,000 km². Rates and shares are shown as they are.

        Args:
            variable: "effort_days", "effort_kw_days", "biomass_t", "landings_t", "discards_t", "swept_area_ratio" or
                "relative_benthic_state", with or without the prefix "cell_"; or "catch_rate_t_per_day".
            scenario: One name. By default, the baseline, or with `change` the first alternative.
            year: One year, or several for their mean. By default, the final years that `summary` uses.
            change: True draws the difference from the baseline.
            ax: The axes to draw on. By default, those of a new figure.
            **select: One label or several for `fleet`, `species` or `gear`. What is left is summed, but catch rates.

        Returns:
            The axes. Their x and y are longitude and latitude, so GeoPandas can draw on them.
        """
        results, data = self._results, self._results.data
        select = {key: value for key, value in select.items() if value is not None}
        recorded = variable_named(data, variable, as_map=True)
        years = final_years(data) if year is None else sorted(labels_chosen(data["year"], "year", year))
        values, subject = selected(results, recorded.sel(year=years), select, keep="cell", change=change)
        index, *more = self._scenarios(scenario, change)
        if more and scenario is not None:
            raise InputError("scenario: a map shows one scenario. Draw each on its own axes, with ax=.")
        by_cell, unit = values.isel(scenario=index).mean("year").to_numpy(), _unit(recorded)
        if np.isnan(by_cell).all():
            raise InputError(f'{recorded.name} has no values for this selection in "{results.scenarios[index].name}"')
        area_km2 = data["area_km2"].to_numpy()
        if recorded.name != "catch_rate_t_per_day" and unit:
            by_cell, unit = 1000 * by_cell / area_km2, f"{unit} per 1,000 km²"
        ax = ax or _new_axes()
        fleets = labels_chosen(data["fleet"], "fleet", select.get("fleet", data["fleet"]))
        row = MapRow(unit, {"": by_cell}, index, change, closed_cells(data, index, fleets, years) & bool(unit))
        Atlas(chart_of(results), area_km2).draw_on(ax, row)
        period = words.span(years) if len(years) > years[-1] - years[0] else words.listed(list(map(str, years)))
        label = words.label_of(results.scenarios[index], results)
        ax.set_title(f"{_title(recorded, subject, change)}\n{label}, {period}", parse_math=False)
        return ax

    def _scenarios(self, chosen: Any, change: bool) -> list[int]:
        names = [scenario.name for scenario in self._results.scenarios]
        if change and len(names) == 1:
            raise InputError("change: needs a baseline and another scenario. Run them together with compare.")
        if chosen is None:
            return list(range(1 if change else 0, len(names)))
        return [names.index(name) for name in labels_chosen(self._results.data["scenario"], "scenario", chosen)]


def _new_axes() -> Axes:
    from matplotlib import pyplot  # a caller who brings axes needs no backend

    return pyplot.subplots(layout="compressed")[1]


def _title(variable: xr.DataArray, subject: str, change: bool) -> str:
    name = "change in " * change + variable.attrs.get("long_name", str(variable.name))
    return wrapped(name[0].upper() + name[1:] + f": {subject}" * bool(subject), _TITLE_INCHES)


def _unit(variable: xr.DataArray) -> str:
    unit = variable.attrs.get("units", "")
    return _UNIT_WORDS.get(unit, unit)
