"""The investments of every case, moved forward a year at a time. Classes follow ASSET_CLASSES."""

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.assets.opening import held_weights, opening_holdings
from alm_engine.assets.section import ASSET_CLASSES, Company
from alm_engine.nonlife.plan.bonds import BondHolding
from alm_engine.nonlife.plan.markets import Markets
from alm_engine.nonlife.plan.opening_bonds import named_issuers, opening_sleeves
from alm_engine.nonlife.plan.section import Plan
from alm_engine.solvency.company import AssetExposures
from alm_engine.solvency.market import concentration_charges
from alm_engine.solvency.rules import Rules

EQUITY, PROPERTY, CASH = (ASSET_CLASSES.index(name) for name in ("equity", "property", "cash"))
FUNDS = [EQUITY, PROPERTY]
BONDS = [position for position in range(len(ASSET_CLASSES)) if position not in (*FUNDS, CASH)]


class Investments:
    """Amounts are (case, class). Cash takes every flow, and is negative once all else is sold."""

    def __init__(
        self,
        company: Company,
        plan: Plan,
        rules: Rules,
        markets: Markets,
        weights: Floats,
        provisions: float,
    ) -> None:
        self._plan, self._rules, self._markets, self._weights = plan, rules, markets, weights
        value, book, self.first_day_gains = opening_holdings(company, provisions, weights)
        self.cash = value[:, CASH]
        self._fund_value, self._fund_book = value[:, FUNDS], book[:, FUNDS]
        self._depreciation_rate = 1 / plan.property_life if plan.property_life else 0.0
        self._issuers = named_issuers(company, min(rules.concentration.threshold))

        # What the first day's trade bought carries no gain, and no past depreciation.
        inherited = np.minimum(held_weights(company), weights) / np.where(weights > 0, weights, 1)
        bought = value[:, PROPERTY] * (1 - inherited[:, PROPERTY])
        left = 1 - plan.property_age * self._depreciation_rate
        self._property_cost = bought + (book[:, PROPERTY] - bought) / left
        self._bonds: list[tuple[int, BondHolding]] = []
        for sleeve, lots, shares, book_ratio in opening_sleeves(company, markets):
            position = ASSET_CLASSES.index(sleeve.asset_class)
            if weights[:, position].any():
                ratio = 1 - inherited[:, position, None] * (1 - book_ratio)
                holding = BondHolding(
                    sleeve, lots, value[:, position, None] * shares, ratio, markets
                )
                self._bonds.append((position, holding))

    @property
    def value(self) -> Floats:
        return self._by_class(self._fund_value, [bonds.value for _, bonds in self._bonds])

    @property
    def book_value(self) -> Floats:
        return self._by_class(self._fund_book, [bonds.book_value for _, bonds in self._bonds])

    def age(self, year: int, paid_at_start: Floats, received_at_mid_year: Floats) -> Floats:
        """Move from date `year` to the next. Returns coupons, accretion, dividends and interest."""
        markets, income = self._markets, np.zeros(self._weights.shape)
        index = markets.cash[:, year]
        opening = self.cash - paid_at_start
        income[:, CASH] = opening * (index[:, -1] - 1)
        income[:, CASH] += received_at_mid_year * (index[:, -1] / index[:, 1] - 1)
        self._fund_value = self._fund_value * markets.price_growth[:, year]
        income[:, FUNDS] = self._fund_value * markets.income_yield
        self.cash = opening + received_at_mid_year + income.sum(axis=-1)
        for position, bonds in self._bonds:
            book = bonds.book_value
            received = bonds.age(year)
            income[:, position] += received + bonds.book_value - book
            self.cash = self.cash + received
        return income

    def depreciate(self) -> Floats:
        """(case,) the year's charge on property."""
        charge = np.minimum(self._property_cost * self._depreciation_rate, self._fund_book[:, 1])
        self._fund_book[:, 1] -= charge
        return charge

    def realise_equity_gains(self) -> Floats:
        """(case,) gains taken by selling shares and buying them back."""
        unrealised = np.maximum(self._fund_value[:, 0] - self._fund_book[:, 0], 0.0)
        gains = self._plan.gain_realisation * unrealised
        self._fund_book[:, 0] += gains
        return gains

    def rebalance(self) -> Floats:
        """Trade back to the weights, at market value. Returns the gains realised."""
        targets = self._weights * np.maximum(self.value.sum(axis=-1, keepdims=True), 0.0)
        gains = np.zeros(self._weights.shape)
        for position, bonds in self._bonds:
            before = bonds.value
            gains[:, position] += bonds.trade(targets[:, position] * bonds.sleeve.share)
            self.cash = self.cash + before - bonds.value

        value, target = self._fund_value, targets[:, FUNDS]
        kept = np.divide(target, value, out=np.ones_like(value), where=value > target)
        bought = np.maximum(target - value, 0.0)
        gains[:, FUNDS] = (1 - kept) * (value - self._fund_book)
        self.cash = self.cash + (value - target).sum(axis=-1)
        self._fund_value, self._fund_book = target, kept * self._fund_book + bought
        self._property_cost = kept[:, 1] * self._property_cost + bought[:, 1]
        return gains

    def exposures(self, date: int, up: Floats, down: Floats) -> AssetExposures:
        """`up` and `down` are the shocked curves of that date."""
        value = self.value
        losses = np.zeros((3, *value.shape))
        for position, bonds in self._bonds:
            losses[..., position] += bonds.risks(self._rules, date, up, down)
        shares, steps = self._issuers
        exposure = np.einsum("ck,ki->ci", value, shares)
        squares = concentration_charges(self._rules, exposure, steps, value.sum(axis=-1)) ** 2
        # An issuer found in several classes is split between them as its exposure is.
        by_class = np.einsum("ci,ki->ck", squares / np.where(squares > 0, exposure, 1.0), shares)
        rate_up, rate_down, spread = losses
        return AssetExposures(value, rate_up, rate_down, spread, np.sqrt(by_class * value))

    def _by_class(self, funds: Floats, bonds: list[Floats]) -> Floats:
        amounts = np.zeros(self._weights.shape)
        amounts[:, FUNDS], amounts[:, CASH] = funds, self.cash
        for (position, _), amount in zip(self._bonds, bonds, strict=True):
            amounts[:, position] += amount
        return amounts
