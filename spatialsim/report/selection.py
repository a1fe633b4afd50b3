"""From the name of a variable and a choice of stocks, fleets and years to the values that a plot shows."""

from collections.abc import Iterable, Mapping
from typing import Any

import xarray as xr

from spatialsim.errors import InputError, no_such, some_of
from spatialsim.names import spelled
from spatialsim.report.words import fleet_titles
from spatialsim.results.results import RunResults
from spatialsim.results.summary import against_baseline
from spatialsim.scenario.seabed import WHOLE_SEABED

#: One label or several, under the name of a dimension, as {"fleet": "otter", "year": range(2020, 2025)}.
Selection = Mapping[str, Any]

_SUBJECTS = ("stock", "species", "fleet", "port", "age", "predator", "prey", "zone", "gear")
_ADDITIVE_UNITS = ("t", "day", "kW day", "km2", "L", "1000")
_COUNTS = ("vessels", "port_vessels", "vessels_removed", "jobs", "port_jobs")
#: A variable that is NaN only in the scenarios that lack the fleet, port or stock.
_PRESENCE = {"fleet": "vessels", "port": "port_vessels", "stock": "biomass_t"}


def variable_named(data: xr.Dataset, name: str, *, as_map: bool = False, by_port: bool = False) -> xr.DataArray:
    """For a map or a port the plain name is enough: "effort_days" finds cell_effort_days or port_effort_days."""
    prefix = "cell_" if as_map else "port_" if by_port else ""
    yearly = [str(key) for key, values in data.items() if "year" in values.dims]
    known = [key for key in yearly if "cell" in data[key].dims or not as_map]
    names = {key: key for key in known} | {key.removeprefix(prefix): key for key in known if key.startswith(prefix)}
    if (name := spelled(str(name), names)) in names:
        return data[names[name]]
    if name in yearly:
        raise InputError(f"{name} is not recorded by cell, so it has no map. Choose from: {', '.join(known)}")
    if name in data:
        raise InputError(f"{name} is not recorded by year, so it cannot be plotted. results.data has its values.")
    raise InputError(no_such("variable", name, names))


def labels_chosen(
    coordinate: xr.DataArray, kind: str, chosen: Any, titles: Mapping[str, str] | None = None
) -> list[Any]:
    """One label or several, as the results spell them. Those that have `titles` may be named by them."""
    known = {str(label): label for label in coordinate.to_numpy().tolist()}
    by_title = {title: label for label, title in (titles or {}).items() if title not in known}
    chosen = chosen.values.tolist() if isinstance(chosen, xr.DataArray) else chosen
    several = isinstance(chosen, Iterable) and not isinstance(chosen, str)
    given = map(str, chosen if several else [chosen])
    texts = [spelled(by_title.get(spelled(text, by_title), text), known) for text in given]
    if not texts:
        raise InputError(f"{kind}: is empty")
    for text in texts:
        if text not in known:
            span = f"no {kind} {text}. Choose from {next(iter(known))} to {next(reversed(known))}"
            raise InputError(span if kind in ("year", "age") else no_such(kind, text, known))
    return [known[text] for text in dict.fromkeys(texts)]


def selected(
    results: RunResults, values: xr.DataArray, selection: Selection, *, keep: str, change: bool
) -> tuple[xr.DataArray, str]:
    """The values by scenario, replicate (if they have any), year and `keep`, and words for what was selected.

    Other dimensions are summed. With `change`, the baseline is subtracted, replicate by replicate.
    """
    data, name, parts, original = results.data, str(values.name), [], values
    is_additive = values.attrs.get("units") in (*_ADDITIVE_UNITS, data.attrs["currency"]) or name in _COUNTS
    for axis, presence in _PRESENCE.items() if change and is_additive else ():
        if axis in values.dims:  # a fleet that a scenario lacks lands nothing there
            values = values.where(data[presence].notnull().any(["replicate", "year"]), 0)
    narrowed = set()
    if "zone" in values.dims:  # zones overlap, so they are never added up
        selection = {"zone": WHOLE_SEABED, **selection}
    for kind, chosen in selection.items():
        coordinate, labels = _chosen(data, original, kind, chosen)
        values = values.isel({coordinate.dims[0]: values[coordinate.name].isin(labels).to_numpy()})
        titles = [fleet_titles(results)[label] if kind == "fleet" else str(label) for label in labels]
        parts.append("age " * (kind == "age") + some_of(titles, 3))
        narrowed.add(coordinate.dims[0])
    summed = [str(axis) for axis in values.dims if axis not in ("scenario", "replicate", "year", keep)]
    for axis in summed:
        if values.sizes[axis] > 1 and (axis == "zone" or not (is_additive or axis == "gear")):
            options = some_of(map(str, values[axis].to_numpy()), 12)
            raise InputError(f"{name} cannot be summed. Choose one {axis} with {axis}=, from: {options}")
        if axis not in narrowed and axis not in ("cell", "meal") and values.sizes[axis] > 1:
            parts.append(f"all {axis}{'' if axis == 'species' else 's'}")
    values = values.sum(summed, min_count=1)
    return against_baseline(values) if change else values, ", ".join(parts)


def _chosen(data: xr.Dataset, values: xr.DataArray, kind: str, chosen: Any) -> tuple[xr.DataArray, list[Any]]:
    """The coordinate that an option selects along, and the labels on it."""
    if kind not in _SUBJECTS:
        raise InputError(no_such("option", kind, (*_SUBJECTS, "scenario", "year", "change", "kind", "ax")))
    if kind == "stock" and "species" in values.dims:
        stocks, species = labels_chosen(data["stock"], kind, chosen), data["stock_species"].to_series()
        if species.isin(species[stocks]).sum() > len(stocks):
            raise InputError(f'{values.name} is recorded by species, not by stock. Use species="{species[stocks[0]]}".')
        return values["species"], species[stocks].unique().tolist()
    key = "stock_species" if kind == "species" and "stock" in values.dims else kind
    if key not in values.coords:
        others = " or ".join(f"{subject}=" for subject in _SUBJECTS if subject in values.coords)
        raise InputError(f"{values.name} is not recorded by {kind}." + f" Select with {others}." * bool(others))
    return values[key], labels_chosen(values[key], kind, chosen)
