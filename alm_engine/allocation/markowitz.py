"""The mean-variance frontier in closed form: fully invested, short positions allowed."""

from collections.abc import Mapping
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


def hyperbola(means: Floats, covariance: Floats, kept: Mapping[int, float]) -> Hyperbola:
    """`kept` gives the weights that may not move, by position.

    Lagrange's conditions are solved as one system, by least squares. That allows for one riskless
    class, and for classes that repeat others.
    """
    size = len(means)
    fixed = np.vstack([np.ones(size), np.eye(size)[list(kept)]])
    scaled = covariance / covariance.max()

    def least_variance(rows: Floats, targets: list[float]) -> Floats:
        system = np.block([[scaled, rows.T], [rows, np.zeros((len(rows),) * 2)]])
        return np.linalg.lstsq(system, np.concatenate([np.zeros(size), targets]))[0][:size]

    safest = least_variance(fixed, [1.0, *kept.values()])
    tilt = np.zeros(size)
    if (spread := np.ptp(np.delete(means, list(kept)))) > 1e-12:
        gains = (means - means.mean()) / spread
        tilt = least_variance(np.vstack([fixed, gains]), [0.0] * len(fixed) + [1 / spread])
    variance = max(float(safest @ covariance @ safest), 0.0)
    return Hyperbola(safest, float(safest @ means), variance, tilt, float(tilt @ covariance @ tilt))
