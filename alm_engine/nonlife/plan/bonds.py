"""Bonds of one class and rating, held at amortised cost and kept at a target duration."""

from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Bools, Floats, Ints
from alm_engine.assets.cash_flows import cash_flows
from alm_engine.assets.classes import AssetClass
from alm_engine.assets.ladder import RUNGS_PER_YEAR
from alm_engine.assets.section import MAX_MATURITY
from alm_engine.market.scenarios import RATINGS
from alm_engine.nonlife.plan.markets import Markets
from alm_engine.solvency.exposures import unit_losses
from alm_engine.solvency.rules import Rules
from alm_engine.solvency.section import Solvency

# Past this target, coupons would keep a new bond's duration too short, so zero-coupons are bought.
_LONGEST_WITH_COUPONS = 10
_NEAREST_RATING = {"CCC": "B", "unrated": "BBB"}
_TINY = 1e-100


class Sleeve(NamedTuple):
    """A part of a bond class. `rating` is empty for government bonds."""

    asset_class: AssetClass
    rating: str
    share: float  # of the class's market value
    duration: float

    @property
    def maturities_bought(self) -> tuple[int, int]:
        """A short and a long one, in years; 0 is a treasury bill."""
        longest = int(np.clip(np.ceil(2 * self.duration), 2, MAX_MATURITY))
        return int(self.duration >= 1), longest

    @property
    def column(self) -> int:
        return RATINGS.index(_NEAREST_RATING.get(self.rating, self.rating))

    def curve(self, markets: Markets, date: int) -> Floats:
        """(case, rung) value of a euro due from these issuers, indexed for linkers."""
        curves = markets.real_discount if self.asset_class.model == "linkers" else markets.discount
        if not self.rating:
            return curves[:, date]
        years = np.arange(curves.shape[-1]) / RUNGS_PER_YEAR
        return curves[:, date] * np.exp(-markets.spread[:, date, self.column, None] * years)

    def principal_growth(self, markets: Markets, year: int) -> Floats:
        """(case, moment): indexation for linkers, default losses for corporate bonds."""
        if self.rating:
            return markets.survival[:, year, :, self.column]
        cpi = markets.cpi[:, year]
        return cpi if self.asset_class.model == "linkers" else np.ones_like(cpi)


class Lots(NamedTuple):
    """Bullet bonds with yearly coupons. Arrays are (lot,) unless marked."""

    rungs: Ints  # half-years to maturity
    floating: Bools
    margin: Floats  # continuous spread over that of the rating
    coupon: Floats  # (case or 1, lot); a floater's is added to the one-year rate

    def flows(self, discount: Floats) -> tuple[Ints, Floats]:
        """Rungs (lot, flow) and amounts (case, lot, flow) for one euro of principal."""
        paying = self.floating | self.coupon.any(axis=0)
        flows = cash_flows(self.rungs / RUNGS_PER_YEAR, self.coupon, paying)
        rungs, amounts = np.rint(flows.years * RUNGS_PER_YEAR).astype(int), flows.amounts
        if self.floating.any():
            forward = discount[:, np.maximum(rungs - RUNGS_PER_YEAR, 0)] / discount[:, rungs] - 1
            amounts = amounts + self.floating[:, None] * forward
        return rungs, amounts

    def priced(self, curve: Floats, discount: Floats) -> tuple[Floats, Floats]:
        """Price and Macaulay duration (case, lot) on the issuers' `curve`, given the risk-free."""
        rungs, amounts = self.flows(discount)
        years = rungs / RUNGS_PER_YEAR
        present = amounts * curve[:, rungs] * np.exp(-self.margin[:, None] * years)
        price = np.maximum(present.sum(axis=-1), _TINY)
        return price, np.einsum("clf,lf->cl", present, years) / price


class BondRisks(NamedTuple):
    """(case,) amounts."""

    rate_loss_up: Floats
    rate_loss_down: Floats
    spread_loss: Floats


class BondHolding:
    """The lots of one sleeve in every case. Sales are pro rata, so only `nominal` feels them."""

    def __init__(
        self, sleeve: Sleeve, lots: Lots, value: Floats, book: Floats, markets: Markets
    ) -> None:
        """`value` is (case, lot), and `book` is book value over market value."""
        self.sleeve, self.lots, self._markets = sleeve, lots, markets
        self._reprice(0)
        self.nominal = value / self.price
        self.book_price = book * self.price

    @property
    def value(self) -> Floats:
        return (self.nominal * self.price).sum(axis=-1)

    @property
    def book_value(self) -> Floats:
        return (self.nominal * self.book_price).sum(axis=-1)

    def age(self, year: int) -> Floats:
        """Move from date `year` to the next. Returns the cash received, with its interest."""
        lots, cash = self.lots, self._markets.cash[:, year]
        growth = self.sleeve.principal_growth(self._markets, year)
        moment = np.where(lots.rungs > 0, (lots.rungs - 1) % RUNGS_PER_YEAR + 1, 0)
        left = lots.rungs > RUNGS_PER_YEAR
        coupon = (lots.coupon + lots.floating * (cash[:, moment] - 1)) * (lots.rungs > 0)
        paid = (coupon + ~left) * growth[:, moment] * cash[:, -1:] / cash[:, moment]
        received = (self.nominal * paid).sum(axis=-1)

        # The effective interest method, exactly so for zero-coupons and bonds bought at par.
        rungs = lots.rungs[left]
        self.book_price = self.book_price[:, left] ** (1 - RUNGS_PER_YEAR / rungs)
        self.nominal = self.nominal[:, left] * growth[:, -1:]
        self.lots = Lots(
            rungs - RUNGS_PER_YEAR, lots.floating[left], lots.margin[left], lots.coupon[:, left]
        )
        self._offer_new_bonds(year + 1)
        return received

    def trade(self, target: Floats) -> Floats:
        """Reach the `target` value and the sleeve's duration with the fewest sales.

        Follows `age`, which puts the two bonds on offer last. Returns the gains realised.
        """
        value, unrealised = self.value, self.value - self.book_value
        weighted = (self.nominal * self.price * self.duration).sum(axis=-1)
        short, long = self.duration[:, -2], self.duration[:, -1]
        aim = np.minimum(self.sleeve.duration, long)
        # Each limit keeps one amount from turning negative: both purchases, the long, the short.
        limits = (
            (target, value),
            (target * (aim - short), weighted - value * short),
            (target * (long - aim), np.where(aim < long, value * long - weighted, 0.0)),
        )
        kept = np.ones_like(value)
        for room, used in limits:
            over = used > np.maximum(room, 0.0)
            kept = np.minimum(kept, np.where(over, room / np.where(over, used, 1.0), 1.0).clip(0))
        spent = np.maximum(target - kept * value, 0.0)
        missing = target * aim - kept * weighted - spent * short
        in_long = np.clip(missing / np.maximum(long - short, 1e-9), 0.0, spent)
        self.nominal = self.nominal * kept[:, None]
        self.nominal[:, -2:] = np.stack([spent - in_long, in_long], axis=-1) / self.price[:, -2:]
        return (1 - kept) * unrealised

    def realise(self, share: Floats) -> Floats:
        """Sell and buy back that share of every lot. Returns the gains realised."""
        rise = share[:, None] * (self.price - self.book_price)
        self.book_price = self.book_price + rise
        return (self.nominal * rise).sum(axis=-1)

    def risks(
        self, rules: Rules, solvency: Solvency, date: int, up: Floats, down: Floats
    ) -> BondRisks:
        """`up` and `down` are the shocked nominal curves, whose move also applies to real ones."""
        curve, discount = self.sleeve.curve(self._markets, date), self._markets.discount[:, date]
        losses = [
            self.price - self.lots.priced(curve * shocked / discount, shocked)[0]
            for shocked in (up, down)
        ]
        shock = np.zeros(1)
        if self.sleeve.rating:
            rungs = np.maximum(self.lots.rungs, 1)
            one_year_on = curve[:, rungs] ** (RUNGS_PER_YEAR / rungs) * np.exp(-self.lots.margin)
            row, rating = self.sleeve.asset_class, self.sleeve.rating
            shock = unit_losses(rules, solvency, row, self.duration * one_year_on, rating).spread
        return BondRisks(
            *((self.nominal * loss).sum(axis=-1) for loss in (*losses, self.price * shock))
        )

    def _reprice(self, date: int) -> None:
        curve = self.sleeve.curve(self._markets, date)
        self.price, self.duration = self.lots.priced(curve, self._markets.discount[:, date])

    def _offer_new_bonds(self, date: int) -> None:
        curve = self.sleeve.curve(self._markets, date)[:, ::RUNGS_PER_YEAR]
        years = np.array(self.sleeve.maturities_bought)
        annuity = np.cumsum(curve[:, 1:], axis=-1)[:, np.maximum(years - 1, 0)]
        par_coupon = (1 - curve[:, years]) / annuity
        coupon = par_coupon * (self.sleeve.duration <= _LONGEST_WITH_COUPONS)
        if floating := self.sleeve.asset_class.model == "floating":
            coupon = np.expm1(self._markets.spread[:, date, [self.sleeve.column] * 2])
        lots = self.lots
        self.lots = Lots(
            np.append(lots.rungs, years * RUNGS_PER_YEAR),
            np.append(lots.floating, [floating, floating]),
            np.append(lots.margin, [0.0, 0.0]),
            _joined(lots.coupon, coupon),
        )
        self._reprice(date)
        self.nominal = _joined(self.nominal, np.zeros((1, 2)))
        self.book_price = _joined(self.book_price, self.price[:, -2:])


def _joined(held: Floats, new: Floats) -> Floats:
    cases = max(len(held), len(new))
    return np.hstack([np.broadcast_to(part, (cases, part.shape[1])) for part in (held, new)])
