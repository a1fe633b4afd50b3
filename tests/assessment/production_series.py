"""Series to fit production models to, and a continuous-time model that shares no code with the product's."""

from pathlib import Path

import numpy as np
from scipy.optimize import brentq

from spatialsim.assessment.production.fit import Series

#: Table 1 of Machiels, Kraak, Borges and Bogaards (2007), IMARES C032/07: landings in kt, and landings per effort.
PLAICE = Series(
    np.arange(1980, 2005),
    np.array([
        140.0, 139.7, 154.6, 144.0, 156.2, 159.8, 165.4, 153.7, 154.5, 169.8, 156.2, 148.0, 125.2,
        117.1, 110.4, 98.4, 81.7, 83.1, 71.5, 80.7, 81.2, 81.9, 70.2, 66.5, 61.4,
    ]),
    np.array([
        1.73, 1.85, 1.71, 1.44, 1.44, 1.51, 1.65, 1.44, 1.19, 1.38, 1.10, 1.02, 0.75,
        0.66, 0.63, 0.57, 0.51, 0.49, 0.45, 0.58, 0.54, 0.57, 0.53, 0.55, 0.50,
    ]),
)  # fmt: skip

#: F over r: up past Fmsy and down again.
TWO_WAY = np.interp(np.arange(30), [0, 12, 16, 22, 29], [0.1, 0.9, 0.9, 0.15, 0.3])

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)


def logistic_year(biomass, r, capacity, f):
    """The biomass at the year's end, and its mean by quadrature."""
    net, times = r - f + 1e-12, np.append((_NODES + 1) / 2, 1)
    path = biomass * np.exp(net * times) / (1 + r / capacity * biomass * np.expm1(net * times) / net)
    return path[-1], path[:-1] @ _WEIGHTS / 2


def fished(r, capacity, first, f_by_year):
    """Catches, mean biomasses, and biomasses on 1 January."""
    starts, means = [first], []
    for f in f_by_year:
        end, mean = logistic_year(starts[-1], r, capacity, f)
        starts.append(end)
        means.append(mean)
    return f_by_year * np.array(means), np.array(means), np.array(starts)


def means_given_catches(r, capacity, biomass, catches):
    means = []
    for catch in catches:
        f = brentq(lambda f, b, c: f * logistic_year(b, r, capacity, f)[1] - c, 0, 5, (biomass, catch))
        biomass, mean = logistic_year(biomass, r, capacity, f)
        means.append(mean)
    return np.array(means)


def write_series(series=PLAICE, name="plaice.csv"):
    rows = (",".join(map(str, row)).replace("nan", "") for row in zip(*series, strict=True))
    Path(name).write_text("\n".join(["year,catch,index", *rows, ""]), encoding="utf-8")


def changed(column, places, value):
    values = getattr(PLAICE, column).copy()
    values[places] = value
    return PLAICE._replace(**{column: values})
