"""Where a stock's fish are: from catch rates if there are any, and otherwise from where it is fished."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from spatialsim.arrays import BoolArray, FloatArray, ratio
from spatialsim.biology.growth import mean_length_cm
from spatialsim.errors import located
from spatialsim.scenario.schema import aged_stocks, species_of
from spatialsim.scenario.stocks import Growth
from spatialsim.workflows.condition.base_year import BaseYear, BaseYearRunner
from spatialsim.workflows.condition.draft import Draft, estimated
from spatialsim.workflows.condition.fleets.landings_shares import base_rows
from spatialsim.workflows.condition.fleets.maps import MapTarget
from spatialsim.workflows.condition.observations import Observations
from spatialsim.workflows.condition.stocks.depletion import HabitatAdjustment
from spatialsim.workflows.condition.stocks.habitat import HabitatFit, fit_habitat

_SPACING_KM, _SMOOTHING_KM = 80.0, 45.0  # of the knots, on a sea as large as the North Sea; only their ratio is fixed
_KNOTS = 100
_FEWEST_PLACES = 3
_LANDED_FROM = 0.8  # of the discarding length; smaller fish are not landed, so their maps stay as surveyed
_FOOTPRINT_RESPONSE = 2.0  # twice the fish draw about twice the effort, and so give four times the landings


@dataclass(frozen=True)
class SpatialDistribution:
    """A habitat, adjusted until `signal` of the base year has the pattern that was observed."""

    adjustment: HabitatAdjustment
    signal: Callable[[BaseYear], FloatArray]
    smoothing_km: float
    explained: float
    source: str
    landings: MapTarget | None  # if given, it is adjusted to give these instead
    held: BoolArray  # the stock's cells

    def improve(self, year: BaseYear) -> None:
        if self.landings is None:
            self.adjustment.improve(self.signal(year))
            return
        modelled_t = year.by_cell(self.landings.fleets, self.landings.species) * self.held
        of_place = pd.Series(modelled_t).groupby(year.rectangles).transform("sum").to_numpy()
        observed_t = self.landings.observed.reindex(year.rectangles, fill_value=0).to_numpy()
        self.adjustment.follow(observed_t * ratio(modelled_t, of_place), modelled_t)

    @property
    def text(self) -> str:
        """Of the table's file, but for its first line."""
        table = self.adjustment.table
        return (
            f"# Before its adjustment for fishing, it explains {self.explained:.0%} of the deviance in rectangles "
            "left out.\n"
        ) + table.assign(density=table["density"].map("{:.3g}".format)).to_csv(index=False, lineterminator="\n")


def has_catch_rates(stock: str, observed: Observations) -> bool:
    return stock in observed.catch_rates and observed.catch_rates[stock].table["rectangle"].nunique() >= _FEWEST_PLACES


def find_distribution(
    draft: Draft,
    stock: str,
    observed: Observations,
    runner: BaseYearRunner,
    fleet: str,
    surfaces: dict[str, HabitatFit],
) -> SpatialDistribution | None:
    """`fleet` is the one whose catch rates count. `surfaces` keeps the fits, which are slow, by stock."""
    key, species, sea = ("stocks", stock, "habitat"), draft.species(stock), runner.sea
    if draft.states(*key, "table"):
        return None
    held, landings = runner.cells_of(stock), observed.habitat_maps.get(species)
    own_cells = held if draft.is_biomass(stock) else None  # such stocks often hold a small part of the grid
    covered = held | (own_cells is None)
    spacing_km = np.sqrt(sea.area_km2[covered].sum() / min(_KNOTS, runner.places[covered].nunique()))
    adjusted = f", adjusted to give the map of landings in {landings.file}" if landings else ""
    smoothing_km = float(draft.get(*key, "smoothing_km", default=round(spacing_km * _SMOOTHING_KM / _SPACING_KM, 1)))
    if (least_km := spacing_km * _SMOOTHING_KM / _SPACING_KM / 3) > smoothing_km:
        raise draft.error((*key, "smoothing_km"), f"must be at least {np.ceil(least_km):g} to be fitted on this grid")

    def surface(rates: pd.DataFrame) -> HabitatFit:
        if stock not in surfaces:
            with located(draft.place("stocks", stock)):
                apart_km = smoothing_km * _SPACING_KM / _SMOOTHING_KM
                surfaces[stock] = fit_habitat(rates, sea, apart_km, smoothing_km, own_cells)
        return surfaces[stock]

    at = draft.fleets.index(fleet), species_of(runner.scenario).index(species)

    def catch_rate(year: BaseYear) -> FloatArray:
        """Without interference, which evens out the rates wherever the fish are."""
        return year.maps.catch_rate_t_per_day[at] / year.interference[at[0]] * held

    if has_catch_rates(stock, observed):
        (rates, from_cm), landed_cm = observed.catch_rates[stock], 0.0
        if aged := aged_stocks(runner.scenario).get(stock):
            landed_cm = _landed_length_cm(base_rows(draft, stock, observed), aged.growth)
            if "age" in rates:
                rates = rates.assign(length_cm=mean_length_cm(aged.growth, rates["age"].to_numpy() + 0.5).round(3))
        elif "age" in rates:
            raise draft.error(key[:2], f"is a biomass stock, so {observed.file('survey', stock)} cannot be by age")
        fit = surface(rates)
        kept_cm = draft.get("fleets", fleet, "selectivity", species, "retention", "l50_cm", default=0)
        from_cm = min(from_cm or _LANDED_FROM * kept_cm, fit.table["length_cm"].max())
        return SpatialDistribution(
            HabitatAdjustment(fit.table, smoothing_km, sea, landed_cm, from_cm),
            catch_rate,
            smoothing_km,
            fit.explained,
            estimated(
                f"a smooth surface through {observed.file('survey', stock)}"
                + (adjusted or ", adjusted for the fish that fishing removes")
            ),
            landings,
            held,
        )

    catching = {name for name, settings in runner.scenario.fleets.items() if settings.catchability(species, stock)}
    targets = [target for target in observed.maps if target.species == species] or [
        target for target in observed.maps if target.species is None and catching.intersection(target.fleets)
    ]

    open_km2 = (
        sea.area_km2 * held * np.any([cells for name, cells in runner.open_cells().items() if name in catching], axis=0)
    )
    rates = _density(targets, pd.Series(open_km2 * bool(targets)).groupby(runner.places).sum())
    if len(rates) < _FEWEST_PLACES or not rates["catch_rate"].any():
        if draft.states(*key):
            raise draft.error(key, "has no table, and there is no survey or map to fit one to")
        draft.leave(key, "assumed: the fish spread evenly, as there is no survey or map of the fishery")
        draft.notes.append(
            f"Nothing tells where {stock} live, so they spread evenly and all closures of one size are alike."
        )
        return None
    fit, files = surface(rates), " and ".join(dict.fromkeys(target.file for target in targets))
    what = "landings" if targets[0].species else "effort"
    draft.notes.append(
        f"With no survey or catch rates, {stock} of all sizes are taken to follow the map of {what}. So "
        "unfished grounds count as poor in fish, and there are no nurseries to protect."
    )
    return SpatialDistribution(
        HabitatAdjustment(fit.table, smoothing_km, sea, 0.0, 0.0, _FOOTPRINT_RESPONSE),
        lambda year: catch_rate(year) ** _FOOTPRINT_RESPONSE,
        smoothing_km,
        fit.explained,
        estimated(
            f"a smooth surface, the same for all sizes and seasons, as the root of the map of {what} in {files}"
            + adjusted
        ),
        landings,
        held,
    )


def _density(targets: Sequence[MapTarget], open_km2: pd.Series) -> pd.DataFrame:
    """As a survey. Water that was closed to the fleets says nothing of the fish."""
    open_km2 = open_km2[open_km2 > 0]
    amounts = sum(target.observed.reindex(open_km2.index, fill_value=0) for target in targets)
    rates = pd.DataFrame({"catch_rate": amounts / open_km2, "weight": open_km2})
    return rates.rename_axis("rectangle").reset_index().assign(gear="", quarter=1, length_cm=0.0)


def _landed_length_cm(base: pd.DataFrame | None, growth: Growth) -> float:
    landed = None if base is None else base[base["landings_n"] * base["landings_wt"] > 0]
    if landed is None or landed.empty:
        return 2 / 3 * growth.l_infinity_cm
    lengths = (1000 * landed["landings_wt"] / growth.weight_a_g) ** (1 / growth.weight_b)
    return float(np.average(lengths, weights=landed["landings_n"] * landed["landings_wt"]))
