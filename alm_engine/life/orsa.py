"""The distribution of the coverage ratio over the coming years, with the SCR found on each path."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.compute import estimates
from alm_engine.compute.cache import cached
from alm_engine.compute.streams import Block
from alm_engine.life.basis import Basis
from alm_engine.life.book import Book, open_book
from alm_engine.life.capital import (
    LifeCapital,
    Revaluation,
    capital_of,
    deferred_tax,
    require_manageable,
)
from alm_engine.life.projection.layout import Paths
from alm_engine.life.projection.position import with_rules
from alm_engine.life.proxy import InnerPaths, features, fitted, on_outer_paths
from alm_engine.life.requirement import every_case, fund_losses, together, volumes
from alm_engine.life.shocks import cases
from alm_engine.solvency.aggregation import tax_capacity
from alm_engine.solvency.own_funds import risk_margin

FITTING_PATHS = 3


@dataclass(frozen=True)
class Orsa:
    """Arrays are (path, date), from today. No dividend is paid and no capital raised."""

    own_funds: Floats
    scr: Floats

    @property
    def coverage(self) -> Floats:
        return self.own_funds / np.maximum(self.scr, 1.0)

    @property
    def coverage_range(self) -> Floats:
        """(3, date) its 5% quantile, median and 95% quantile."""
        return np.quantile(self.coverage, (0.05, 0.5, 0.95), axis=0)

    @property
    def breached(self) -> Floats:
        """1 once own funds have been below the SCR."""
        return np.maximum.accumulate(self.own_funds < self.scr, axis=1).astype(float)

    @property
    def breach_probability(self) -> Floats:
        """(date,)"""
        return self.breached.mean(axis=0)

    @property
    def breach_error(self) -> float:
        """Standard error at the last date, as if the paths were independent."""
        return float(estimates.mean(self.breached[:, -1]).error)


def _as_losses(worths: Floats) -> Floats:
    """The unshocked case as it is, and the others less it: each is far less noisy alone."""
    return np.concatenate([worths[:1], worths[1:] - worths[:1]])


def _sample(
    book: Book, inner: InnerPaths, today: Revaluation, paths: Paths, block: Block
) -> list[Floats]:
    """Worths, their luck, features, volumes and taxed reserves, each (date, ..., path)."""
    terms, dated = with_rules(book.real_world_terms, retained=1.0), []
    for year in range(1, paths.moves.shape[1] + 1):
        position = book.opening.advanced(terms, paths, year).valued(book.terms, trade=True)
        shocked = cases(book, position, today.selection)
        dealt, fund = inner.deal(block, position.groups, FITTING_PATHS), position.state.fund
        worths = every_case({name: inner.worths(case, dealt) for name, case in shocked.items()})
        luck, sizes = inner.luck(today.worths, dealt), volumes(shocked["base"]).reshape(3, -1)
        taxed = (fund["equity"] + fund["capitalisation_reserve"]).ravel()
        dated.append((worths, luck, features(position, book), sizes, taxed))
    return [np.stack(arrays) for arrays in zip(*dated, strict=True)]


def _solvency(basis: Basis, capital: LifeCapital, year: int, *sample: Floats) -> Floats:
    """(2, path) own funds and SCR."""
    noisy, luck, factors, sizes, taxed = sample
    worths = fitted(factors, _as_losses(noisy), _as_losses(luck))
    worths[1:] += worths[:1]
    rules, future = basis.rules, capital.run_off
    losses = together(fund_losses(rules, worths, sizes))

    # The run-off's risk margin at that date, resized by the path's own non-hedgeable SCR.
    remaining = future.remaining_risk(year)
    discount = future.basic_discount[year:] / future.basic_discount[year - 1]
    margin = risk_margin(rules, remaining, discount) * losses.non_hedgeable().requirement(rules).scr
    before_tax = worths[0, :2].sum(axis=0) - margin
    tax = deferred_tax(basis, before_tax, taxed)
    scr = losses.requirement(rules, basis.tax_rate, tax_capacity(basis.solvency, tax)).scr
    return np.stack([before_tax - tax, scr])


@cached
def orsa_of(basis: Basis, years: int, count: int) -> Orsa:
    require_manageable(basis, count * years * FITTING_PATHS)
    capital, book = capital_of(basis), open_book(basis)
    today = capital.revaluation
    inner = InnerPaths(book, today.shares, FITTING_PATHS)
    work = partial(_sample, book, inner, today)
    *samples, _ = on_outer_paths(book, work, years, count, "Projecting the coverage ratio")
    dates = [np.repeat([[capital.own_funds], [capital.total.scr]], count, axis=1)]
    for year, sample in enumerate(zip(*samples, strict=True), 1):
        dates.append(_solvency(basis, capital, year, *sample))
    return Orsa(*np.stack(dates, axis=-1))
