"""A scenario set as the yearly projection reads it."""

from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.assets.ladder import RUNGS_PER_YEAR
from alm_engine.market.scenarios import ScenarioSet
from alm_engine.nonlife.plan.section import Plan


class Markets(NamedTuple):
    """The first axis has one entry for each case, or one for all. Dates are year ends, from 0.

    A `moment` axis gives an index at the start of the year (1), at its middle and at its end.
    The `fund` axis is equity, then property.
    """

    discount: Floats  # (case, date, rung)
    real_discount: Floats
    spread: Floats  # (case, date, rating)
    cash: Floats  # (case, year, moment)
    cpi: Floats
    survival: Floats  # (case, year, moment, rating) share of a bond left after default losses
    price_growth: Floats  # (case, year, fund)
    income_yield: Floats  # (fund,) dividends and rent, over the closing value
    credit_maturity: float
    expected_inflation: float

    @property
    def inflation(self) -> Floats:
        return self.cpi[..., -1] - 1


def yearly_markets(scenarios: ScenarioSet, centre: ScenarioSet, plan: Plan) -> Markets:
    """From half-yearly paths. Planned prices replace the `centre`'s, and other paths follow."""
    yields = np.array([scenarios.dividend_yield, scenarios.rent_yield])
    growth = _price_growth(scenarios, yields)
    expected = _price_growth(centre, yields)[0]
    for fund, planned in enumerate((plan.equity_returns, plan.property_returns)):
        if planned:
            changes = np.take(planned, np.arange(len(expected)), mode="clip")
            growth[..., fund] *= (1 + changes) / expected[:, fund]
    year_ends = np.s_[:, ::RUNGS_PER_YEAR]
    return Markets(
        discount=scenarios.discount[year_ends],
        real_discount=scenarios.real_discount[year_ends],
        spread=scenarios.spread[year_ends],
        cash=_within_years(scenarios.cash),
        cpi=_within_years(scenarios.cpi),
        survival=_within_years(np.cumprod(1 - scenarios.default_loss, axis=1, dtype=np.float64)),
        price_growth=growth,
        income_yield=np.expm1(yields),
        credit_maturity=scenarios.credit_maturity,
        expected_inflation=scenarios.expected_inflation,
    )


def _within_years(index: Floats) -> Floats:
    starts = np.arange(0, index.shape[1] - 1, RUNGS_PER_YEAR)[:, None]
    return index[:, starts + np.arange(RUNGS_PER_YEAR + 1)] / index[:, starts]


def _price_growth(scenarios: ScenarioSet, yields: Floats) -> Floats:
    total = np.stack([scenarios.equity, scenarios.property], axis=-1)
    return _within_years(total)[:, :, -1] * np.exp(-yields)
