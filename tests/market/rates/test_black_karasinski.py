import numpy as np
import pytest
from scipy import interpolate as scipy_interpolate
from scipy import linalg

from alm_engine.compute.streams import Block
from alm_engine.errors import InputError
from alm_engine.market.curve import Curve
from alm_engine.market.draws import Draws
from alm_engine.market.euro_curve import EURO_2025
from alm_engine.market.gaussian import Reverting
from alm_engine.market.rates.black_karasinski import BlackKarasinskiRates, dynamics
from alm_engine.market.rates.lattice import interpolate, roll_back
from alm_engine.market.rates.model import Setting
from alm_engine.market.rates.section import BlackKarasinski
from alm_engine.market.scenarios import Grid
from alm_engine.market.section import Dependence
from tests.market.sets import assert_mean, market_with

CORRELATION = np.array(Dependence().correlations)[:2, :2]


def fitted(curve, grid, model=None):
    setting = Setting(curve, grid, Dependence().correlations, 0.0, 1.0, Reverting(0.3, 0.01))
    return BlackKarasinskiRates(model or BlackKarasinski(), setting)


@pytest.mark.parametrize("level_reversion", [0.08, 0.3])
def test_a_step_has_the_law_of_the_differential_equation(level_reversion):
    drift = np.array([[-0.3, 0.3], [0, -level_reversion]])
    step = dynamics(BlackKarasinski(level_reversion=level_reversion), 1.0, CORRELATION)
    long_run = linalg.solve_continuous_lyapunov(
        drift, -np.outer([0.14, 0.13], [0.14, 0.13]) * CORRELATION
    )
    flow = linalg.expm(drift)
    assert step.transition == pytest.approx(flow)
    covariance = sum(loading @ CORRELATION @ loading.T for loading in step.loadings)
    assert covariance == pytest.approx(long_run - flow @ long_run @ flow.T, rel=1e-4)


@pytest.mark.parametrize("curve", [EURO_2025, Curve.flat(0.0), Curve.flat(-0.01)])
def test_every_bond_is_worth_its_discounted_next_price(curve):
    """By Gauss-Hermite quadrature, which knows nothing of the lattice, to 0.1 bp a year."""
    model, step = fitted(curve, Grid(11, 1, 40)), dynamics(BlackKarasinski(), 1.0, CORRELATION)
    nodes, weights = np.polynomial.hermite_e.hermegauss(7)
    root = np.linalg.cholesky(sum(loading @ CORRELATION @ loading.T for loading in step.loadings))
    noise = root @ np.reshape(np.meshgrid(nodes, nodes), (2, -1))
    weights = np.outer(weights, weights).ravel() / weights.sum() ** 2
    for date, start in ((0, (0, 0)), (10, (0.1, -0.05)), (10, (0.5, 0.5)), (10, (-0.6, -0.4))):
        state = np.zeros((2, 12, len(weights)))
        state[:, date] = np.array(start)[:, None]
        state[:, date + 1] = step.transition @ state[:, date] + noise
        bonds = np.exp(model.log_bonds(state)[0])
        expected = bonds[0, date, 1] * weights @ bonds[:, date + 1, :-1]
        gaps = np.log(bonds[0, date, 1:] / expected)
        assert np.abs(gaps / np.arange(1, 41)).max() < 1e-5


def test_a_future_curve_is_what_nested_simulation_gives():
    class Nested(Draws):
        """Every path shares its first four steps."""

        def correlated(self, series="shock"):
            return np.where(np.arange(20)[:, None] < 4, 1.2, super().correlated(series))

    model = fitted(EURO_2025, Grid(4, 1, 16))
    paths = model.simulate(Nested(Block(2, 0, 16384), 20, "antithetic", Dependence()))
    curve = np.exp(model.log_bonds(paths.state[:, :5, :1])[0])[0, 4, 1:]
    assert curve[9] < 0.8 * EURO_2025.discount(14) / EURO_2025.discount(4)
    assert_mean(np.exp(-np.cumsum(paths.accrual[4:], axis=0)).T, curve, np.arange(16384) // 2)


def test_exploding_parameters_are_refused():
    with pytest.raises(InputError, match="rates explode"):
        market_with({"rates.black_karasinski.level_volatility": 0.9})


@pytest.mark.parametrize("rates", [(0.0, 0.0), (-0.02, 0.0), (-0.02, 0.1)])
def test_roll_back_equals_its_twin(rates):
    rng = np.random.default_rng(1)
    one_step = np.exp(-rng.uniform(*rates, (7, 12)))
    nodes = rng.integers(12, size=(2, 12, 5))
    weights = [rng.dirichlet(np.ones(5), (n, 4)).swapaxes(1, 2).copy() for n in (3, 12)]
    prices = np.empty((4, 12, 5))
    roll_back(one_step, nodes[0], weights[0], nodes[1], weights[1], prices)

    for date, maturity in np.ndindex(4, 5):
        value = np.ones(12)
        for left in range(maturity):
            value = (value[nodes[0]] * np.tile(weights[0][..., left], (4, 1))).sum(axis=1)
            value = (value[nodes[1]] * weights[1][..., left]).sum(axis=1)
            value = value * one_step[date + maturity - 1 - left]
        assert prices[date, :, maturity] == pytest.approx(value, rel=1e-13)


def test_interpolate_equals_its_twin():
    rng = np.random.default_rng(2)
    table, positions = rng.normal(size=(2, 7, 7, 3)), rng.uniform(-1, 7, (2, 2, 20))
    values = np.zeros((20, 2, 3))
    interpolate(table, positions, values)

    for scenario, date in np.ndindex(20, 2):
        twin = table[date]
        for position in np.clip(positions[:, date, scenario], 0, 6):
            near = np.clip(int(position) - 1, 0, 3) + np.arange(4)
            twin = scipy_interpolate.krogh_interpolate(near, twin[near], position)
        assert values[scenario, date] == pytest.approx(twin)
