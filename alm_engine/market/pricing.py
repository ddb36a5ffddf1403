"""Closed-form prices, per unit of nominal or of the index."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from alm_engine.arrays import Floats
from alm_engine.market.curve import Curve
from alm_engine.market.equity import normal_mixture
from alm_engine.market.gaussian import Reverting, annuity
from alm_engine.market.rates.section import Cir, HullWhite, Vasicek
from alm_engine.market.section import RiskyAsset
from alm_engine.market.square_root import NEGLIGIBLE_VOLATILITY, SquareRoot


def black(forward: ArrayLike, strike: ArrayLike, deviation: ArrayLike, call: bool = True) -> Floats:
    """Black's undiscounted price. `deviation` is that of the log price at expiry."""
    sign, width = (1 if call else -1), np.maximum(deviation, 1e-15)
    upper = np.log(np.divide(forward, strike)) / width + width / 2
    received = np.multiply(forward, special.ndtr(sign * upper))
    return sign * (received - np.multiply(strike, special.ndtr(sign * (upper - width))))


def bond_option(
    model: HullWhite | Vasicek,
    curve: Curve,
    expiry: ArrayLike,
    maturity: ArrayLike,
    strike: ArrayLike,
    call: bool = True,
) -> Floats:
    """An option on a zero-coupon bond, in a Gaussian model whose opening curve is `curve`."""
    deviation = np.sqrt(Reverting(model.reversion, model.volatility).variance(expiry))
    deviation = deviation * annuity(model.reversion, np.subtract(maturity, expiry))
    paid = np.multiply(curve.discount(expiry), strike)
    return black(curve.discount(maturity), paid, deviation, call)


def cap(model: HullWhite, curve: Curve, maturity: float, strike: float, period: float = 1) -> float:
    """Caplets on the simple rate of every period but the first, which is already fixed."""
    fixings = period * np.arange(1, round(maturity / period))
    repaid = 1 + strike * period
    puts = bond_option(model, curve, fixings, fixings + period, 1 / repaid, call=False)
    return float(repaid * puts.sum())


def swaption(
    model: HullWhite | Vasicek,
    curve: Curve,
    expiry: float,
    tenor: int,
    strike: float,
    payer: bool = True,
) -> float:
    """On a swap with a yearly fixed leg, by Jamshidian's decomposition."""
    terms = np.arange(1.0, tenor + 1)
    flows = strike + (terms == tenor)
    deviations = np.sqrt(Reverting(model.reversion, model.volatility).variance(expiry))
    deviations = np.maximum(deviations * annuity(model.reversion, terms), 1e-12)
    forwards = curve.discount(expiry + terms) / curve.discount(expiry)

    def bonds(shock: float) -> Floats:
        return forwards * np.exp(-deviations * shock - deviations**2 / 2)

    def swap(shock: float) -> float:
        return float(1 - flows @ bonds(shock))

    # Exercise is certain, or never happens, when the boundary is out of reach.
    low, high = -12.0, 12.0
    edge = low if swap(low) > 0 else high if swap(high) < 0 else optimize.brentq(swap, low, high)
    sign = 1 if payer else -1
    fixed_leg = flows @ (forwards * special.ndtr(-sign * (edge + deviations)))
    return float(sign * curve.discount(expiry) * (special.ndtr(-sign * edge) - fixed_leg))


def cir_bond_call(model: Cir, curve: Curve, expiry: float, maturity: float, strike: float) -> float:
    """A call on a zero-coupon bond in CIR++ on `curve` (Brigo and Mercurio), and so in CIR."""
    from scipy import stats  # Slow to import, and the first page needs none of it.

    near, far = curve.discount([expiry, maturity])
    if model.volatility < NEGLIGIBLE_VOLATILITY:
        return float(max(far - strike * near, 0.0))
    process = SquareRoot.of(model)
    own_near, own_far = np.exp(process.log_discount([expiry, maturity]))
    constant, slope = process.bond_terms(maturity - expiry)
    edge = (constant - np.log(strike * near * own_far / (far * own_near))) / slope
    variance = model.volatility**2
    gamma = np.sqrt(model.reversion**2 + 2 * variance)
    rho = 2 * gamma / (variance * np.expm1(gamma * expiry))
    weights = rho + (model.reversion + gamma) / variance + np.array([slope, 0.0])
    freedom = max(4 * model.reversion * model.long_run / variance, 1e-10)
    centre = 2 * rho**2 * model.initial * np.exp(gamma * expiry) / weights
    exercised = stats.ncx2.cdf(2 * edge * weights, freedom, centre)
    return float(far * exercised[0] - strike * near * exercised[1])


def index_option(asset: RiskyAsset, years: float, strike: ArrayLike, call: bool = True) -> Floats:
    """The undiscounted option on a forward price of 1, leaving out the volatility of rates."""
    weights, means, variances, _ = normal_mixture(asset, years, real_world=False)
    forwards = np.exp(np.clip(means + variances / 2, -300, 300))
    return black(forwards, np.asarray(strike)[..., None], np.sqrt(variances), call) @ weights


def excess_return_quantile(asset: RiskyAsset, probability: float, years: float = 1) -> float:
    """A real-world quantile of the log return over cash."""
    weights, means, variances, _ = normal_mixture(asset, years, real_world=True)
    deviations = np.maximum(np.sqrt(variances), 1e-12)

    def gap(level: float) -> float:
        return float(weights @ special.ndtr((level - means) / deviations) - probability)

    low, high = (means - 10 * deviations).min(), (means + 10 * deviations).max()
    return float(optimize.brentq(gap, low - 1e-9, high + 1e-9, xtol=1e-13))


def yearly_loss(asset: RiskyAsset, probability: float = 0.005) -> float:
    """The share of its value against cash that the asset loses in a year, with that probability."""
    return float(-np.expm1(excess_return_quantile(asset, probability)))
