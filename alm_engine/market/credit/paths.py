"""Spreads by rating, and what a diversified index of corporate bonds earns over the same
risk-free bond. Arrays are (date or step, scenario, rating)."""

from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.market.credit.section import Credit
from alm_engine.market.draws import Draws
from alm_engine.market.gaussian import Reverting, accumulated, autoregression
from alm_engine.market.scenarios import Measure
from alm_engine.market.section import FACTORS

_CREDIT, _LIQUIDITY = FACTORS.index("credit"), FACTORS.index("liquidity")


class CreditPaths(NamedTuple):
    spread: Floats
    excess_return: Floats  # logarithmic, after defaults


class CreditSetting(NamedTuple):
    dt: float
    measure: Measure
    correlations: Floats
    bond_exposure: Floats  # (2, factor) of the risk-free bond's log return to one step's normals

    def with_bond(self, factor: int) -> Floats:
        """(2,) covariance of that return with the factor's increment and bridge."""
        return self.bond_exposure @ self.correlations[factor]


def credit_paths(credit: Credit, setting: CreditSetting, shocks: Draws) -> CreditPaths:
    return (_spreads if credit.model == "spread" else _intensities)(credit, setting, shocks)


def default_losses(paths: CreditPaths, maturity: float, dt: float) -> Floats:
    """(date, scenario, rating) share of the index lost beyond the moves of its spread."""
    price_return = paths.spread[:-1] * maturity - paths.spread[1:] * (maturity - dt)
    losses = np.zeros_like(paths.spread)
    losses[1:] = -np.expm1(paths.excess_return - price_return)
    return losses


def _spreads(credit: Credit, setting: CreditSetting, shocks: Draws) -> CreditPaths:
    dt, left = setting.dt, credit.maturity - setting.dt
    models = [rating.spread for rating in credit.ratings()]
    terms = [(model.initial, model.long_run, model.reversion) for model in models]
    initial, long_run, reversion = np.array(terms).T
    loadings = np.array([Reverting(m.reversion, m.volatility).loadings(dt) for m in models]).T
    noise = np.stack([shocks.step("credit"), shocks.bridge("credit")], axis=-1) @ loadings
    spread = long_run + autoregression(initial - long_run, np.exp(-reversion * dt), noise)
    if setting.measure == "real_world":
        losses = credit.default_share * np.maximum(spread[:-1], 0.0) * dt
        return CreditPaths(spread, spread[:-1] * credit.maturity - spread[1:] * left - losses)
    # Risk-neutral losses are those that leave nothing to expect over cash.
    variance = left**2 * np.square(loadings).sum(axis=0)
    covariance = -left * setting.with_bond(_CREDIT) @ loadings
    return CreditPaths(spread, -left * noise - variance / 2 - covariance)


def _intensities(credit: Credit, setting: CreditSetting, shocks: Draws) -> CreditPaths:
    """The index recovers a share of market value at default, which keeps its price affine."""
    from alm_engine.market.square_root import SquareRoot  # SciPy is slow to import.

    dt, loss = setting.dt, credit.loss_given_default
    terms = np.array([credit.maturity, credit.maturity - dt])
    increments, bridges = shocks.step("credit"), shocks.bridge("credit")
    moves = np.sqrt(dt) * shocks.step("liquidity")
    walk = accumulated(moves)
    walked = dt * (walk[:-1] + moves / 2 - np.sqrt(dt / 12) * shocks.bridge("liquidity"))
    spreads, returns = [], []
    for rating in credit.ratings():
        model = rating.intensity
        process = SquareRoot.of(model)
        paths = process.sample(dt, increments, bridges, shocks.central)
        eta = model.liquidity_volatility
        constants, slopes = process.bond_terms(terms, loss)
        liquidity = model.liquidity + eta * walk
        bought, sold = (
            constant - slope * paths.values - liquidity * term + eta**2 * term**3 / 6
            for constant, slope, term in zip(constants, slopes, terms, strict=True)
        )
        excess = sold[1:] - bought[:-1]
        defaults = process.accrual(paths, dt, loss)
        if setting.measure == "real_world":
            excess -= credit.default_share * defaults
        else:
            # The closed form takes rates, default and liquidity as independent. Their
            # covariances, to first order, are charged with the losses.
            level = np.sqrt((paths.values[:-1] + model.long_run * model.reversion * dt / 2) * dt)
            default_risk = -slopes.mean() * model.volatility * level
            liquidity_risk = -terms.mean() * eta * np.sqrt(dt)
            excess -= defaults + model.liquidity * dt + eta * walked
            excess -= default_risk * setting.with_bond(_CREDIT)[0]
            excess -= liquidity_risk * setting.with_bond(_LIQUIDITY)[0]
            excess -= default_risk * liquidity_risk * setting.correlations[_CREDIT, _LIQUIDITY]
        spreads.append(-bought / credit.maturity)
        returns.append(excess)
    return CreditPaths(np.stack(spreads, axis=-1), np.stack(returns, axis=-1))
