"""Government bonds as zero-coupons at half-yearly maturities; rung 0 is cash."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.assets.bond import Bond
from alm_engine.assets.cash_flows import DUE_TODAY, cash_flows, terms_of
from alm_engine.assets.opening import book_ratio, lines_of
from alm_engine.assets.section import MAX_MATURITY, Company
from alm_engine.compute.roots import falling_root
from alm_engine.errors import InputError

RUNGS_PER_YEAR = 2
RUNGS = MAX_MATURITY * RUNGS_PER_YEAR + 1
MATURITIES = np.arange(RUNGS) / RUNGS_PER_YEAR


class Ladder(NamedTuple):
    """Arrays are (rung,), for one euro of market value."""

    market_value: Floats
    book_value: Floats


def even_ladder(duration: float) -> Floats:
    """Shares of market value, equal from cash up to twice the duration, with that exact duration.

    Beyond 20 years the equal shares run down from 40 years instead.
    """
    if duration > MAX_MATURITY / 2:
        return even_ladder(MAX_MATURITY - duration)[::-1]
    mean_rung = duration * RUNGS_PER_YEAR
    full = int(2 * mean_rung) + 1
    shares = np.zeros(RUNGS + 1)
    shares[:full] = 1.0
    shares[full] = full * (mean_rung - (full - 1) / 2) / (full - mean_rung)
    return shares[:RUNGS] / shares.sum()


def flows_by_rung(bonds: Sequence[Bond]) -> Floats:
    """(line, rung) coupons and principal on the nearest rung; those past 40 years are on the last.

    A floater resets to par, so it counts as one flow on the first rung.
    """
    nominal, coupon, maturity = terms_of(bonds)
    fixed = np.array([bond.kind != "floating" for bond in bonds], bool)
    flows = cash_flows(np.maximum(maturity * fixed, DUE_TODAY), np.maximum(coupon, 0.0))
    rungs = np.clip(np.floor(flows.years * RUNGS_PER_YEAR + 0.5), 1, RUNGS - 1).astype(int)
    laid = np.zeros((len(bonds), RUNGS))
    np.add.at(laid, (np.arange(len(bonds))[:, None], rungs), nominal[:, None] * flows.amounts)
    return laid


def ladder_of(bonds: list[Bond], discount: Floats) -> Ladder:
    """Each line's stated values, split by its flows' present value on `discount` (rung,)."""
    present = flows_by_rung(bonds) * discount
    shares = present / present.sum(axis=1, keepdims=True)
    market, book = np.array([(bond.market_value, bond.book_value) for bond in bonds]).T
    return Ladder(market @ shares / market.sum(), book @ shares / market.sum())


def opening_ladder(company: Company, discount: Floats) -> Ladder:
    """The fixed-rate government bonds held at the opening, given the opening `discount` (rung,).

    Without bond lines they form an even ladder, whose gain is spread in proportion to maturity
    as a parallel move of yields would spread it.
    """
    if lines := lines_of(company, "bonds"):
        return ladder_of(lines, discount)
    market, ratio = even_ladder(company.bond_duration), book_ratio(company, "bonds")
    if ratio == 1:
        return Ladder(market, market)
    if market[0] >= min(ratio, 1.0):
        raise InputError(
            f"company.unrealised_gains.bonds: bonds of duration {company.bond_duration:g} are too "
            f"close to cash to stand at {1 / ratio - 1:+.1%} of their book value."
        )
    years = MATURITIES * (market > 0)

    def excess(shift: Floats) -> tuple[float, float]:
        book = market * np.exp(-shift * years)
        return np.log(book.sum() / ratio), -(book @ years) / book.sum()

    book = market * np.exp(-falling_root(excess, 0.0, -10, 80) * years)
    return Ladder(market, book * ratio / book.sum())


def opening_linker_duration(company: Company, discount: Floats) -> float:
    """The opening linkers count as one zero-coupon of their duration, on a whole rung."""
    lines = lines_of(company, "linkers")
    years = (
        ladder_of(lines, discount).market_value @ MATURITIES if lines else company.linker_duration
    )
    return nearest_rung(float(years)) / RUNGS_PER_YEAR


def nearest_rung(years: float) -> int:
    return max(int(years * RUNGS_PER_YEAR + 0.5), 1)
