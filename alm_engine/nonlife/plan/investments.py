"""The investments of every case, moved forward a year at a time."""

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.assets.classes import CASH
from alm_engine.assets.ladder import RUNGS_PER_YEAR
from alm_engine.assets.opening import held_weights, opening_holdings, reachable, traded_weights
from alm_engine.nonlife.plan.bonds import BondHolding
from alm_engine.nonlife.plan.markets import Markets, fund_classes
from alm_engine.nonlife.plan.model import PlanModel
from alm_engine.nonlife.plan.opening_bonds import named_issuers, opening_sleeves
from alm_engine.nonlife.year_end import Gains, YearEndRules, harvest_shares, harvested
from alm_engine.solvency.company import AssetExposures
from alm_engine.solvency.exposures import modified_duration, unit_losses
from alm_engine.solvency.rules import Rules


class Investments:
    """Amounts are (case, class). Cash takes every flow, and is negative once all else is sold.

    Bonds are held lot by lot. Every other class is a fund, at one average cost.
    """

    def __init__(
        self, model: PlanModel, rules: Rules, markets: Markets, weights: Floats, provisions: float
    ) -> None:
        company, classes, plan = model.company, model.classes, model.plan
        held = held_weights(company).vector(classes)
        self._model, self._rules, self._markets = model, rules, markets
        self._weights, weights = traded_weights(classes, weights), reachable(classes, held, weights)
        self.funds = fund_classes(classes)
        self.bond_classes = classes.positions(lambda row: row.is_bond)
        self._traded = np.array([row.traded for row in classes.rows])
        value, book, self.first_day_gains = opening_holdings(company, classes, provisions, weights)
        self.cash = value[:, CASH]
        self._fund_value, self._fund_book = value[:, self.funds], book[:, self.funds]
        rows = [classes.rows[position] for position in self.funds]
        self._harvest_shares = harvest_shares(model.policy, rows)
        rate = 1 / plan.property_life if plan.property_life else 0.0
        self._depreciation_rate = rate * np.array([row.model == "property" for row in rows])
        self._issuers = named_issuers(company, classes, min(rules.concentration.threshold))

        # What the first day's trade bought carries no gain, and no past depreciation.
        inherited = np.minimum(held, weights) / np.where(weights > 0, weights, 1)
        bought = (value * (1 - inherited))[:, self.funds]
        left = 1 - plan.property_age * self._depreciation_rate
        self._fund_cost = bought + (self._fund_book - bought) / left
        self._bonds: list[tuple[int, BondHolding]] = []
        for position in self.bond_classes:
            if not self._weights[:, position].any():
                continue
            key = classes.names[position]
            for sleeve, lots, shares, book_ratio in opening_sleeves(company, key, classes, markets):
                ratio = 1 - inherited[:, position, None] * (1 - book_ratio)
                amounts = value[:, position, None] * shares
                self._bonds.append((position, BondHolding(sleeve, lots, amounts, ratio, markets)))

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
        income[:, self.funds] = self._fund_value * markets.income_yield
        self.cash = opening + received_at_mid_year + income.sum(axis=-1)
        for position, bonds in self._bonds:
            book = bonds.book_value
            received = bonds.age(year)
            income[:, position] += received + bonds.book_value - book
            self.cash = self.cash + received
        return income

    def depreciate(self) -> Floats:
        """The year's charge on property."""
        charge = np.minimum(self._fund_cost * self._depreciation_rate, self._fund_book)
        self._fund_book = self._fund_book - charge
        return self._on_class_axis(charge)

    def harvest_gains(self, rules: YearEndRules) -> Floats:
        """The gains that the policy takes every year."""
        return self._take(harvested(self._fund_value, self._fund_book, self._harvest_shares, rules))

    def unrealised(self) -> Gains:
        net = self.value - self.book_value
        realisable = np.maximum(net, 0.0) * self._traded
        parts = net, net[:, self.funds], realisable[:, self.bond_classes], realisable[:, self.funds]
        return Gains(*(part.sum(axis=-1) for part in parts))

    def realise(self, bond_share: Floats, fund_share: Floats) -> Floats:
        """Sell and buy back those shares of each traded class at a gain. Returns the gains."""
        realisable = np.maximum(self.value - self.book_value, 0.0) * self._traded
        gains = self._take(fund_share[:, None] * realisable[:, self.funds])
        for position, bonds in self._bonds:
            gains[:, position] += bonds.realise(bond_share * (realisable[:, position] > 0))
        return gains

    def rebalance(self) -> Floats:
        """Trade back to the weights, at market value. Returns the gains realised."""
        held = self.value
        tradable = np.maximum((held * self._traded).sum(axis=-1, keepdims=True), 0.0)
        targets = np.where(self._traded, tradable * self._weights, held)
        value, target = self._fund_value, targets[:, self.funds]
        share = np.divide(target, value, out=np.ones_like(value), where=value > target)
        bought = np.maximum(target - value, 0.0)
        gains = self._on_class_axis((1 - share) * (value - self._fund_book))
        self.cash = self.cash + (value - target).sum(axis=-1)
        self._fund_value, self._fund_book = target, share * self._fund_book + bought
        self._fund_cost = share * self._fund_cost + bought
        for position, bonds in self._bonds:
            before = bonds.value
            gains[:, position] += bonds.trade(targets[:, position] * bonds.sleeve.share)
            self.cash = self.cash + before - bonds.value
        return gains

    def exposures(self, date: int, up: Floats, down: Floats) -> AssetExposures:
        """`up` and `down` are the shocked curves of that date."""
        value, rules, solvency = self.value, self._rules, self._model.solvency
        held, discount = np.maximum(value, 0.0), self._markets.discount[:, date]
        rate_up, rate_down, spread, *others = losses = np.zeros((7, *value.shape))
        sensitivity = self._markets.sensitivity
        for position in np.flatnonzero(held.any(axis=0)).tolist():
            row, amount = self._model.classes.rows[position], held[:, position]
            term = sensitivity.term[position]
            rung = round(term * RUNGS_PER_YEAR)
            unit = unit_losses(rules, solvency, row, modified_duration(term, discount[:, rung]))
            shares = unit.equity_type1, unit.equity_type2, unit.property, unit.currency
            losses[3:, :, position] = np.outer(shares, amount)
            if not row.is_bond:
                spread[:, position] = amount * unit.spread
                for loss, shocked in ((rate_up, up), (rate_down, down)):
                    fall = 1 - shocked[:, rung] / discount[:, rung]
                    loss[:, position] = amount * sensitivity.rates[position] * fall
        for position, bonds in self._bonds:
            losses[:3, :, position] += bonds.risks(rules, solvency, date, up, down)
        return AssetExposures(
            value, rate_up, rate_down, spread, self._concentration(value), *others
        )

    def _take(self, gains: Floats) -> Floats:
        """Realise (case, fund) gains by selling and buying back, which renews the cost too."""
        share = gains / np.where(gains > 0, self._fund_value - self._fund_book, 1.0)
        self._fund_cost = self._fund_cost + share * (self._fund_value - self._fund_cost)
        self._fund_book = self._fund_book + gains
        return self._on_class_axis(gains)

    def _concentration(self, value: Floats) -> Floats:
        shares, names = self._issuers
        exposure = np.einsum("ck,ki->ci", value, shares)
        squares = names.charges(self._rules, exposure, value.sum(axis=-1)) ** 2
        # An issuer found in several classes is split between them as its exposure is.
        by_class = np.einsum("ci,ki->ck", squares / np.where(squares > 0, exposure, 1.0), shares)
        return np.sqrt(by_class * value)

    def _on_class_axis(self, funds: Floats) -> Floats:
        amounts = np.zeros(self._weights.shape)
        amounts[:, self.funds] = funds
        return amounts

    def _by_class(self, funds: Floats, bonds: list[Floats]) -> Floats:
        amounts = self._on_class_axis(funds)
        amounts[:, CASH] = self.cash
        for (position, _), amount in zip(self._bonds, bonds, strict=True):
            amounts[:, position] += amount
        return amounts
