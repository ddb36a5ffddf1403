"""The mean-variance frontier in closed form: fully invested, short positions allowed."""

from dataclasses import dataclass

import numpy as np

from alm_engine.allocation.measures import RISKLESS
from alm_engine.arrays import Floats


@dataclass(frozen=True)
class Hyperbola:
    """The frontier portfolio of mean `mean + extra` is `minimum_variance + extra * tilt`.

    The tilt is uncorrelated with the minimum-variance portfolio, so their variances add up. It is
    zero where all classes have the same mean, and the frontier is then one point.
    """

    minimum_variance: Floats
    mean: float
    variance: float
    tilt: Floats
    tilt_variance: float

    def weights(self, means: Floats) -> Floats:
        return self.minimum_variance + (means - self.mean)[..., None] * self.tilt

    def volatility(self, means: Floats) -> Floats:
        return np.sqrt(self.variance + (means - self.mean) ** 2 * self.tilt_variance)

    def best_ratio(self, risk_free: float) -> Floats | None:
        """The weights with the best excess return over volatility.

        None where there is no best: the minimum-variance portfolio is riskless, or earns no more
        than `risk_free`.
        """
        if self.mean <= risk_free or self.variance <= RISKLESS**2:
            return None
        if not self.tilt_variance:
            return self.minimum_variance
        extra = self.variance / (self.tilt_variance * (self.mean - risk_free))
        return self.minimum_variance + extra * self.tilt


def hyperbola(means: Floats, covariance: Floats) -> Hyperbola:
    """Lagrange's conditions are solved as one system, which allows for one riskless class."""
    size = len(means)
    ones = np.ones(size)
    scaled = covariance / covariance.max()

    def least_variance(rows: Floats, targets: list[float]) -> Floats:
        system = np.block([[scaled, rows.T], [rows, np.zeros((len(rows),) * 2)]])
        return np.linalg.solve(system, np.concatenate([np.zeros(size), targets]))[:size]

    safest = least_variance(ones[None], [1.0])
    tilt = np.zeros(size)
    if np.ptp(means) > 1e-12:
        tilt = least_variance(np.array([ones, means - means.mean()]), [0.0, 1.0])
    variance = max(float(safest @ covariance @ safest), 0.0)
    return Hyperbola(safest, float(safest @ means), variance, tilt, float(tilt @ covariance @ tilt))
