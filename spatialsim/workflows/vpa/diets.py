"""From the predation settings to the arrays of a multispecies VPA, and from its suitabilities back to settings."""

from collections.abc import Sequence, Sized
from itertools import accumulate

import numpy as np

from spatialsim.arrays import FloatArray, significant
from spatialsim.assessment.multispecies import Web
from spatialsim.errors import InputError, located, no_such
from spatialsim.scenario.keys import Key, Tree, dotted
from spatialsim.scenario.predation import Predator
from spatialsim.workflows.vpa.reading import MultispeciesInput

_ROUNDING = 0.005  # of a sum of printed shares


def classes_of(data: MultispeciesInput, names: Sequence[str] | None = None) -> dict[str, slice]:
    """Where each stock's ages lie among those of all the stocks, or of the named."""
    counts = {name: len(data.stocks[name].ages) for name in names or data.stocks}
    return {name: slice(end - counts[name], end) for name, end in zip(counts, accumulate(counts.values()), strict=True)}


def web_of(data: MultispeciesInput) -> Web:
    predation, classes = data.settings.predation, classes_of(data)
    predators, rations, diets, from_stomachs = list[int](), [], [], []
    with located(data.label):
        for name, predator in predation.predators.items():
            at = ("predation", "predators", name)
            rations.append(_by_age(data, name, predator.ration_kg_per_year, (*at, "ration_kg_per_year")))
            diets.append(_diet(data, predator, at))
            predators += range(classes[name].start, classes[name].stop)
            from_stomachs += [predator.suitability is None] * len(rations[-1])
        stock_weights, prey_weights = zip(*(_weights(data, name) for name in classes), strict=True)
    stocks = list(data.stocks.values())
    return Web(
        residual=np.hstack([stock.grid("m") for stock in stocks]),
        stock_weight_kg=np.hstack(stock_weights),
        prey_weight_kg=np.hstack(prey_weights),
        predators=np.array(predators),
        ration_kg=np.concatenate(rations),
        diet=np.hstack(diets),
        from_stomachs=np.array(from_stomachs),
        base_year=data.settings.base_year - stocks[0].years[0],
        treatment=predation.other_food,
        biomass_t=predation.total_biomass_t or predation.other_food_t or 0,
        includes_stocks=predation.total_biomass_t is not None,
    )


def settings_of(data: MultispeciesInput, suitability: FloatArray) -> Tree:
    """The predation of a scenario with the same base year and ages, and the natural mortality that is left."""
    predation, classes = data.settings.predation, classes_of(data)
    tree = predation.model_dump(exclude_none=True)
    for name, columns in classes_of(data, list(predation.predators)).items():
        own = [[significant(value, 6) for value in row] for row in suitability[:, columns]]
        tree["predators"][name] = {
            "ration_kg_per_year": predation.predators[name].ration_kg_per_year,
            "other_food_suitability": own[-1],
            "suitability": {prey: own[classes[prey]] for prey in predation.predators[name].diet},
        }
    stocks = {
        name: {"natural_mortality_per_year": stock.grid("m")[data.settings.base_year - stock.years[0]].tolist()}
        for name, stock in data.stocks.items()
    }
    return {"stocks": stocks, "predation": tree}


def _diet(data: MultispeciesInput, predator: Predator, at: Key) -> FloatArray:
    """As [class + 1, age of the predator]."""
    if predator.first_year_period:
        raise InputError(f"{dotted((*at, 'first_year_period'))}: a cohort analysis has only whole years; leave it out")
    classes, name = classes_of(data), at[-1]
    key = (*at, predator.given("suitability", "stomach_contents")[0])
    diet = np.zeros((max(each.stop for each in classes.values()), len(data.stocks[name].ages)))
    for prey, rows in predator.diet.items():
        _check_size(data, prey, rows, (*key, prey), "rows")
        diet[classes[prey]] = [_by_age(data, name, row, (*key, prey), "values in a row") for row in rows]
    totals = diet.sum(axis=0)
    if predator.other_food_suitability is None:
        for column in np.flatnonzero(totals > 1 + _ROUNDING)[:1]:
            raise InputError(f"{dotted(key)}: column {column + 1} adds up to {totals[column]:.4g}, more than 1")
        return np.vstack([diet, np.maximum(1 - totals, 0)])
    other = _by_age(data, name, predator.other_food_suitability, (*at, "other_food_suitability"))
    for column in np.flatnonzero(totals + other == 0)[:1]:
        raise InputError(f"{dotted(key)}: in column {column + 1} no food is suitable, not even other food")
    return np.vstack([diet, other])


def _weights(data: MultispeciesInput, name: str) -> tuple[FloatArray, FloatArray]:
    """On 1 January, and when eaten."""
    stock, own = data.stocks[name], data.settings.stocks[name]
    for row in stock.table[~(stock.table["stock_wt"] > 0)].head(1).itertuples():
        raise InputError(f"{dotted(('stocks', name))}: {own.file} has no stock_wt in {row.year} at age {row.age}")
    weights = stock.grid("stock_wt")
    if own.mid_year_weight_kg is None:
        return weights, weights
    stated = _by_age(data, name, own.mid_year_weight_kg, ("stocks", name, "mid_year_weight_kg"))
    return weights, np.broadcast_to(stated, weights.shape)


def _by_age(data: MultispeciesInput, stock: str, values: list[float], key: Key, what: str = "values") -> FloatArray:
    _check_size(data, stock, values, key, what)
    return np.broadcast_to(values, len(data.stocks[stock].ages))


def _check_size(data: MultispeciesInput, stock: str, values: Sized, key: Key, what: str) -> None:
    if stock not in data.stocks:
        raise InputError(f"{dotted(key)}: {no_such('stock', stock, data.stocks)}")
    if len(values) not in (1, len(ages := data.stocks[stock].ages)):
        wanted = f"{len(ages)} for the ages {ages[0]} to {ages[-1]} of {stock}"
        raise InputError(f"{dotted(key)}: has {len(values)} {what}; give one, or {wanted}")
