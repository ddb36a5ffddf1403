"""The Ornstein-Uhlenbeck process dx = −reversion·x·dt + volatility·dW, sampled exactly."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from alm_engine.arrays import Floats

# Keeps prices and their products finite under absurd parameters; no sensible path comes near.
_LOG_LIMIT = 150.0


def annuity(speed: float, time: ArrayLike) -> Floats:
    """The integral of exp(−speed·s) up to `time`."""
    return -np.expm1(-np.multiply(speed, time)) / speed


def autoregression(start: ArrayLike, persistence: ArrayLike, innovations: Floats) -> Floats:
    """(step + 1, ...) values of x' = persistence·x + innovation."""
    path = np.empty((len(innovations) + 1, *innovations.shape[1:]))
    path[0], path[1:] = start, innovations
    for date in range(len(innovations)):
        path[date + 1] += np.multiply(persistence, path[date])
    return path


def accumulated(increments: Floats) -> Floats:
    """(step + 1, ...) running totals from zero."""
    return np.cumsum(np.concatenate([np.zeros_like(increments[:1]), increments]), axis=0)


def exponential(logs: Floats) -> Floats:
    """Overwrites `logs` where it can, since bond prices are most of a block's memory."""
    values = np.ascontiguousarray(logs)
    return np.exp(values.clip(-_LOG_LIMIT, _LOG_LIMIT, out=values), out=values)


class Reverting(NamedTuple):
    """Two normals a step, the increment and the bridge, give the process and its integral."""

    reversion: float
    volatility: float

    def variance(self, time: ArrayLike) -> Floats:
        return self.volatility**2 * annuity(2 * self.reversion, time)

    def integral_variance(self, time: ArrayLike) -> Floats:
        a = self.reversion
        spread = np.asarray(time) - 2 * annuity(a, time) + annuity(2 * a, time)
        return (self.volatility / a) ** 2 * np.maximum(spread, 0.0)

    def loadings(self, dt: float) -> Floats:
        """(2,) what the increment and the bridge add to x over one step."""
        increment = annuity(self.reversion, dt) / np.sqrt(dt)
        bridge = np.sqrt(max(annuity(2 * self.reversion, dt) - increment**2, 0.0))
        return self.volatility * np.array([increment, bridge])

    def exposure(self, dt: float, steps: int) -> Floats:
        """(steps + 1, 2): row k is what one step's normals add to the integral over k steps."""
        kept = np.exp(-self.reversion * dt * np.arange(steps))[:, None] * self.loadings(dt)
        rows = (np.array([self.volatility * np.sqrt(dt), 0.0]) - kept) / self.reversion
        return np.vstack([np.zeros(2), rows])

    def sample(self, dt: float, increments: Floats, bridges: Floats) -> tuple[Floats, Floats]:
        """From zero: the values (step + 1, scenario) and each step's integral (step, scenario)."""
        first, second = self.loadings(dt)
        x = autoregression(0.0, np.exp(-self.reversion * dt), first * increments + second * bridges)
        moved = self.volatility * np.sqrt(dt) * increments
        return x, (moved - np.diff(x, axis=0)) / self.reversion
