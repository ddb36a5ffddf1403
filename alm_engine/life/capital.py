"""The economic balance sheet and the SCR of the life company, by revaluation on common draws."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats, Ints
from alm_engine.compute import estimates
from alm_engine.compute.cache import cached
from alm_engine.compute.streams import Block
from alm_engine.errors import InputError
from alm_engine.life.basis import FUNDS, Basis
from alm_engine.life.book import Book, open_book
from alm_engine.life.projection.layout import Paths
from alm_engine.life.requirement import Losses, every_case, fund_losses, together, volumes
from alm_engine.life.run_off import Revaluer, RunOff, run_off
from alm_engine.life.shocks import Selection, cases, select
from alm_engine.life.valuation import (
    EURO,
    FIELDS,
    GUARANTEED,
    UNITS,
    Case,
    controlled,
    leakage,
    leakage_shares,
)
from alm_engine.solvency.aggregation import Amount, Requirement, tax_capacity
from alm_engine.solvency.own_funds import life_linear_mcr, minimum_capital
from alm_engine.solvency.rules import rule_set

# Model points and lines × scenarios × years: some minutes of work on one core, shocks included.
MAX_WORK = 5e9
LEAKAGE_TOLERANCE = 0.001
# Small enough for the SCR to move linearly with one path's weight.
_NUDGE = 1e-6


@dataclass(frozen=True)
class Revaluation:
    """Today's balance sheet under every shock. Arrays end with the scenario."""

    selection: Selection
    worths: Floats  # (case, 3, scenario), see `Case.worth`
    values: Floats  # (value, scenario) of the unshocked case, controlled
    leakage: Floats  # (fund, scenario) before any control
    shares: Floats  # (value, fund) of the leakage that the control removes
    groups: Ints
    assets: Floats  # (fund,) behind the policies
    surplus: float  # market value of the assets behind equity
    sizes: Floats  # see `volumes`
    balance_error: float


class Leakage(NamedTuple):
    """Mean present value of all that is paid out, less the opening assets, as a share of them."""

    share: float
    error: float

    @property
    def passed(self) -> bool:
        return abs(self.share) <= max(LEAKAGE_TOLERANCE, 2 * self.error)


@dataclass(frozen=True)
class LifeCapital:
    rules: str
    revaluation: Revaluation
    losses: dict[str, Losses]  # by fund
    run_off: RunOff
    tax_relief: float  # share of the loss that deferred tax absorbs, the same for each fund
    deferred_tax: float
    scr_samples: Floats  # (scenario,) their mean is the SCR, and their spread gives its error
    mcr: float
    solvency_one_margin: float
    scale: float  # by which the assets were resized to match the liabilities

    def requirement_of(self, funds: Iterable[str]) -> Requirement:
        return together(self.losses, funds).requirement(rule_set(self.rules), self.tax_relief)

    def scr_of(self, funds: Iterable[str]) -> float:
        return float(self.requirement_of(funds).scr)

    @property
    def funds(self) -> dict[str, Requirement]:
        return {fund: self.requirement_of((fund,)) for fund in FUNDS}

    @property
    def total(self) -> Requirement:
        return self.requirement_of(FUNDS)

    @property
    def assets(self) -> float:
        return float(self.revaluation.assets.sum() + self.revaluation.surplus)

    @property
    def best_estimates(self) -> dict[str, float]:
        means = self.revaluation.values.mean(axis=1)
        return {"euro": float(means[EURO]), "unit_linked": float(means[UNITS])}

    @property
    def risk_margin(self) -> float:
        return self.run_off.risk_margin()

    @property
    def own_funds(self) -> float:
        provisions = sum(self.best_estimates.values()) + self.risk_margin
        return self.assets - provisions - self.deferred_tax

    @property
    def coverage(self) -> float:
        return self.own_funds / max(self.scr_of(FUNDS), 1.0)

    @property
    def leakage(self) -> Leakage:
        today = self.revaluation
        found = estimates.mean(today.leakage.sum(axis=0) / max(abs(self.assets), 1.0), today.groups)
        return Leakage(float(found.value), float(found.error))

    def pvscr(self, fund: str = "total") -> float:
        return (1 - self.tax_relief) * self.run_off.present_value(fund)


def value_cases(book: Book, shocked: Iterable[Case], label: str) -> list[np.ndarray]:
    """Present values (case, value, scenario) on the study's draws, and the replicates' labels."""
    work = partial(_block_values, list(shocked))
    return book.generator("risk_neutral").simulate(work, book.basis.simulation, label)


def _block_values(shocked: list[Case], paths: Paths, _: Block) -> list[Floats]:
    return [np.stack([case.values(paths).reshape(len(FIELDS), -1) for case in shocked])]


def require_manageable(basis: Basis, scenarios: float) -> None:
    life = basis.life
    lines = len(life.savings) + len(life.assets.holdings)
    if lines * scenarios * life.horizon > MAX_WORK:
        raise InputError(
            f"{lines:,} model points and holdings over {life.horizon} years on {scenarios:,.0f} "
            f"paths pass the limit of {MAX_WORK:,.0f} steps. Take fewer paths or group the points."
        )


def deferred_tax(basis: Basis, own_funds: Amount, taxed: Amount) -> Floats:
    """The liability on own funds beyond the reserves already taxed. No tax asset is recognised."""
    return basis.tax_rate * np.maximum(own_funds - taxed, 0.0)


def revalue(book: Book, selection: Selection) -> Revaluation:
    shocked = cases(book, book.opening, selection)
    raw, groups = value_cases(book, shocked.values(), "Valuing the life shocks")
    if not np.isfinite(raw).all():
        raise InputError("The life projection overflows. Lower the volatilities or the horizon.")
    base = shocked["base"]
    assets = base.assets[:, 0, 0]
    shares = leakage_shares(raw[0], assets)
    worths = {
        name: case.first_path().worth(values, shares)
        for values, (name, case) in zip(raw, shocked.items(), strict=True)
    }
    return Revaluation(
        selection,
        every_case(worths),
        controlled(raw[0], assets, shares),
        leakage(raw[0], assets),
        shares,
        groups,
        assets.copy(),
        float(base.surplus[0, 0]),
        volumes(base)[:, 0, 0],
        float(raw[:, FIELDS.index("balance_error")].max()),
    )


@cached
def capital_of(basis: Basis) -> LifeCapital:
    require_manageable(basis, basis.simulation.scenarios)
    book, rules, life = open_book(basis), basis.rules, basis.life
    paths = book.first_paths(life.valuation.run_off_scenarios)
    today = revalue(book, select(book, paths))
    means = today.worths.mean(axis=-1, keepdims=True)
    losses = fund_losses(rules, means[..., 0], today.sizes)
    future = run_off(Revaluer(book, today.selection, today.shares, paths), means, today.sizes)

    taxed = book.equity + life.accounts.capitalisation_reserve
    tax = float(deferred_tax(basis, means[0, :2].sum() - future.risk_margin(), taxed))
    capacity = tax_capacity(basis.solvency, tax)
    total = together(losses).requirement(rules, basis.tax_rate, capacity)
    relief = float(-total.tax_adjustment / np.maximum(total.scr - total.tax_adjustment, 1e-9))

    nudged = fund_losses(rules, means + _NUDGE * (today.worths - means), today.sizes)
    moves = together(nudged).requirement(rules, relief).scr - total.scr
    values, at_risk = today.values.mean(axis=1), _capital_at_risk(book)
    linear = life_linear_mcr(
        rules,
        guaranteed=values[GUARANTEED],
        discretionary=values[EURO] - values[GUARANTEED],
        unit_linked=values[UNITS],
        capital_at_risk=at_risk,
    )
    floor = rules.mcr.life_floor * basis.solvency.absolute_floor
    return LifeCapital(
        basis.solvency.rules,
        today,
        losses,
        future,
        relief,
        tax,
        total.scr + (moves - moves.mean()) / _NUDGE,
        float(minimum_capital(rules, linear, total.scr, floor)),
        _solvency_one_margin(book, at_risk),
        book.scale,
    )


def _capital_at_risk(book: Book) -> float:
    points = book.opening.state.points[0]
    shortfall = np.maximum(points["floor"] - points["units"], 0.0)[:, 0]
    return float(book.terms.point_years["covered"][0] @ shortfall)


def _solvency_one_margin(book: Book, capital_at_risk: float) -> float:
    """R334-13: 4% with investment risk, 1% without, and 0.3% of the capital at risk."""
    unit_rate = 0.04 if book.basis.life.product.floor == "all_exits" else 0.01
    euro, units = book.opening.provisions(book.terms)[0, 0], book.opening.units[0, 0]
    return float(0.04 * euro + unit_rate * units + 0.003 * capital_at_risk)
