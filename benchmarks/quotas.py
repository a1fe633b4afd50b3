"""Time `north-sea` with quotas that bind for every fleet in most years, against none: make bench"""

import time
from typing import Any

import spatialsim


def seconds(settings: dict[str, Any]) -> float:
    """The best of three, so that compilation is left out."""
    times = []
    for _ in range(3):
        start = time.perf_counter()
        spatialsim.run("north-sea", set=settings)
        times.append(time.perf_counter() - start)
    return min(times)


def main() -> None:
    free = seconds({})
    print(f"No quotas: {free:.2f} s")
    for mode, survival in (("stop", 0), ("discard", 0), ("high-grade", 0), ("high-grade", 0.3)):
        quotas = {
            stock: {"from_year": 2015, "tac_t": tac_t, "when_reached": mode}
            for stock, tac_t in (("plaice", 40_000), ("sole", 7000))
        }
        ratio = seconds({"quotas": quotas, "fleets.beam-large.selectivity.plaice.discard_survival": survival}) / free
        print(f"{mode}{', with discards that survive' * bool(survival)}: {ratio:.1f} times as long")


if __name__ == "__main__":
    main()
