"""Mesh selection of each gear group, from how its catch at age differs from the other groups'."""

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from spatialsim.arrays import FloatArray
from spatialsim.biology.growth import LENGTH_SHARES, lengths_cm
from spatialsim.case_studies.north_sea.data import SPECIES_CODES, NorthSeaData
from spatialsim.case_studies.north_sea.mesh import mesh_selection
from spatialsim.case_studies.north_sea_mixed import stocks
from spatialsim.case_studies.north_sea_mixed.segments import BASE_YEAR
from spatialsim.fleets.selectivity import selected_share
from spatialsim.scenario.fleets import Selectivity
from spatialsim.scenario.keys import Tree
from spatialsim.workflows.condition.stocks.growth import fit_weights

MESH_MM = {"BT2": 80, "BT1": 120, "TR2": 80, "TR1": 120, "GN1": 140}

_YEARS = range(BASE_YEAR - 2, BASE_YEAR + 1)
#: Assumed selection factors of a trawl. The catches tell only how the gears differ, so the fit keeps near these.
_USUAL = {"cod": 3.0, "haddock": 2.7, "whiting": 3.0, "saithe": 3.5, "turbot": 2.0, "witch": 2.3}
_RANGE_FACTOR = 0.6
_PRIOR_LOG_SD, _CATCH_LOG_SD = 0.15, 0.5
_TRIED = "BT2"  # the gear group of the trials on plaice and sole
_FEW = 0.003  # of a gear's catch in numbers; smaller shares at age are not told apart


def gear_selection(data: NorthSeaData, species: str, shape: Tree) -> dict[str, Tree]:
    """By gear group. The catch at age is taken to be the gear's effort, times the age's abundance, times selection.

    `shape` has the species' weight at length. A group that catches none keeps the usual factor, and so does one that
    trials have measured: the catch at age also reflects where a gear fishes, and would overstate what its mesh lets go.
    """
    rows = data.table("mixed/fleet/mixfish_catch_at_age_by_metier_2014_2019")
    rows = rows[(rows["stock"] == species) & rows["year"].isin(_YEARS) & rows["metier"].str[:3].isin(MESH_MM)]
    rows = rows.assign(gear=rows["metier"].str[:3], caught=rows[["landings_n", "discards_n"]].sum(axis=1))
    caught = rows.pivot_table("caught", "gear", "age", aggfunc="sum", fill_value=0)
    caught = caught[caught.sum(axis=1) > 0]
    seen = caught.div(caught.sum(axis=1), axis=0).to_numpy()
    lengths, usual = _lengths_cm(data, species, caught.columns, shape), _usual(species)
    is_free = (caught.index != _TRIED) | (species not in SPECIES_CODES)

    def misfit(logs: FloatArray) -> FloatArray:
        shifts, abundance = is_free * logs[: len(caught)], np.exp(logs[len(caught) :])
        expected = abundance * [
            selected_share(Selectivity(**_shifted(usual[gear], shift)), MESH_MM[gear], lengths) @ LENGTH_SHARES
            for gear, shift in zip(caught.index, shifts, strict=True)
        ]
        errors = np.log((expected / expected.sum(axis=1, keepdims=True) + _FEW) / (seen + _FEW))
        return np.concatenate([errors.ravel() / _CATCH_LOG_SD, shifts / _PRIOR_LOG_SD])

    first = np.concatenate([np.zeros(len(caught)), np.log(seen.mean(axis=0) + _FEW)])
    shifts = dict(zip(caught.index, is_free * least_squares(misfit, first).x[: len(caught)], strict=True))
    return {gear: _shifted(own, shifts.get(gear, 0.0)) for gear, own in usual.items()}


def _usual(species: str) -> dict[str, Tree]:
    """Plaice and sole have trials."""
    if species in SPECIES_CODES:
        return {gear: mesh_selection(species, mesh_mm) for gear, mesh_mm in MESH_MM.items()}
    return {gear: {"selection_factor": _USUAL[species], "range_factor": _RANGE_FACTOR} for gear in MESH_MM}


def _shifted(selectivity: Tree, log_factor: float) -> Tree:
    return selectivity | {"selection_factor": float(selectivity["selection_factor"] * np.exp(log_factor))}


def _lengths_cm(data: NorthSeaData, species: str, ages: pd.Index, shape: Tree) -> FloatArray:
    """[age, length] at mid-year, on a curve through the mean weights caught."""
    table = stocks.assessment(data, species)
    weights = table[table["year"].isin(_YEARS) & (table["catch_wt"] > 0)].groupby("age")["catch_wt"].mean()
    growth = fit_weights(weights.index.to_numpy() + 0.5, weights.to_numpy(), shape | {"length_cv": 0.15})
    return lengths_cm(growth, ages.to_numpy() + 0.5)
