"""Time XSA as a management strategy evaluation uses it: 100 replicates, refitted in each of 20 years."""

import time

import numpy as np

from spatialsim.assessment.xsa import Index, xsa

YEARS, AGES, REPLICATES, REFITS, NATURAL = 45, 10, 100, 20, 0.1


def main() -> None:
    for level in (0.5, 0.15):
        random = np.random.default_rng(1)
        selection = np.minimum(np.arange(1, AGES + 1) / 3, 1)[:, None]
        mortality = level * selection * random.lognormal(0, 0.15, (YEARS, 1, REPLICATES))
        total = mortality + NATURAL
        numbers = random.lognormal(10, 0.5, total.shape) * np.exp(-total[0].cumsum(axis=0))
        for year in range(YEARS - 1):
            left = numbers[year] * np.exp(-total[year])
            numbers[year + 1, 1:] = left[:-1]
            numbers[year + 1, -1] += left[-1]
        catch = numbers * mortality / total * -np.expm1(-total) * random.lognormal(0, 0.1, total.shape)
        surveys = {at: numbers * np.exp(-at * total) * random.lognormal(0, 0.3, total.shape) for at in (0.1, 0.7)}

        began, start, fits = time.process_time(), None, []
        for end in range(YEARS - REFITS + 1, YEARS + 1):
            indices = [Index(values[:end], timing) for timing, values in surveys.items()]
            fits.append(xsa(catch[:end], np.array(NATURAL), indices, start=start))
            start = fits[-1].mortality
        print(
            f"F {level}: {time.process_time() - began:.1f} s of CPU, "
            f"{np.mean([fit.passes for fit in fits]):.0f} passes a fit, "
            f"{np.mean([fit.converged for fit in fits]):.1%} converged, "
            f"last numbers {np.median(fits[-1].numbers[-1] / numbers[-1]):.3f} of the truth (median)"
        )


if __name__ == "__main__":
    main()
