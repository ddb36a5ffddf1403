"""The shifted two-factor Black-Karasinski model, fitted to the opening curve.

    dx = a·(m − x)·dt + σ·dW₁,    dm = −b·m·dt + η·dW₂

The rate of each step is scale(t)·exp(expected average of x over the step) − shift, and cash earns
it. Bonds have no closed form: they are rolled back once on a lattice, then interpolated.
"""

from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.compute.roots import falling_root
from alm_engine.errors import InputError
from alm_engine.market.draws import Draws
from alm_engine.market.gaussian import annuity, autoregression
from alm_engine.market.rates.lattice import STENCIL, interpolate, roll_back
from alm_engine.market.rates.model import INFLATION, RatePaths, Setting
from alm_engine.market.rates.section import BlackKarasinski
from alm_engine.market.section import FACTORS
from alm_engine.units import percent

RATE_CAP = 2.0
MAX_LATTICE_VALUES = 20_000_000
_REACH = 5.0  # long-run standard deviations on each side
_MAX_HALF_WIDTH = 16
_OFFSETS = np.arange(STENCIL) - STENCIL // 2
_MOMENTS_TO_WEIGHTS = np.linalg.inv(np.vander(_OFFSETS, increasing=True).T)


class Dynamics(NamedTuple):
    """One exact step of the state (x, m)."""

    transition: Floats  # (2, 2)
    loadings: Floats  # (increment or bridge, state, rate factor)
    average: Floats  # (2,) weights of the state in the expected average of x over the step
    noise: Floats  # (2, 2) covariance of what the step adds to the state


def dynamics(model: BlackKarasinski, dt: float, correlation: Floats) -> Dynamics:
    a, b = model.reversion, model.level_reversion
    nodes, weights = np.polynomial.legendre.leggauss(12)
    weights = weights / 2
    ages = np.append((1 - nodes) / 2 * dt, dt)
    passed_on = a * np.exp(-b * ages) * annuity(a - b or 1e-30, ages)
    flows = np.array([[np.exp(-a * ages), passed_on], [0 * ages, np.exp(-b * ages)]])
    responses = flows[..., :-1] * np.array([model.volatility, model.level_volatility])[:, None]
    increment = responses @ weights * np.sqrt(dt)
    bridge = responses @ (weights * nodes) * np.sqrt(3 * dt)
    # The bridge also takes the little variance that a straight line in time leaves out.
    exact = dt * np.einsum("ifs,fg,igs,s->i", responses, correlation, responses, weights)
    taken, left = (np.einsum("if,fg,ig->i", x, correlation, x) for x in (increment, bridge))
    bridge *= np.sqrt(np.maximum(exact - taken, 0) / np.maximum(left, 1e-20))[:, None]
    loadings = np.stack([increment, bridge])
    noise = np.einsum("tif,fg,tjg->ij", loadings, correlation, loadings)
    return Dynamics(flows[..., -1], loadings, flows[0, :, :-1] @ weights, noise)


class _Moves:
    """Where one coordinate goes from each node, in units of its spacing."""

    def __init__(self, mean: Floats, variance: float, half_width: int) -> None:
        middle = np.round(mean)
        nodes = np.clip(middle[..., None] + _OFFSETS + half_width, 0, 2 * half_width)
        self.nodes = nodes.astype(np.int64)  # (..., 5)
        self.offset, self.variance = mean - middle, variance

    def weights(self, drift: Floats) -> Floats:
        """(..., 5, drift) weights that match four moments of the normal law."""
        m, v = self.offset[..., None] + drift, self.variance
        square = m * m
        fourth = square * (square + 6 * v) + 3 * v * v
        moments = np.stack([np.ones_like(m), m, square + v, m * (square + 3 * v), fourth], axis=-2)
        return _MOMENTS_TO_WEIGHTS @ moments

    def matrix(self, size: int) -> Floats:
        """(..., size) transition probabilities."""
        arrivals = self.nodes[..., None] == np.arange(size)
        return (self.weights(np.zeros(1)) * arrivals).sum(axis=-2)


def _repriced(weights: Floats, growth: Floats, forward: float, dt: float) -> tuple[float, Floats]:
    """The scale at which the nodes earn `forward`, and their weights once discounted at it."""

    def priced(scale: Floats) -> Floats:
        return weights * np.exp((forward - np.minimum(scale * growth, RATE_CAP)) * dt)

    def excess(scale: Floats) -> tuple[float, float]:
        prices = priced(scale)
        return prices.sum() - 1, -max(
            (prices * growth)[scale * growth < RATE_CAP].sum() * dt, 1e-12
        )

    # Jensen's inequality puts this start below the root, from where Newton's method climbs.
    scale = falling_root(excess, forward / (np.abs(weights) * growth).sum(), -1e12, 1e12)
    return float(scale), priced(scale)


class BlackKarasinskiRates:
    def __init__(self, model: BlackKarasinski, setting: Setting) -> None:
        self._setting, self._shift = setting, model.shift
        self._dynamics = dynamics(model, setting.dt, np.array(setting.correlations)[:2, :2])
        self._lay_lattice()
        self._log_curve = setting.curve.log_discount(setting.times)
        self._scales = self._fitted_scales()
        self._nominal, self._real = self._priced_nodes()

    def simulate(self, shocks: Draws) -> RatePaths:
        setting, (transition, loadings, average, _) = self._setting, self._dynamics
        normals = [[setting.rate_shocks(shocks, name) for name in FACTORS[:2]]]
        normals.append([shocks.bridge(name) for name in FACTORS[:2]])
        noise = np.einsum("tif,tfds->ids", loadings, normals)
        m = autoregression(0.0, transition[1, 1], noise[1])
        x = autoregression(0.0, transition[0, 0], noise[0] + transition[0, 1] * m[:-1])
        growth = np.exp(average[0] * x[:-1] + average[1] * m[:-1])
        accrual = self._accrual(self._scales[: len(growth), None] * growth)
        return RatePaths(accrual, setting.real_share * accrual, np.stack([x, m]))

    def log_bonds(self, state: Floats) -> tuple[Floats, Floats]:
        positions = np.einsum("ij,jds->ids", self._to_nodes, state, order="C")
        positions += self._half_widths[:, None, None]
        shape = (state.shape[2], state.shape[1], self._nominal.shape[-1])
        logs, real = np.zeros(shape), np.zeros(shape)
        interpolate(self._nominal, positions, logs)
        interpolate(self._real, positions, real)
        logs[:, 0] = self._log_curve[: logs.shape[-1]]
        # The shortest bond is known exactly, and must earn what cash earns.
        growth = np.exp(np.einsum("i,ids->sd", self._dynamics.average, state))
        logs[:, :, 1] = -self._accrual(self._scales[: growth.shape[1]] * growth)
        return logs, real

    def exposure(self, steps: int) -> Floats:
        setting, (transition, loadings, average, _) = self._setting, self._dynamics
        level = max(float(-setting.curve.log_discount(20.0)) / 20 + self._shift, 0.0)
        weights, ahead = np.zeros((steps + 1, 2)), average * level * setting.dt
        for k in range(2, steps + 1):
            weights[k], ahead = weights[k - 1] + ahead, ahead @ transition
        exposure = np.zeros((steps + 1, 2, len(FACTORS)))
        exposure[..., :2] = np.einsum("ki,tif->ktf", weights, loadings)
        return exposure

    def _accrual(self, shifted_rate: Floats) -> Floats:
        return (np.minimum(shifted_rate, RATE_CAP) - self._shift) * self._setting.dt

    def _lay_lattice(self) -> None:
        """In coordinates whose shocks are independent, so that a step is two passes of five."""
        setting, (transition, loadings, average, noise) = self._setting, self._dynamics
        shear = np.array([[1, -noise[0, 1] / max(noise[1, 1], 1e-20)], [0, 1]])
        long_run = np.linalg.solve(np.eye(4) - np.kron(transition, transition), noise.ravel())
        step_variance, variance = (
            np.maximum(np.diag(shear @ x @ shear.T), 0) for x in (noise, long_run.reshape(2, 2))
        )
        drift = loadings[0].sum(axis=1) * setting.term_premium * np.sqrt(setting.dt)
        real_world = np.abs(shear @ np.linalg.solve(np.eye(2) - transition, drift))
        reach = _REACH * np.sqrt(variance) + real_world
        spacing = np.maximum(1.6 * np.sqrt(step_variance), reach / _MAX_HALF_WIDTH).clip(1e-6)
        self._half_widths = np.maximum(np.ceil(reach / spacing - 1e-9), 3).astype(np.int64)
        self._to_nodes = shear / spacing[:, None]
        to_state = np.linalg.inv(self._to_nodes)
        nodes = np.indices(2 * self._half_widths + 1) - self._half_widths[:, None, None]
        means = np.tensordot(self._to_nodes @ transition @ to_state, nodes, 1)
        variances = step_variance / spacing**2
        self._rows = _Moves(means[0], variances[0], self._half_widths[0])
        self._columns = _Moves(means[1, 0], variances[1], self._half_widths[1])
        self._growth = np.exp(np.clip(np.tensordot(average @ to_state, nodes, 1), -30, 30))

    def _fitted_scales(self) -> Floats:
        """Forward induction: each step's scale reprices the next bond of the opening curve."""
        dt, growth = self._setting.dt, self._growth
        forwards = -np.diff(self._log_curve) / dt
        self._require_reachable(forwards)
        row_moves = self._rows.matrix(growth.shape[0])
        column_moves = self._columns.matrix(growth.shape[1])
        weights = np.zeros_like(growth)
        weights[tuple(self._half_widths)] = 1.0
        scales = np.empty(len(forwards))
        for date, forward in enumerate(forwards + self._shift):
            scales[date], priced = _repriced(weights, growth, forward, dt)
            if not abs(priced.sum() - 1) < 1e-12:
                raise InputError(
                    f"Black-Karasinski cannot be fitted to the curve at {date * dt:g} years. "
                    "Lower its volatilities."
                )
            weights = np.einsum("ij,ijk->kj", priced, row_moves) @ column_moves
        return scales

    def _require_reachable(self, forwards: Floats) -> None:
        dt, lowest, highest = self._setting.dt, forwards.argmin(), forwards.argmax()
        if forwards[lowest] + self._shift <= 1e-6:
            raise InputError(
                f"The curve's forward rate at {lowest * dt:g} years is "
                f"{percent(forwards[lowest], 2)}, but Black-Karasinski keeps rates above "
                f"{percent(-self._shift, 2)}. Raise market.rates.black_karasinski.shift."
            )
        if forwards[highest] > RATE_CAP / 2:
            raise InputError(
                f"The curve's forward rate at {highest * dt:g} years is "
                f"{percent(forwards[highest], 0)}, too high for Black-Karasinski. Check the curve."
            )

    def _priced_nodes(self) -> tuple[Floats, Floats]:
        """Log prices of the nominal bonds, and the rates' part in the real ones."""
        setting = self._setting
        size = (setting.grid.steps + 1) * self._growth.size * (setting.grid.maturities + 1)
        if size > MAX_LATTICE_VALUES:
            raise InputError(
                f"Black-Karasinski would need {size:,} bond prices, and the limit is "
                f"{MAX_LATTICE_VALUES:,}. Take fewer steps a year, a shorter horizon or another "
                "rate model."
            )
        # Weighting by the CPI's own shocks moves the mean of the rates' shocks (Girsanov).
        own = setting.inflation.exposure(setting.dt, setting.grid.maturities)[1:]
        together = self._dynamics.loadings @ setting.correlations[INFLATION][:2]
        drift = self._to_nodes @ (own @ together).T
        return self._table(1.0, 0 * drift), self._table(setting.real_share, drift)

    def _table(self, scale: float, drift: Floats) -> Floats:
        grid, (rows, columns) = self._setting.grid, self._growth.shape
        one_step = np.exp(-scale * self._accrual(np.outer(self._scales, self._growth)))
        across = np.arange(rows)[:, None, None] * columns + self._columns.nodes
        down = self._rows.nodes * columns + np.arange(columns)[:, None]
        prices = np.empty((grid.steps + 1, rows * columns, grid.maturities + 1))
        roll_back(
            one_step,
            across.reshape(-1, STENCIL),
            self._columns.weights(drift[1]),
            down.reshape(-1, STENCIL),
            self._rows.weights(drift[0]).reshape(rows * columns, STENCIL, -1),
            prices,
        )
        return np.log(prices, out=prices).reshape(grid.steps + 1, rows, columns, -1)
