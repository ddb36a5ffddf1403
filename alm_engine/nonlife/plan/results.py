"""What a projection returns. Arrays are (case, year) in euros, from the opening year."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Bools, Floats, Ints
from alm_engine.solvency.company import Assessment, AssetExposures
from alm_engine.solvency.liabilities import LiabilitySide


def ratio(amount: Floats, base: Floats) -> Floats:
    """A base under one euro counts as one euro, so that an empty company has finite ratios."""
    return amount / np.maximum(base, 1.0)


class TechnicalAccount(NamedTuple):
    """The technical account. The opening year is pro forma: its provisions did not move."""

    premium_written: Floats  # gross, as are the next four
    premium_earned: Floats
    claims_paid: Floats
    provisions_change: Floats  # all but unearned premium
    expenses: Floats
    net_premium_earned: Floats
    net_claims_paid: Floats
    by_line: Floats  # (case, year, line) result net of reinsurance

    @property
    def result(self) -> Floats:
        return self.by_line.sum(axis=-1)

    @property
    def gross_result(self) -> Floats:
        return self.premium_earned - self.claims_paid - self.provisions_change - self.expenses

    @property
    def combined_ratio(self) -> Floats:
        """Net of reinsurance."""
        return ratio(self.net_premium_earned - self.result, self.net_premium_earned)


class Income(NamedTuple):
    """The profit and loss account. The opening year has no investment result."""

    underwriting_by_line: Floats  # (case, year, line)
    investment_income: Floats  # (case, year, class), with accretion, indexation and default losses
    realised_gains: Floats  # (case, year, class)
    depreciation: Floats
    liquidity_provision_change: Floats
    result_before_tax: Floats
    tax: Floats
    reserve_transfer: Floats  # to the capitalisation reserve
    net_result: Floats


class Books(NamedTuple):
    """The statutory balance sheet at year end, after the dividend is declared."""

    investments: Floats  # (case, year, class)
    equity: Floats
    capitalisation_reserve: Floats
    liquidity_provision: Floats
    tax_payable: Floats  # the balance after instalments; negative if too much was paid
    dividend: Floats  # declared, and paid as the next year starts
    injection: Floats  # paid in at year end under the Solvency I rule; it is in `equity`
    tax_credit: Floats  # carried forward, off the balance sheet


class Provisions(NamedTuple):
    """Statutory, gross of reinsurance but for `other`."""

    unearned_premium: Floats
    claims: Floats
    other: Floats  # unexpired and increasing risks
    ceded: Floats

    @property
    def gross(self) -> Floats:
        return self.unearned_premium + self.claims + self.other

    @property
    def net(self) -> Floats:
        return self.gross - self.ceded


@dataclass(frozen=True)
class Projection:
    years: Ints  # (year,) calendar years
    underwriting: TechnicalAccount
    income: Income
    books: Books
    provisions: Provisions
    exposures: AssetExposures  # (case, year, class), with the market values
    liabilities: LiabilitySide  # its case axis has one entry if all cases share it
    deferred_tax: Floats  # net liability; an asset is negative
    basic_own_funds: Floats
    capital: Assessment
    own_risks: Floats  # their loss after tax relief
    first_day_gains: Floats  # (case,) in the opening book values, and in the result of year 1
    max_balance_error: float  # of the books, over total assets, in any case and year

    @property
    def net_result(self) -> Floats:
        return self.income.net_result

    @property
    def own_funds(self) -> Floats:
        """Eligible to cover the SCR."""
        return self.capital.eligible.for_scr

    @property
    def scr(self) -> Floats:
        return self.capital.requirement.scr

    @property
    def mcr(self) -> Floats:
        return self.capital.mcr

    @property
    def coverage(self) -> Floats:
        return ratio(self.own_funds, self.scr)

    @property
    def mcr_coverage(self) -> Floats:
        return ratio(self.capital.eligible.for_mcr, self.mcr)

    @property
    def surplus(self) -> Floats:
        return self.own_funds - self.scr

    @property
    def orsa_capital(self) -> Floats:
        return self.scr + self.own_risks

    @property
    def orsa_coverage(self) -> Floats:
        return ratio(self.own_funds, self.orsa_capital)

    @property
    def return_on_equity(self) -> Floats:
        """Over closing equity before the dividend; not a number when there is none."""
        return _return(self.net_result, self.books.equity + self.books.dividend)

    @property
    def return_on_assets(self) -> Floats:
        """Result before tax over the closing investments at book value."""
        return _return(self.income.result_before_tax, self.books.investments.sum(axis=-1))

    @property
    def return_on_scr(self) -> Floats:
        return ratio(self.net_result, self.scr)


def _return(result: Floats, base: Floats) -> Floats:
    return np.where(base >= 1, ratio(result, base), np.nan)


class Outcomes(NamedTuple):
    """What is kept of a projection with many cases."""

    own_funds: Floats
    scr: Floats
    mcr_surplus: Floats  # own funds eligible for the MCR, less the MCR
    equity: Floats
    net_result: Floats
    dividend: Floats
    injection: Floats

    @property
    def coverage(self) -> Floats:
        return ratio(self.own_funds, self.scr)


def outcomes(plan: Projection) -> Outcomes:
    mcr_surplus = plan.capital.eligible.for_mcr - plan.mcr
    books, paid = plan.books, (plan.books.dividend, plan.books.injection)
    return Outcomes(plan.own_funds, plan.scr, mcr_surplus, books.equity, plan.net_result, *paid)


def below(coverage: Floats, level: float) -> Bools:
    """A dividend can leave coverage exactly at its target, which rounding must not undercut."""
    return coverage < level - 1e-9
