"""Print the manual's validation tables for Sparre's example and the groundfish model: python benchmarks/papers.py"""

import numpy as np

import spatialsim
from spatialsim.assessment.year_classes import survival
from spatialsim.biology.predation import suitability_from_stomachs


def row(label: str, printed: str, values: object, form: str = ",.0f") -> None:
    print(f"| {label} | {printed} | {'; '.join(format(value, form) for value in np.ravel(np.asarray(values)))} |")


def legion() -> None:
    data = spatialsim.run("legion-1980").data.isel(scenario=0, replicate=0)
    first, landed_t = data.sel(year=1979), data["landings_t"].sum("stock")
    for stock, printed in {
        "cod": "0.1960; 0.6846; 0.6816; 0.6806; 0.6803; 0.6802; 0.6801",
        "herring": "0.1000 at every age",
        "plaice": "0.0249; 0.0924; 0.2372; 0.2792; 0.2831; 0.2821; 0.2807",
    }.items():
        row(f"F at age, {stock} (E13)", printed, first["f_at_age"].sel(stock=stock).dropna("age"), ".4f")
    row("Recruits of 1979, thousands (E20.1)", "197,314; 739,836; 388,906", first["recruits_thousands"])
    row("SSB of 1979, t (E20.1)", "489,649; 18,958; 233,701", first["ssb_t"])
    herring = first["m2_at_age"].sel(stock="herring").dropna("age")
    row("M2 at age of herring, 1979 (E20.1)", "1.463; 1.034; 0.707; 0.612; 0.560", herring, ".3f")
    row("Tonnes eaten in 1979 (E20.1)", "5,520; 184,026; 132,955", first["eaten_t"])
    row("Landings by fleet in 1979, t (E21)", "373,692; 14,925", landed_t.sel(year=1979))
    row("Landings by fleet in 1981, t (E21)", "361,357; 8,676", landed_t.sel(year=1981))
    row("Goal value", "1,167,778", data["goal_value"].sum())
    contents = np.array([[0.05, 0.3, 0.4, 0.15, 0.05, 0.05]]).T
    suitability = suitability_from_stomachs(contents, np.array([[1e3, 5e4, 1e5, 5e3, 1e4, 822e3]]).T)
    row("Suitability for predator (1, 3) (C4)", "0.53; 0.06; 0.04; 0.32; 0.05", suitability[:-1], ".2f")


def groundfish() -> None:
    fishing = np.linspace(0, 1, 11)
    rates = fishing / (fishing + 0.2) * -np.expm1(-fishing - 0.2)
    line = np.polyfit(rates, [survival(rate, 0.2) for rate in rates], 1)[::-1]
    row("α and β of survival against exploitation rate, M = 0.2", "0.81745; −0.88953", line, ".5f")


if __name__ == "__main__":
    legion()
    groundfish()
