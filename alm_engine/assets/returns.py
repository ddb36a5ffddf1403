"""What each asset class earns along the market's paths, and how a shock moves its price.

Government bonds and linkers are not here: every projection holds them maturity by maturity.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.assets.classes import SPREAD_TREATMENTS, AssetClass, AssetClasses, built_in
from alm_engine.compute.streams import Block
from alm_engine.errors import InputError
from alm_engine.market.factor_moves import FactorMoves, stated_correlations
from alm_engine.market.scenarios import RATINGS, ScenarioSet
from alm_engine.market.section import Market


class Returns(NamedTuple):
    """(scenario, step, class) growth over each step. The difference is paid out as it ends."""

    total: Floats
    price: Floats


def class_returns(
    classes: AssetClasses,
    keys: Sequence[str],
    market: Market,
    paths: ScenarioSet,
    block: Block | None,
) -> Returns:
    """`block` is the one that `paths` were drawn for; without it classes earn their mean.

    The curves of `paths` must reach `longest_term`.
    """
    total, price = np.empty((2, len(paths.cash), paths.grid.steps, len(keys)))
    moves = FactorMoves(market, paths, block) if block else None
    for column, key in enumerate(keys):
        total[..., column] = _total_return(key, classes[key], paths, moves)
        price[..., column] = total[..., column] / _income(classes[key], paths)
    return Returns(total, price)


def longest_term(classes: AssetClasses, keys: Sequence[str], market: Market) -> float:
    """Years of curve that `class_returns` reads."""
    own = [classes[key].term(0.0) for key in keys]
    rolled = any(classes[key].duration or classes[key].model == "floating" for key in keys)
    return max([*own, market.credit.maturity * rolled])


def step_growth(index: Floats) -> Floats:
    return index[:, 1:] / index[:, :-1]


def _total_return(
    key: str, row: AssetClass, paths: ScenarioSet, moves: FactorMoves | None
) -> Floats:
    cash, rating = step_growth(paths.cash), RATINGS.index(row.rating)
    if row.is_credit:
        return _credit_return(row, paths, rating)
    if row.model == "own":
        return _own_return(key, row, paths, moves)
    if row.model == "mix":
        indices = paths.equity, paths.property, paths.credit[..., rating]
        shares = row.follows.equity, row.follows.property, row.follows.credit
        gains = [share * (step_growth(x) - cash) for share, x in zip(shares, indices, strict=True)]
        return np.maximum(cash + sum(gains), 0.0)
    return step_growth(getattr(paths, row.model))


def _rolled(paths: ScenarioSet, years: float) -> Floats:
    """Growth of a risk-free zero-coupon of that maturity, bought again at every step."""
    steps = years * paths.grid.steps_per_year
    if steps <= 1:
        return step_growth(paths.cash)
    short, part = int(steps), steps % 1
    growth = paths.discount[:, 1:, short - 1] / paths.discount[:, :-1, short]
    if part:
        longer = paths.discount[:, 1:, short] / paths.discount[:, :-1, short + 1]
        return (1 - part) * growth + part * longer
    return growth


def _credit_return(row: AssetClass, paths: ScenarioSet, rating: int) -> Floats:
    index, term = step_growth(paths.credit[..., rating]), row.term(paths.credit_maturity)
    if row.model == "credit" and term == paths.credit_maturity:
        return index
    risk_free = _rolled(paths, term * (row.model == "credit"))
    spread, step = paths.spread[..., rating], 1 / paths.grid.steps_per_year
    if paths.measure == "risk_neutral":
        # A portfolio of traded assets, so that its discounted value is a martingale too. It holds
        # as much of the index as gives it its own spread duration.
        held = max(term - step, 0.0) / max(paths.credit_maturity - step, step)
        return np.maximum(risk_free + held * (index - _rolled(paths, paths.credit_maturity)), 0.0)
    repriced = np.exp(spread[:, :-1] * max(term, step) - spread[:, 1:] * max(term - step, 0.0))
    return risk_free * repriced * (1 - paths.default_loss[:, 1:, rating])


def _own_return(key: str, row: AssetClass, paths: ScenarioSet, moves: FactorMoves | None) -> Floats:
    bond, step = _rolled(paths, row.term(0.0)), 1 / paths.grid.steps_per_year
    growth: Floats | float = 1.0
    if moves:
        tied, size = list(_tied(row)), row.volatility * np.sqrt(step)
        loadings, unexplained = factor_loadings(row, moves.correlations(tied))
        exposures, alone = dict(zip(tied, size * loadings, strict=True)), size * unexplained**0.5
        growth = np.exp(moves.log_growth(exposures, f"class {key} alone", alone)).T
    if paths.measure == "real_world":
        return bond * growth * np.exp(row.risk_premium * step)
    # A product would earn its covariance with the bond, and so be no martingale.
    return np.maximum(bond + step_growth(paths.cash) * (growth - 1), 0.0)


def _tied(row: AssetClass) -> dict[str, float]:
    return {factor: correlation for factor, correlation in row.correlations if correlation}


def factor_loadings(row: AssetClass, among_factors: Floats) -> tuple[Floats, float]:
    """The regression of a class's shock on its factors', and the variance that this leaves."""
    tied = _tied(row)
    wanted = np.array(list(tied.values()))
    loadings = np.linalg.pinv(among_factors) @ wanted
    unexplained = 1 - float(loadings @ wanted)
    if unexplained < -1e-9 or not np.allclose(among_factors @ loadings, wanted):
        raise InputError(
            f"{row.label} cannot have these correlations with {', '.join(tied)}, given how those "
            "factors move in the scenarios. Bring them nearer to zero."
        )
    return loadings, max(unexplained, 0.0)


def _income(row: AssetClass, paths: ScenarioSet) -> Floats | float:
    """Total growth over price growth."""
    step, cash = 1 / paths.grid.steps_per_year, step_growth(paths.cash)
    if row.is_credit:
        # A credit fund pays out the short rate and its spread, when they add up to a gain.
        spread = paths.spread[:, :-1, RATINGS.index(row.rating)]
        return np.maximum(cash * np.exp(spread * step), 1.0)
    return cash if row.model == "cash" else np.exp(income_yield(row, paths) * step)


def income_yield(row: AssetClass, paths: ScenarioSet) -> float:
    """Continuous, of a class other than bonds and cash."""
    market_yields = {"equity": paths.dividend_yield, "property": paths.rent_yield}
    return market_yields.get(row.model, row.income_yield)


class PriceSensitivity(NamedTuple):
    """(class,) for one euro. It is nil for government bonds and linkers, which have ladders."""

    equity: Floats  # move in price for a move of 1 in share prices
    property: Floats
    rates: Floats  # part that moves as the risk-free zero-coupon of `term`
    spreads: Floats  # part that moves with the spread of that bond
    term: Floats

    def after(
        self,
        equity: Floats | float = 0.0,
        estate: Floats | float = 0.0,
        rates: Floats | float = 0.0,
        spreads: Floats | float = 0.0,
    ) -> Floats:
        """(..., class) prices, from 1, after moves (..., 1); rates and spreads are continuous."""
        debt = np.maximum(self.rates, self.spreads)
        yields = (self.rates > 0) * rates + (self.spreads > 0) * spreads
        moved = self.equity * equity + self.property * estate + debt * np.expm1(-yields * self.term)
        return np.maximum(1 + moved, 0.0)


def price_sensitivity(classes: AssetClasses, market: Market) -> PriceSensitivity:
    return PriceSensitivity(*np.array([_sensitivity(row, market) for row in classes.rows]).T)


def _sensitivity(row: AssetClass, market: Market) -> tuple[float, ...]:
    term, follows = row.term(market.credit.maturity), row.follows
    if row.model == "mix":
        return follows.equity, follows.property, follows.credit, follows.credit, term
    if row.model != "own":
        kinds = ("equity", "property", "credit")
        return *(float(row.model == kind) for kind in kinds), float(row.is_credit), term
    factors = tuple(_tied(row))
    try:
        loadings = factor_loadings(row, stated_correlations(market, factors))[0]
    except InputError:
        if row not in built_in().values():
            raise
        # A class that the study may never hold must not veto its matrix. Its returns are refused.
        loadings = factor_loadings(row, np.eye(len(factors)))[0]
    loading = dict(zip(factors, loadings.tolist(), strict=True))
    # Usual volatilities stand in for an index that the study holds still.
    equity, estate = (
        loading.get(name, 0.0) * row.volatility / (getattr(market, name).volatility or usual)
        for name, usual in (("equity", 0.18), ("property", 0.1))
    )
    return equity, estate, float(term > 0), float(row.treatment in SPREAD_TREATMENTS), term
