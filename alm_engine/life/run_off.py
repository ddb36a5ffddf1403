"""The SCR of each future year, along the path that today's curve implies."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats, Ints
from alm_engine.compute.execution import map_blocks
from alm_engine.life.basis import FUNDS
from alm_engine.life.book import Book
from alm_engine.life.projection.layout import CASH, Paths
from alm_engine.life.projection.position import Position
from alm_engine.life.requirement import every_case, fund_losses, together, volumes
from alm_engine.life.shocks import Selection, cases
from alm_engine.life.valuation import EURO, UNITS, Case
from alm_engine.solvency.own_funds import risk_margin
from alm_engine.solvency.rules import rule_set

HOLDERS = (*FUNDS, "total")
METHODS = {
    "revaluation": "Full revaluation",
    "proportional": "Proportional to best estimate",
    "duration": "Duration",
}


@dataclass(frozen=True)
class RunOff:
    """SCRs are before tax relief. Holders are HOLDERS, and year t is the capital held from t on."""

    rules: str
    method: str  # the one that the study's figures use
    dates: Ints  # at which the balance sheet was valued again
    revalued: Floats  # (2, holder, year): the whole SCR, then its non-hedgeable part
    best_estimate: Floats  # (holder, year) on that path
    duration: Floats  # (holder,) modified, of the best estimate's cash flows
    discount: Floats  # (year,) of the end of each year
    basic_discount: Floats  # the same without the volatility adjustment

    def scr(self, holder: str = "total", method: str = "", *, hedgeable: bool = True) -> Floats:
        """(year,) The duration method puts all the capital into the first year."""
        row = HOLDERS.index(holder)
        exact, method = self.revalued[0 if hedgeable else 1, row], method or self.method
        if method == "revaluation":
            return exact
        if method == "duration":
            return exact[0] * self.duration[row] * (np.arange(len(exact)) == 0)
        driver = np.maximum(self.best_estimate[row], 0.0)
        return exact[0] * driver / driver[0] if driver[0] > 0 else exact

    def remaining_risk(self, year: int) -> Floats:
        """The company's non-hedgeable SCR from `year` on, for each euro of it in that year."""
        if self.method == "duration":
            left = np.maximum(self.best_estimate[-1, year:], 0.0) * self.discount[year:]
            return left.sum() / max(left[0], 1e-6) * (np.arange(len(left)) == 0)
        future = self.scr(hedgeable=False)[year:]
        return future / max(future[0], 1.0)

    def present_value(self, holder: str = "total", method: str = "") -> float:
        return float(self.scr(holder, method) @ self.discount)

    def risk_margin(self, holder: str = "total", method: str = "") -> float:
        future = self.scr(holder, method, hedgeable=False)
        return float(risk_margin(rule_set(self.rules), future, self.basic_discount))


class Revaluer(NamedTuple):
    """Values other balance sheets under every shock, on today's first scenarios."""

    book: Book
    selection: Selection
    shares: Floats
    paths: Paths

    def revalue(self, position: Position) -> tuple[Floats, Floats]:
        """Mean worths (case, 3, group) and `volumes` (3, group), a group's lanes being alike."""
        basis = self.book.basis
        count = min(basis.life.valuation.run_off_scenarios, basis.simulation.scenarios)
        shocked = cases(self.book, position, self.selection)
        worths = {}
        for name, case in shocked.items():
            values = np.moveaxis(case.values(self.paths), 2, 1)
            means = values.reshape(*values.shape[:2], -1)[..., :count].mean(axis=-1, keepdims=True)
            worths[name] = case.worth(means, self.shares)[..., 0]
        return every_case(worths), volumes(shocked["base"])[..., 0]


def run_off(revaluer: Revaluer, worths: Floats, sizes: Floats) -> RunOff:
    """From today's mean `worths` (case, 3, 1) and `volumes` (3,).

    Results are paid out as they arise, and equity stays in proportion to the provisions.
    """
    book, rules = revaluer.book, revaluer.book.basis.rules
    life, terms = book.basis.life, book.terms
    start, horizon = Case.of(book.opening, terms), life.horizon
    still, ledger = book.forward_path, book.forward_accounts(start.position)
    by_fund = np.stack([ledger["savings"] + ledger["annuities"], ledger["units"]])[..., 0]
    opening = [start.position.provisions(terms)[0, 0], start.assets[1, 0, 0]]
    provisions = _with_total(np.column_stack([opening, by_fund[:, :-1]]))

    step = life.valuation.run_off_step
    dates = np.unique([*range(min(step, horizon)), *range(0, horizon, step), horizon - 1])
    equity = book.equity / max(provisions[-1, 0], 1.0)
    equity *= np.minimum(provisions[-1], max(provisions[-1, 0], 1.0))
    position, positions = start.position, []
    for date in dates[1:]:
        position = position.advanced(terms, still, int(date) - position.year)
        funded = position.repeated()
        funded.state.fund["equity"] += equity[date]
        funded.state.classes["market"][:, CASH] += equity[date]
        positions.append(funded.valued(terms, trade=True))
    later = map_blocks(revaluer.revalue, positions, "Projecting the SCR")
    dated = [(worths, sizes[:, None]), *later]
    losses = fund_losses(rules, *(np.concatenate(part, -1) for part in zip(*dated, strict=True)))
    holders = [*losses.values(), together(losses)]
    whole = [each.requirement(rules).scr for each in holders]
    non_hedgeable = [each.non_hedgeable().requirement(rules).scr for each in holders]

    flows = np.stack([ledger["euro_outgo"], ledger["unit_outgo"]])[..., 0]
    present = flows * ledger["deflator"][:, 0]
    # What is paid out at the horizon is the part of the best estimate that no year's flow holds.
    present[:, -1] += start.values(still)[[EURO, UNITS], 0, 0, 0] - present.sum(axis=1)
    present, discount = _with_total(present), book.discount[: horizon + 1]
    best_estimate = np.cumsum(present[:, ::-1], axis=1)[:, ::-1] / discount[:-1]
    years = np.arange(1, horizon + 1)
    timed = present @ (years * discount[1:] ** (1 / years))
    return RunOff(
        book.basis.solvency.rules,
        life.valuation.risk_margin,
        dates,
        _between(dates, np.array([whole, non_hedgeable]), provisions),
        best_estimate,
        np.clip(timed / np.maximum(best_estimate[:, 0], 1e-6), 0, horizon),
        discount[1:].copy(),
        (discount * book.basic_ratio[: horizon + 1])[1:],
    )


def _with_total(by_fund: Floats) -> Floats:
    return np.vstack([by_fund, by_fund.sum(axis=0)])


def _between(dates: Ints, known: Floats, provisions: Floats) -> Floats:
    """Between two dates the SCR moves as the provisions (holder, year) do."""
    years = np.arange(provisions.shape[1])
    after = np.clip(np.searchsorted(dates, years), 1, len(dates) - 1)
    first, last = dates[after - 1], dates[after]
    move = provisions[:, last] - provisions[:, first]
    steady = np.abs(move) < 1e-6
    progress = (provisions - provisions[:, first]) / np.where(steady, 1.0, move)
    progress = np.clip(np.where(steady, (years - first) / (last - first), progress), 0, 1)
    return known[..., after - 1] * (1 - progress) + known[..., after] * progress
