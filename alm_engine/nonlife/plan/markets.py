"""A scenario set as the yearly projection reads it."""

from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.assets.classes import AssetClasses
from alm_engine.assets.ladder import RUNGS_PER_YEAR
from alm_engine.assets.returns import (
    PriceSensitivity,
    class_returns,
    income_yield,
    price_sensitivity,
)
from alm_engine.compute.streams import Block
from alm_engine.market.scenarios import ScenarioSet
from alm_engine.nonlife.plan.model import PlanModel


class Markets(NamedTuple):
    """The first axis has one entry for each case, or one for all. Dates are year ends, from 0.

    A `moment` axis gives an index at the start of the year (1), at its middle and at its end.
    The `fund` axis holds the `fund_classes`.
    """

    discount: Floats  # (case, date, rung)
    real_discount: Floats
    spread: Floats  # (case, date, rating)
    cash: Floats  # (case, year, moment)
    cpi: Floats
    survival: Floats  # (case, year, moment, rating) share of a bond left after default losses
    price_growth: Floats  # (case, year, fund)
    income_yield: Floats  # (fund,) dividends and rent, over the closing value
    sensitivity: PriceSensitivity  # (class,)
    credit_maturity: float
    expected_inflation: float

    @property
    def inflation(self) -> Floats:
        return self.cpi[..., -1] - 1


def fund_classes(classes: AssetClasses) -> list[int]:
    """The positions of the classes held as units: all but bonds and cash."""
    return classes.positions(lambda row: not row.is_bond and row.model != "cash")


def yearly_markets(
    model: PlanModel, scenarios: ScenarioSet, centre: ScenarioSet, block: Block | None = None
) -> Markets:
    """From half-yearly paths. Planned prices replace the `centre`'s, and other paths follow."""
    classes, funds = model.classes, fund_classes(model.classes)
    keys = [classes.names[position] for position in funds]
    sensitivity = price_sensitivity(classes, model.market)

    def price_growth(paths: ScenarioSet, keys: list[str], block: Block | None) -> Floats:
        price = class_returns(classes, keys, model.market, paths, block).price
        return price.reshape(len(price), -1, RUNGS_PER_YEAR, len(keys)).prod(axis=2)

    surprises = price_growth(centre, ["equity", "property"], None)[0].T
    for expected, planned in zip(
        surprises, (model.plan.equity_returns, model.plan.property_returns), strict=True
    ):
        changes = (
            np.take(planned, np.arange(len(expected)), mode="clip") if planned else expected - 1
        )
        expected[:] = (1 + changes) / expected - 1
    growth = (
        price_growth(scenarios, keys, block) * sensitivity.after(*surprises[..., None])[:, funds]
    )
    yields = [income_yield(classes[key], scenarios) for key in keys]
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
        sensitivity=sensitivity,
        credit_maturity=scenarios.credit_maturity,
        expected_inflation=scenarios.expected_inflation,
    )


def _within_years(index: Floats) -> Floats:
    starts = np.arange(0, index.shape[1] - 1, RUNGS_PER_YEAR)[:, None]
    return index[:, starts + np.arange(RUNGS_PER_YEAR + 1)] / index[:, starts]
