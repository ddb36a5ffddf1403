"""Student and Clayton dependence between shocks that each stay standard normal."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy import special

from alm_engine.arrays import Floats
from alm_engine.market.section import FACTORS, Dependence

_CURVE_FACTORS = ("short_rate", "long_rate", "curvature", "inflation")
_ASSET_GAINS = {"equity": 1, "property": 1, "credit": -1}
_TINY = 1e-300


def joined(
    correlated: Floats, independent: Callable[[str], Floats], dependence: Dependence
) -> dict[str, Floats]:
    """(step, scenario) shocks of every factor, from Gaussian ones and further draws by name."""
    common = special.ndtr(independent("copula"))
    gaussian = dict(zip(FACTORS, correlated, strict=True))
    if dependence.copula == "student":
        return _student(gaussian, common, dependence.degrees_of_freedom)
    # Rising rates, falling equity, falling property and widening spreads share a lower tail.
    theta = dependence.clayton_theta
    frailty = np.maximum(special.gammaincinv(1 / theta, common), _TINY)

    def gain(normals: Floats) -> Floats:
        # Marshall and Olkin's construction.
        return special.ndtri_exp(-np.log1p(-special.log_ndtr(normals) / frailty) / theta)

    # Only the joint move of short and long rates is redrawn. What is left of the curve and of
    # inflation is independent of it, so these factors keep their Gaussian law among themselves.
    matrix = np.array(dependence.correlations)
    with_rates = matrix[0] + matrix[1]
    deviation = np.sqrt(max(with_rates[0] + with_rates[1], 1e-12))
    rise = (gaussian["short_rate"] + gaussian["long_rate"]) / deviation
    change = (-gain(-rise) - rise) / deviation
    redrawn = {
        factor: gaussian[factor] + with_rates[FACTORS.index(factor)] * change
        for factor in _CURVE_FACTORS
    }
    for factor, sign in _ASSET_GAINS.items():
        redrawn[factor] = sign * gain(sign * independent(f"{factor} shock"))
    return gaussian | redrawn


def _student(gaussian: dict[str, Floats], common: Floats, freedom: float) -> dict[str, Floats]:
    scale = np.sqrt(freedom / 2 / special.gammaincinv(freedom / 2, common))
    # Working in the lower tail keeps precision in both.
    return {
        factor: -np.sign(z) * special.ndtri(special.stdtr(freedom, -np.abs(z) * scale))
        for factor, z in gaussian.items()
    }


@lru_cache(maxsize=16)
def shock_correlations(dependence: Dependence) -> Floats:
    """(factor, factor) linear correlations of the normal shocks that the copula gives."""
    matrix = np.array(dependence.correlations)
    if dependence.copula == "gaussian":
        return matrix
    nodes, weights = np.polynomial.hermite_e.hermegauss(20)
    weights = weights / weights.sum()
    if dependence.copula == "student":
        a, b, c = np.meshgrid(nodes, nodes, np.clip(nodes, -7, 7), indexing="ij")
        for rho in set(matrix[np.abs(matrix) < 1].tolist()) - {0.0}:
            pair = {"a": a, "b": rho * a + np.sqrt(1 - rho**2) * b}
            x, y = _student(pair, special.ndtr(c), dependence.degrees_of_freedom).values()
            matrix[np.array(dependence.correlations) == rho] = x * y @ weights @ weights @ weights
        return matrix
    # One uniform given the other, by the inverse of Clayton's conditional law.
    theta = dependence.clayton_theta
    log_u, log_w = special.log_ndtr(nodes)[:, None], special.log_ndtr(nodes)
    log_v = -np.log1p(np.exp(-theta * log_u) * np.expm1(-theta / (1 + theta) * log_w)) / theta
    tie = (nodes * weights) @ special.ndtri_exp(log_v) @ weights
    with_rates = matrix[0] + matrix[1]
    gains = np.zeros(len(FACTORS))
    curve = [FACTORS.index(factor) for factor in _CURVE_FACTORS]
    gains[curve] = -with_rates[curve] / np.sqrt(max(with_rates[0] + with_rates[1], 1e-12))
    assets = [FACTORS.index(factor) for factor in _ASSET_GAINS]
    gains[assets] = list(_ASSET_GAINS.values())
    tied = tie * np.outer(gains, gains)
    matrix[assets], matrix[:, assets] = tied[assets], tied[:, assets]
    np.fill_diagonal(matrix, 1.0)
    return matrix
