"""The Bayesian fit: the state-space model is sampled until its chains converge."""

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.assessment.production.convergence import bulk_size, r_hat, tail_size
from spatialsim.assessment.production.fit import ProductionFit, Series, in_figures, intervals, medians
from spatialsim.assessment.production.priors import Prior, Uniform
from spatialsim.assessment.production.sampler import Chains
from spatialsim.assessment.production.state_space import StateSpace

_CHAINS = 8
_ROUNDS = (400, 400, 400, 800, 1000, 1500, 1500)  # draws for each chain, between checks of convergence
_ENOUGH_DRAWS, _HIGHEST_R_HAT = 400, 1.01  # as Vehtari et al. (2021) advise


def bayes(series: Series, priors: dict[str, Prior], random: np.random.Generator) -> ProductionFit:
    model = StateSpace(series, priors)
    chains, rounds = Chains(model.density, model.start(_CHAINS, random), random), []
    for count in _ROUNDS:
        rounds.append(chains.sample(count).reshape(count * _CHAINS, -1))
        positions = np.vstack(rounds)
        stocks = model.stocks(positions, random)
        draws = stocks.quantities() | model.parameters(positions)
        diagnostics = {name: _diagnostics(values) for name, values in draws.items()}
        diagnostics["states"] = _worst([_diagnostics(values) for values in stocks.fitted_index])
        worst = _worst(list(diagnostics.values()))
        size = min(worst["ess_bulk"], worst["ess_tail"])
        if converged := worst["r_hat"] < _HIGHEST_R_HAT and size >= _ENOUGH_DRAWS:
            break

    warnings = _prior_warnings(priors, draws)
    if not converged:
        warnings.append(
            f"The chains have not converged: R-hat is up to {worst['r_hat']:.3f} and the effective sample size is "
            f"{size:,.0f}, against {_HIGHEST_R_HAT} and {_ENOUGH_DRAWS}. "
            "Do not rely on the estimates. Try narrower priors."
        )
    if chains.divergences > 0.02 * len(positions):
        warnings.append(
            f"{chains.divergences / len(positions):.0%} of the sampler's trajectories diverged, so it may have missed "
            "a tail of the posterior. Narrower priors on process_sd and observation_sd may help."
        )
    details = {
        "r_hat": worst["r_hat"],
        "ess": size,
        "converged": converged,
        "chains": _CHAINS,
        "draws": len(positions),
        "divergences": chains.divergences,
        "priors": {name: str(prior) for name, prior in priors.items()},
        "diagnostics": diagnostics,
    }
    return ProductionFit(medians(draws), medians(stocks.paths()), intervals(draws), stocks, details, warnings)


def _diagnostics(values: FloatArray) -> dict[str, float]:
    draws = values.reshape(-1, _CHAINS)
    return {"r_hat": r_hat(draws), "ess_bulk": bulk_size(draws), "ess_tail": tail_size(draws)}


def _worst(rows: list[dict[str, float]]) -> dict[str, float]:
    return {key: (max if key == "r_hat" else min)(row[key] for row in rows) for key in rows[0]}


def _prior_warnings(priors: dict[str, Prior], draws: dict[str, FloatArray]) -> list[str]:
    warnings = []
    for name, prior in priors.items():
        scores = prior.scores(draws[name])
        if abs(np.median(scores)) > (1.45 if isinstance(prior, Uniform) else 2.5):  # in a range, its outer twelfths
            warnings.append(
                f"The data pull {name} to {in_figures(np.median(draws[name]))}, at the edge of its prior ({prior}). "
                "Check that prior, and its unit."
            )
        elif name in ("r", "K") and scores.std() > 0.75:
            warnings.append(f"The data say little about {name}: its estimate comes mostly from its prior.")
    return warnings
