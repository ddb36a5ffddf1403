"""The process dx = reversion·(long_run − x)·dt + volatility·√x·dW, sampled exactly."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from alm_engine.arrays import Floats
from alm_engine.market.credit.section import Intensity
from alm_engine.market.gaussian import annuity, autoregression
from alm_engine.market.rates.section import Cir

# Below this the Poisson means overflow the special functions, and the noise is under 0.1 bp.
NEGLIGIBLE_VOLATILITY = 2e-4


def poisson_counts(mean: ArrayLike, normals: Floats) -> Floats:
    """The Poisson quantiles that match normal draws; many times faster than `poisson.ppf`."""
    means = np.broadcast_to(mean, normals.shape).ravel()
    z = np.clip(normals.ravel(), -7.5, 7.5)
    levels = special.ndtr(z)
    counts = np.maximum(np.round(means + np.sqrt(means) * z + (z * z - 1) / 6), 0.0)
    moving = np.arange(len(z))
    while len(moving := moving[special.pdtr(counts[moving], means[moving]) < levels[moving]]):
        counts[moving] += 1
    moving = np.flatnonzero(counts)
    while len(moving := moving[special.pdtr(counts[moving] - 1, means[moving]) >= levels[moving]]):
        counts[moving] -= 1
        moving = moving[counts[moving] > 0]
    return counts.reshape(normals.shape)


class SquareRootPaths(NamedTuple):
    values: Floats  # (step + 1, scenario)
    counts: Floats | None  # (step, scenario) Poisson draws of the mixture; None without noise


class SquareRoot(NamedTuple):
    initial: float
    long_run: float
    reversion: float
    volatility: float

    @classmethod
    def of(cls, model: Cir | Intensity) -> Self:
        return cls(model.initial, model.long_run, model.reversion, model.volatility)

    def mean(self, time: ArrayLike) -> Floats:
        kept = np.exp(-self.reversion * np.asarray(time))
        return self.long_run + (self.initial - self.long_run) * kept

    def variance(self, time: ArrayLike) -> Floats:
        kept = np.exp(-self.reversion * np.asarray(time))
        level = self.initial * kept + self.long_run * (1 - kept) / 2
        return self.volatility**2 * annuity(self.reversion, time) * level

    def mean_root(self, time: ArrayLike) -> Floats:
        """E[√x], by the gamma law of the same mean and variance."""
        mean = np.maximum(self.mean(time), 1e-12)
        shape = np.minimum(mean**2 / np.maximum(self.variance(time), 1e-30), 1e8)
        return np.sqrt(mean / shape) * special.poch(shape, 0.5)

    def bond_terms(self, time: ArrayLike, scale: float = 1.0) -> tuple[Floats, Floats]:
        """A and B such that E[exp(−scale·∫x)] = exp(A − B·x) over `time`."""
        a, time = self.reversion, np.asarray(time, float)
        if self.volatility < NEGLIGIBLE_VOLATILITY:
            return -scale * self.long_run * (time - annuity(a, time)), scale * annuity(a, time)
        variance = self.volatility**2
        gamma = np.sqrt(a * a + 2 * scale * variance)
        half_gap = scale * variance / (gamma + a)  # (γ − a) / 2, without cancellation
        lost = half_gap * annuity(gamma, time)
        constant = -2 * a * self.long_run / variance * (half_gap * time + np.log1p(-lost))
        return constant, scale * annuity(gamma, time) / (1 - lost)

    def log_discount(self, time: ArrayLike) -> Floats:
        """ln E[exp(−∫x)] from today: a bond's log price, or the log of the chance of no default."""
        constant, slope = self.bond_terms(time)
        return constant - slope * self.initial

    def sample(
        self, dt: float, increments: Floats, bridges: Floats, central: bool = False
    ) -> SquareRootPaths:
        """The non-central chi-square as a Poisson mixture of gammas, whatever Feller's condition.

        The two normals are rotated so that both parts of the mixture move with the increment,
        which carries the correlation with other factors.
        """
        kept = np.exp(-self.reversion * dt)
        if central or self.volatility < NEGLIGIBLE_VOLATILITY:
            drift = self.volatility * np.sqrt(self.long_run * dt) * increments * central
            innovations = self.long_run * (1 - kept) + drift
            values = autoregression(self.initial, kept, innovations)
            return SquareRootPaths(np.maximum(values, 0.0), None)
        unit = self.volatility**2 * annuity(self.reversion, dt) / 2
        shape = 2 * self.reversion * self.long_run / self.volatility**2
        values = np.full((len(increments) + 1, *increments.shape[1:]), self.initial)
        counts = np.empty_like(increments)
        for step, (z, other) in enumerate(zip(increments, bridges, strict=True)):
            mean = values[step] * kept / unit
            share = mean / np.maximum(2 * mean + shape, 1e-300)
            cosine, sine = np.sqrt(share), np.sqrt(1 - share)
            counts[step] = poisson_counts(mean, cosine * z + sine * other)
            level = special.ndtr(np.clip(sine * z - cosine * other, -7.5, 7.5))
            total = np.maximum(shape + counts[step], 1e-12)
            values[step + 1] = unit * special.gammaincinv(total, level)
        return SquareRootPaths(values, counts)

    def accrual(self, paths: SquareRootPaths, dt: float, scale: float = 1.0) -> Floats:
        """(step, scenario): −ln E[exp(−scale·∫x)] given each step's ends and Poisson draw.

        This is Pitman and Yor's transform. Discounting with it biases no price, at any step.
        """
        a, ends = self.reversion, paths.values[:-1] + paths.values[1:]
        if paths.counts is None:
            weight = np.tanh(a * dt / 2) / a
            return scale * (self.long_run * dt + weight * (ends - 2 * self.long_run))
        variance = self.volatility**2
        gamma = np.sqrt(a * a + 2 * scale * variance)
        weight = (gamma / np.tanh(gamma * dt / 2) - a / np.tanh(a * dt / 2)) / variance
        log_ratio = np.log(a * np.sinh(gamma * dt / 2) / (gamma * np.sinh(a * dt / 2)))
        return weight * ends + (2 * a * self.long_run / variance + 2 * paths.counts) * log_ratio
