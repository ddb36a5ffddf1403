"""Equity and property: total returns over cash, lognormal, with jumps or with regimes."""

import math
from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.market.draws import Draws
from alm_engine.market.scenarios import Measure
from alm_engine.market.section import Regimes, RiskyAsset

MONTHS = 12


class JumpTerms(NamedTuple):
    """Merton's own parameters: a diffusion, and normal jumps in the log price."""

    diffusion: float
    intensity: float
    mean: float
    deviation: float

    @property
    def compensator(self) -> float:
        return self.intensity * math.expm1(self.mean + self.deviation**2 / 2)


class RegimeTerms(NamedTuple):
    """Arrays are (calm, stressed)."""

    shares: Floats  # of time in the long run, and the law of the opening regime
    variances: Floats
    premia: Floats  # real-world, over the asset's risk premium


def jump_terms(asset: RiskyAsset) -> JumpTerms:
    jumps = asset.jumps
    size = asset.volatility * math.sqrt(jumps.variance_share / jumps.intensity)
    diffusion = asset.volatility * math.sqrt(1 - jumps.variance_share)
    deviation = size * math.sqrt(1 - jumps.bias**2)
    return JumpTerms(diffusion, jumps.intensity, size * jumps.bias, deviation)


def regime_terms(asset: RiskyAsset) -> RegimeTerms:
    regimes = asset.regimes
    shares = np.array([regimes.to_calm, regimes.to_stress]) / (regimes.to_calm + regimes.to_stress)
    relative = np.array([1.0, regimes.volatility_ratio**2])
    premia = regimes.return_gap * np.array([shares[1], -shares[0]])
    return RegimeTerms(shares, asset.volatility**2 * relative / (shares @ relative), premia)


def stress_months(regimes: Regimes, months: int) -> Floats:
    """(opening regime, stressed months, next regime) probabilities over `months`."""
    switch = np.array(
        [[1 - regimes.to_stress, regimes.to_stress], [regimes.to_calm, 1 - regimes.to_calm]]
    )
    law = np.zeros((2, months + 1, 2))
    law[:, 0] = np.eye(2)
    for _ in range(months):
        law[:, :, 1] = np.roll(law[:, :, 1], 1, axis=1)
        law = law @ switch
    return law


class Mixture(NamedTuple):
    """Normal laws that mix into an index's log return over cash. Arrays are (law,)."""

    weights: Floats
    means: Floats
    variances: Floats
    diffusions: Floats  # the part of each variance that is not from jumps

    @property
    def mean(self) -> float:
        return float(self.weights @ self.means)

    @property
    def variance(self) -> float:
        return float(self.weights @ (self.variances + (self.means - self.mean) ** 2))

    @property
    def loading(self) -> float:
        """On the index's own shock, through which alone it moves with the other factors."""
        return float(self.weights @ np.sqrt(self.diffusions))

    def log_mean_of_drift(self, beta: float) -> float:
        """ln E[exp(beta × drift)], for the drift of `drift_and_variance`."""
        drifts, jumps = self.means + self.diffusions / 2, self.variances - self.diffusions
        logs = np.minimum(beta * drifts + beta**2 * jumps / 2, 300)
        return math.log(self.weights @ np.exp(logs))


def normal_mixture(asset: RiskyAsset, years: float, real_world: bool) -> Mixture:
    drift = asset.risk_premium * years * real_world
    if asset.model == "merton":
        from scipy.stats import poisson  # SciPy is slow to import.

        terms = jump_terms(asset)
        expected = terms.intensity * years
        reach = expected * np.exp(max(terms.mean + terms.deviation**2 / 2, 0.0))
        counts = np.arange(min(int(reach + 12 * np.sqrt(reach)) + 12, 20_000))
        drift -= (terms.compensator + terms.diffusion**2 / 2) * years
        diffusions = np.full(len(counts), terms.diffusion**2 * years)
        weights, means = poisson.pmf(counts, expected), drift + counts * terms.mean
        return Mixture(weights, means, diffusions + counts * terms.deviation**2, diffusions)
    if asset.model == "regimes":
        shares, variances, premia = regime_terms(asset)
        months = max(round(years * MONTHS), 1)
        stressed = np.linspace(0, years, months + 1)
        times = np.stack([years - stressed, stressed])
        weights = shares @ stress_months(asset.regimes, months).sum(axis=-1)
        means = drift + (premia * real_world - variances / 2) @ times
        return Mixture(weights, means, variances @ times, variances @ times)
    variance = np.array([asset.volatility**2 * years])
    return Mixture(np.ones(1), drift - variance / 2, variance, variance)


def excess_returns(
    asset: RiskyAsset, factor: str, shocks: Draws, steps_per_year: int, measure: Measure
) -> Floats:
    """(step, scenario) log total returns less that of cash. The central path earns their mean."""
    drift, variance = drift_and_variance(asset, factor, shocks, steps_per_year, measure)
    return drift - variance / 2 + np.sqrt(variance) * shocks.step(factor)


def drift_and_variance(
    asset: RiskyAsset, factor: str, shocks: Draws, steps_per_year: int, measure: Measure
) -> tuple[Floats | float, Floats | float]:
    """Given each step's jumps or regimes: the log of its mean growth, and the variance left."""
    dt, real_world = 1 / steps_per_year, measure == "real_world"
    drift: Floats | float = asset.risk_premium * dt * real_world
    variance: Floats | float = asset.volatility**2 * dt
    if asset.model == "merton":
        terms = jump_terms(asset)
        variance = terms.diffusion**2 * dt
        drift += _jumps(terms, factor, shocks, dt) - terms.compensator * dt
    elif asset.model == "regimes" and not shocks.central:
        shares, variances, premia = regime_terms(asset)
        normals = shocks.independent(f"{factor} regime")
        stressed = _time_in_stress(asset.regimes, shares[1], normals, steps_per_year)
        variance = variances[0] * (dt - stressed) + variances[1] * stressed
        drift += real_world * (premia[0] * (dt - stressed) + premia[1] * stressed)
    return drift, variance


def _jumps(terms: JumpTerms, factor: str, shocks: Draws, dt: float) -> Floats:
    from alm_engine.market.square_root import poisson_counts  # SciPy is slow to import.

    if shocks.central:
        return np.full(shocks.shape, terms.intensity * dt * terms.mean)
    counts = poisson_counts(terms.intensity * dt, shocks.independent(f"{factor} jump count"))
    sizes = shocks.independent(f"{factor} jump size")
    return counts * terms.mean + np.sqrt(counts) * terms.deviation * sizes


def _time_in_stress(regimes: Regimes, share: float, normals: Floats, steps_per_year: int) -> Floats:
    """Years spent stressed in each step: the monthly chain, drawn exactly with one uniform."""
    from scipy.special import ndtr

    law = stress_months(regimes, MONTHS // steps_per_year).reshape(2, -1)
    # The first step starts from the long-run law, which is a third opening "regime".
    thresholds = np.cumsum([*law, (1 - share) * law[0] + share * law[1]], axis=1)[:, :-1]
    regime, months = np.full(normals.shape[1], 2), np.empty(normals.shape)
    for step, levels in enumerate(ndtr(normals)):
        months[step], regime = np.divmod((levels[:, None] > thresholds[regime]).sum(axis=1), 2)
    return months / MONTHS
