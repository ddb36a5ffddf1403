import numpy as np
import pytest

from alm_engine.market.credit import pricing
from alm_engine.market.credit.section import Intensity
from alm_engine.market.curve import Curve
from alm_engine.market.generator import central
from alm_engine.market.scenarios import Grid
from alm_engine.market.square_root import SquareRoot
from tests.market.sets import assert_mean, market_with, simulate

CURVE = Curve.flat(np.expm1(0.03))


def test_a_constant_intensity_gives_the_textbook_prices():
    """Planchet §2.3: the premium is then the loss times the intensity."""
    model = Intensity(
        initial=0.02, long_run=0.02, volatility=0, liquidity=0.005, liquidity_volatility=0
    )
    assert pricing.cds_premium(model, 0.6, CURVE, 7.5) == pytest.approx(0.012)
    kept = np.exp(-0.055 * 7.5)
    price = (0.04 + 0.4 * 0.02) * (1 - kept) / 0.055 + kept
    assert pricing.corporate_bond(model, 0.6, CURVE, 7.5, 0.04) == pytest.approx(price)


def test_closed_forms_agree_with_simulated_intensities():
    model = Intensity(
        initial=0.02,
        long_run=0.08,
        reversion=0.4,
        volatility=0.3,
        liquidity=0.004,
        liquidity_volatility=0.015,
    )
    process, dt, times = SquareRoot(0.02, 0.08, 0.4, 0.3), 0.125, np.arange(41) * 0.125
    first, second, third = np.random.default_rng(3).standard_normal((3, 40, 4000))
    alive = np.exp(-np.cumsum(process.accrual(process.sample(dt, first, second), dt), axis=0))
    alive = np.vstack([np.ones(4000), alive])
    liquidity = 0.004 + 0.015 * dt**0.5 * (np.cumsum(third, axis=0) - third / 2)
    liquid = np.exp(-dt * np.vstack([np.zeros(4000), np.cumsum(liquidity, axis=0)]))
    discount = CURVE.discount(times)[:, None]

    def middle(values):
        return (values[1:] + values[:-1]) / 2

    defaults, paying = -np.diff(alive, axis=0), middle(alive) * dt
    running = (middle(discount * liquid) * (0.05 * paying + 0.4 * defaults)).sum(axis=0)
    assert_mean(
        running + (discount * liquid * alive)[-1],
        pricing.corporate_bond(model, 0.6, CURVE, 5, 0.05),
    )
    premium = pricing.cds_premium(model, 0.6, CURVE, 5)
    assert_mean((middle(discount) * (0.6 * defaults - premium * paying)).sum(axis=0), 0)


@pytest.mark.parametrize("model", ["spread", "lmn"])
def test_indices_are_martingales_under_a_strong_correlation_with_rates(model):
    matrix = np.eye(8)
    matrix[0, 5] = matrix[5, 0] = -0.8
    changes = {
        "credit.model": model,
        "rates.model": "hull_white",
        "rates.hull_white.volatility": 0.015,
        "dependence.correlations": matrix.tolist(),
        "sampling": "antithetic",
    }
    paths = simulate(changes, Grid(5, 1, 5), 2048)
    assert_mean(paths.credit[:, -1] / paths.cash[:, -1:], 1, paths.groups)


def test_a_steady_spread_is_earned_less_its_losses():
    steady = {"initial": 0.02, "long_run": 0.02}
    paths = central(market_with({"curve": CURVE, "credit.bb.spread": steady}), Grid(1, 1, 5))
    risk_free = paths.discount[0, 1, 4] / paths.discount[0, 0, 5]
    assert paths.credit[0, 1, 4] == pytest.approx(risk_free * np.exp(0.02 * 0.6))
    assert paths.default_loss[0, :, 4] == pytest.approx([0, 1 - np.exp(-0.02 * 0.4)])
