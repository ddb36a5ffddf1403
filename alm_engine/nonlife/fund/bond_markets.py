"""Prices, yields and target profiles of the nominal bonds and the linkers, path by path."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from alm_engine.arrays import Floats, Ints
from alm_engine.assets.ladder import RUNGS, Ladder, even_ladder, nearest_rung
from alm_engine.market.scenarios import ScenarioSet
from alm_engine.nonlife.fund.inputs import STEPS_PER_YEAR, BondMarket


class LinkerIssues(NamedTuple):
    """(slot,) dates in order of maturity."""

    issued: Ints
    matures: Ints
    opening_slot: int


def nominal_market(
    scenarios: ScenarioSet, opening: Ladder, durations: Floats, strata: tuple[float, ...]
) -> BondMarket:
    """Slot k matures at date k + 1. `opening` is in euros; `durations` are (year,) targets."""
    count, dates, _ = scenarios.discount.shape
    yearly = np.array([even_ladder(duration)[1:] for duration in durations])
    profile = yearly[np.minimum(np.arange(dates) // STEPS_PER_YEAR, len(yearly) - 1)]
    bounds = np.unique([0, *map(nearest_rung, strata), RUNGS - 1])

    edges = np.empty((dates, len(bounds) + 1), np.int64)
    end = np.empty(dates, np.int64)
    held = live = rungs_used(opening.market_value[1:])
    for date in range(dates):
        # Bonds beyond the target ladder form one last stratum, which is sold out.
        wanted = rungs_used(profile[date])
        within = np.unique(np.minimum(bounds, wanted))
        edges[date] = date + max(held, wanted)
        edges[date, : len(within)] = date + within
        end[date], held, live = date + wanted, wanted - 1, max(live, wanted)

    price = scenarios.discount[:, :, 1 : live + 1]
    face, book, book_yield = np.zeros((3, dates + live))
    face[:live] = opening.market_value[1 : live + 1] / price[0, 0]
    book[:live] = opening.book_value[1 : live + 1]
    book_yield[:live] = _yield(face[:live], book[:live], np.arange(1, live + 1))
    return BondMarket(
        first=np.arange(dates),
        end=end,
        strata=edges,
        profile=profile[:, :live],
        price=price,
        purchase_yield=np.exp(np.log(price) / -np.arange(1, live + 1)) - 1,
        indexation=np.ones((count, dates - 1)),
        redemption=np.ones((count, dates + live)),
        opening_face=face,
        opening_book=book,
        opening_yield=book_yield,
    )


def rungs_used(shares: np.ndarray) -> int:
    return int(np.flatnonzero(shares).max(initial=-1)) + 1


def linker_issues(steps: int, maturity: float, interval: int, opening: float) -> LinkerIssues:
    """Issues of `maturity` years every `interval` years, or as the last matures if sooner."""
    term = nearest_rung(maturity)
    issues = {
        (date + term, date) for date in range(0, steps + 1, min(interval * STEPS_PER_YEAR, term))
    }
    held = (nearest_rung(opening), 0)
    ordered = sorted(issues | {held})
    matures, issued = np.array(ordered).T
    return LinkerIssues(issued, matures, ordered.index(held))


def live_linkers(issues: LinkerIssues, dates: int) -> tuple[Ints, Ints, Ints]:
    """By date: the first live slot, one past the last, and the (date, live) slots themselves."""
    date = np.arange(dates)
    first = np.searchsorted(issues.matures, date, side="right")
    end = np.array([rungs_used(issues.issued <= now) for now in date])
    slots = first[:, None] + np.arange((end - first).max())
    return first, end, np.minimum(slots, end[:, None] - 1)


def linker_market(
    scenarios: ScenarioSet, issues: LinkerIssues, maturity: float, value: float, book: float
) -> BondMarket:
    """A unit of face repays CPI(maturity) / CPI(issue), and at least 1."""
    cpi, dates = scenarios.cpi, scenarios.cpi.shape[1]
    first, end, slots = live_linkers(issues, dates)
    date = np.arange(dates)[:, None]
    # A slot not yet issued is never held; any finite price will do for it.
    left = np.minimum(issues.matures[slots] - date, scenarios.grid.maturities)
    index = cpi[:, :, None] / cpi[:, np.minimum(issues.issued[slots], date)]
    indexed = index * scenarios.real_discount[:, date, left]
    price = floored(indexed, scenarios.discount[:, date, left], scenarios.cpi_variance[left])

    on_sale = (issues.matures - issues.issued == nearest_rung(maturity)) & (issues.issued <= date)
    latest = np.where(on_sale, np.arange(len(issues.issued)), -1).max(axis=1)
    opening_face, opening_book, opening_yield = np.zeros((3, len(issues.issued)))
    opening_face[issues.opening_slot] = value / price[0, 0, issues.opening_slot]
    opening_book[issues.opening_slot] = book
    opening_yield[:] = _yield(opening_face, opening_book, issues.matures)
    at_maturity = cpi[:, np.minimum(issues.matures, dates - 1)] / cpi[:, issues.issued]
    return BondMarket(
        first=first,
        end=end,
        strata=np.column_stack([first, end]),
        profile=(np.arange(slots.shape[1]) == (latest - first)[:, None]).astype(float),
        price=price,
        purchase_yield=_yield(index, price, left),
        indexation=cpi[:, 1:] / cpi[:, :-1],
        redemption=np.maximum(at_maturity, 1.0),
        opening_face=opening_face,
        opening_book=opening_book,
        opening_yield=opening_yield,
    )


def floored(indexed: Floats, par: Floats, variance: Floats) -> Floats:
    """The price of the larger of two payments, given their prices and the variance of their
    log ratio (Margrabe's formula)."""
    spread = np.sqrt(np.maximum(variance, 1e-30))
    moneyness = np.log(indexed / par) / spread
    return indexed * ndtr(moneyness + spread / 2) + par * ndtr(spread / 2 - moneyness)


def _yield(face: Floats, cost: Floats, steps: Ints) -> Floats:
    growth = np.divide(face, cost, out=np.ones_like(face), where=cost > 0)
    return np.exp(np.log(growth) / steps) - 1
