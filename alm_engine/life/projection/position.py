"""The company at one date on some paths, and the calls that move it through the kernel."""

from typing import NamedTuple, Self

import numpy as np

from alm_engine.arrays import Floats, Ints
from alm_engine.assets.accounting import require_balanced
from alm_engine.compute.lanes import WIDTH
from alm_engine.life.projection.kernel import project
from alm_engine.life.projection.layout import CASH, PRICE, YEAR, Paths, State, Terms
from alm_engine.life.projection.paths import forward_path
from alm_engine.life.projection.records import Records


def numbers(records: Records) -> Floats:
    """The same memory as plain floats (group, ..., lane), which NumPy copies and scales faster."""
    return records.view(np.float64).reshape(*records.shape, len(records.dtype.names or ()), WIDTH)


def with_rules(terms: Terms, **changes: float) -> Terms:
    rules = terms.rules.copy()
    for name, value in changes.items():
        rules[name] = value
    return terms._replace(rules=rules)


class Position(NamedTuple):
    """Amounts by path are (group, lane). Methods leave the position as it is."""

    state: State
    curves: Records  # PRICE (group, maturity), or fewer groups that repeat in turn
    year: int

    @property
    def groups(self) -> int:
        return len(self.state.fund)

    @property
    def longest_maturity(self) -> int:
        return self.state.rungs.shape[-1] - 1

    @property
    def market_value(self) -> Floats:
        """Of the euro fund, as at the kernel's last valuation."""
        return self.state.classes["market"].sum(axis=1)

    @property
    def book_value(self) -> Floats:
        classes = self.state.classes
        return classes["book"][:, :CASH].sum(axis=1) + classes["market"][:, CASH]

    @property
    def units(self) -> Floats:
        return self.state.points["units"].sum(axis=1)

    def provisions(self, terms: Terms) -> Floats:
        """Statutory, of the euro accounts and the annuities."""
        annuities = terms.annuity_years["opening_provision"][self.year]
        return self.state.points["euro"].sum(axis=1) + annuities @ self.state.annuities["level"]

    def repeated(self, times: int = 1) -> Self:
        """A copy that holds all the groups `times` times over."""
        order = np.tile(np.arange(self.groups), times)
        return self._replace(state=State(*(part.take(order, axis=0) for part in self.state)))

    def valued(self, terms: Terms, *, trade: bool = False) -> Self:
        """With the totals by class up to date, after rebalancing if `trade`."""
        position = self.repeated()
        still = forward_path(0, self.longest_maturity)
        position.run(with_rules(terms, trade_at_once=trade), still, np.zeros(self.groups, int), 0)
        return position

    def run(
        self, terms: Terms, paths: Paths, group_of_paths: Ints, years: int, *, record: bool = False
    ) -> Records:
        """Unlike the other methods this changes the state, and leaves `year` and `curves` behind.

        Returns the accounts, YEAR (group, year), if `record`.
        """
        maturities = self.longest_maturity + 1
        # The kernel checks no bounds.
        assert self.year + years <= len(terms.point_years) and years < paths.prices.shape[1]
        assert maturities <= paths.prices.shape[2] and years + maturities <= self.curves.shape[1]
        assert len(group_of_paths) == self.groups and group_of_paths.max() < len(paths.prices)
        assert len(terms.bonds) <= paths.spreads.shape[2]
        assert len(terms.classes) - len(terms.bonds) - 1 <= paths.growth.shape[2]
        ledger = np.empty((self.groups, years) if record else (1, 1), YEAR)
        order, prices = group_of_paths.astype(np.int64), np.empty(maturities, PRICE)
        project(terms, self.state, self.curves, paths, order, self.year, years, prices, ledger)
        require_balanced(float(self.state.values["balance_error"].max()))
        return ledger

    def advanced(self, terms: Terms, paths: Paths, years: int) -> Self:
        """The position `years` later on every group of `paths`, with the curves found there."""
        count = len(paths.prices)
        later = self.repeated(count)
        later.run(terms, paths, np.repeat(np.arange(count), self.groups), years)
        forward = numbers(self.curves)[:, years:] / numbers(self.curves)[:, years, None]
        reach = np.minimum(np.arange(forward.shape[1]), paths.prices.shape[2] - 1)
        curves = np.empty((count, len(self.curves), len(reach)), PRICE)
        numbers(curves)[...] = numbers(paths.prices)[:, None, years, reach] * forward
        return type(self)(later.state, curves.reshape(-1, len(reach)), self.year + years)

    def without_own_funds(self) -> tuple[Self, Floats]:
        """The assets behind the policies alone, and the market value of the slice set aside.

        Equity owns the same share of every line; a deficit is made good in cash. The position is
        also made ready for a valuation: what has been credited so far is now guaranteed.
        """
        position = self.repeated()
        state, fund = position.state, position.state.fund
        equity, deficit = np.maximum(fund["equity"], 0.0), np.minimum(fund["equity"], 0.0)
        base = self.book_value - fund["bond_gains"] - fund["other_gains"]
        share = np.minimum(equity / np.maximum(base, 1e-6), 1.0)
        kept = 1 - share
        numbers(state.rungs)[...] *= kept[:, None, None, None]
        numbers(state.lines)[...] *= kept[:, None, None]
        for name in ("market", "book", "timed"):
            state.classes[name] *= kept[:, None]
        state.classes["market"][:, CASH] -= deficit
        fund["bond_gains"] *= kept
        fund["other_gains"] *= kept
        fund["equity"] = 0.0
        numbers(state.values)[...] = 0.0
        state.values["deflator"] = 1.0
        state.points["guaranteed"], state.points["unit_profit"] = state.points["euro"], 0.0
        state.annuities["guaranteed_level"] = state.annuities["level"]
        return position, share * self.market_value + deficit
