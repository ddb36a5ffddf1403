"""The one projection behind the central plan, its simulation, its stresses and the optimisers.

Cases run side by side on the first axis. They may differ in markets, in the lines' flows and in
asset weights; whatever they share has a single entry there.
"""

from operator import itemgetter
from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.assets.accounting import (
    corporate_tax,
    require_balanced,
)
from alm_engine.assets.ladder import RUNGS_PER_YEAR
from alm_engine.assets.section import Company
from alm_engine.claims.flows import LiabilityFlows
from alm_engine.errors import InputError
from alm_engine.nonlife.margin import target_margin
from alm_engine.nonlife.plan.break_even import at_break_even
from alm_engine.nonlife.plan.investments import Investments
from alm_engine.nonlife.plan.markets import Markets
from alm_engine.nonlife.plan.model import PlanModel
from alm_engine.nonlife.plan.nested import over_arrays
from alm_engine.nonlife.plan.results import Books, Income, Projection, Provisions, TechnicalAccount
from alm_engine.nonlife.year_end import (
    Balances,
    YearEndRules,
    close_year,
    coverage_dividend,
    year_end_rules,
)
from alm_engine.solvency.aggregation import tax_capacity
from alm_engine.solvency.company import Assessment, AssetExposures, assess
from alm_engine.solvency.interest import shocked_discount
from alm_engine.solvency.liabilities import LiabilitySide, liability_side
from alm_engine.solvency.rules import Rules, rule_set


class _Year(NamedTuple):
    """What the lines bring to the year that ends at `date`."""

    date: int
    underwriting: Floats  # (case, line)
    cash_flow: Floats
    target_margin: Floats


class _Position(NamedTuple):
    """The economic balance sheet at one date."""

    exposures: AssetExposures
    deferred_tax: Floats
    basic_own_funds: Floats


def project(
    model: PlanModel,
    markets: Markets,
    flows: LiabilityFlows,
    weights: Floats | None = None,
    rules: Rules | None = None,
    dividends: Floats | None = None,
) -> Projection:
    """`markets` and `flows` run a year past the last one reported, for the SCR's premium volume.

    `weights` is (case, class). `rules` replaces the study's rule set, and `dividends`
    (case, year) the dividends of the Solvency II rule.
    """
    rules = rules or rule_set(model.solvency.rules)
    with np.errstate(all="ignore"):
        result = _project(model, markets, flows, weights, rules, dividends)
        finite = np.isfinite(result.coverage).all() and np.isfinite(result.scr).all()
    if not (finite and np.isfinite(result.max_balance_error)):
        raise InputError(
            "The plan overflows: rates, prices or claims grow beyond any meaning. "
            "Lower the volatilities or the growth, or shorten the plan."
        )
    require_balanced(result.max_balance_error)
    return result


def _project(
    model: PlanModel,
    markets: Markets,
    flows: LiabilityFlows,
    weights: Floats | None,
    rules: Rules,
    dividends: Floats | None,
) -> Projection:
    company = model.company
    year_end = year_end_rules(model.policy, company.tax_rate, model.use_reserve)
    weights = company.weights.vector(model.classes)[None] if weights is None else weights
    cases = max(len(markets.discount), flows.claims_paid.shape[1], len(weights))
    dates = flows.claims_paid.shape[-1] - 1
    lines, curve = model.liabilities.lines, model.market.curve
    up, down = shocked_discount(rules, markets.discount, RUNGS_PER_YEAR, curve)
    flows = at_break_even(
        flows, lines, markets.discount, markets.real_discount, markets.expected_inflation
    )
    side = liability_side(
        rules, model.solvency, lines, flows, markets.discount, RUNGS_PER_YEAR, (up, down), curve
    )
    side = over_arrays(lambda values: values[..., :dates], side)

    def for_each_case(values: Floats) -> Floats:
        return np.broadcast_to(values[:, :dates], (cases, dates, *values.shape[2:]))

    underwriting = over_arrays(for_each_case, _technical_account(flows))
    provisions = over_arrays(for_each_case, _provisions(flows))
    cash_flow, reserved = flows.cash_flow.sum(axis=0), provisions.net
    margin = (
        target_margin(model.policy.margin, flows, lines) if year_end.by_margin else 0 * reserved
    )
    released = reserved - side.technical_provisions

    weights = np.broadcast_to(weights, (cases, weights.shape[-1]))
    assets = Investments(model, rules, markets, weights, float(reserved[0, 0]))
    income, books = _opening(company, assets, underwriting.by_line[:, 0])
    record = []
    for date in range(dates):
        untaxed = assets.first_day_gains.sum(axis=-1) * (date == 0)
        if date:
            year = _Year(date, underwriting.by_line[:, date], cash_flow[:, date], margin[:, date])
            income, books = _close_year(year_end, assets, books, year)
        exposures = assets.exposures(date, up[:, date], down[:, date])
        unrealised = (exposures.value - books.investments).sum(axis=-1)
        deferred_tax = _deferred_tax(model, books, unrealised + untaxed + released[:, date])
        owed = (
            side.technical_provisions[:, date] + books.tax_payable + books.dividend + deferred_tax
        )
        position = _Position(exposures, deferred_tax, exposures.value.sum(axis=-1) - owed)
        if date and not year_end.by_margin and year_end.payout:
            if dividends is None:
                at = _assess(model, rules, over_arrays(itemgetter((..., date)), side), position)
                dividend = coverage_dividend(
                    income.net_result,
                    books.equity,
                    at.eligible,
                    at.requirement.scr,
                    at.mcr,
                    year_end,
                )
            else:
                dividend = dividends[:, date]
            books = books._replace(equity=books.equity - dividend, dividend=dividend)
            position = position._replace(basic_own_funds=position.basic_own_funds - dividend)
        record.append((income, books, position))

    income, books, position = (
        over_arrays(lambda *years: np.stack(years, axis=1), *part)
        for part in zip(*record, strict=True)
    )
    capital = _assess(model, rules, side, position)
    return Projection(
        years=model.calendar[0] + np.arange(dates),
        underwriting=underwriting,
        income=income,
        books=books,
        provisions=provisions,
        exposures=position.exposures,
        liabilities=side,
        deferred_tax=position.deferred_tax,
        basic_own_funds=position.basic_own_funds,
        capital=capital,
        own_risks=_own_risks(model, underwriting.premium_written, position, capital),
        first_day_gains=assets.first_day_gains.sum(axis=-1),
        max_balance_error=_balance_error(books, reserved, assets.first_day_gains),
    )


def _technical_account(flows: LiabilityFlows) -> TechnicalAccount:
    def change(provision: Floats) -> Floats:
        return np.diff(provision, prepend=provision[..., :1])

    other = change(flows.unexpired_risk + flows.increasing_risk)
    charges = flows.claims_paid + change(flows.claims_provision) + other + flows.expenses
    return TechnicalAccount(
        premium_written=flows.gross_premium_written.sum(axis=0),
        premium_earned=flows.gross_premium_earned.sum(axis=0),
        claims_paid=flows.gross_claims_paid.sum(axis=0),
        provisions_change=(change(flows.gross_claims_provision) + other).sum(axis=0),
        expenses=(flows.expenses + flows.commission).sum(axis=0),
        net_premium_earned=flows.premium_earned.sum(axis=0),
        net_claims_paid=flows.claims_paid.sum(axis=0),
        by_line=np.moveaxis(flows.premium_earned - charges, 0, -1),
    )


def _provisions(flows: LiabilityFlows) -> Provisions:
    unearned, claims = flows.gross_unearned_premium, flows.gross_claims_provision
    other = flows.unexpired_risk + flows.increasing_risk
    ceded = unearned + claims + other - flows.provisions
    return Provisions(*(amounts.sum(axis=0) for amounts in (unearned, claims, other, ceded)))


def _opening(company: Company, assets: Investments, by_line: Floats) -> tuple[Income, Books]:
    book, result = assets.book_value, by_line.sum(axis=-1)
    nil, none = np.zeros(len(book)), np.zeros_like(book)
    tax, _ = corporate_tax(result, 0.0, company.tax_rate)
    return (
        Income(by_line, none, none, nil, nil, result, tax, nil, result - tax),
        Books(book, nil + company.equity, nil + company.capitalisation_reserve, *[nil] * 5),
    )


def _close_year(
    rules: YearEndRules, assets: Investments, before: Books, year: _Year
) -> tuple[Income, Books]:
    """One year's accounts, before any dividend of the Solvency II rule."""
    income = assets.age(year.date - 1, before.tax_payable + before.dividend, year.cash_flow)
    depreciation = assets.depreciate()
    gains = assets.first_day_gains * (year.date == 1) + assets.harvest_gains(rules)

    # Rebalancing realises gains and needs the tax known, so tax on those is paid a year later.
    operating = year.underwriting.sum(axis=-1) + (income - depreciation).sum(axis=-1)
    instalments, _ = corporate_tax(
        operating + gains.sum(axis=-1), before.tax_credit, rules.tax_rate
    )
    assets.cash = assets.cash - instalments
    gains += assets.rebalance()

    opening = Balances(
        before.equity, before.capitalisation_reserve, before.liquidity_provision, before.tax_credit
    )
    result, bond_gains = operating + gains.sum(axis=-1), gains[:, assets.bond_classes].sum(axis=-1)
    closed = close_year(opening, result, bond_gains, assets.unrealised(), year.target_margin, rules)
    if closed.realised.any():
        gains += assets.realise(closed.bond_share, closed.fund_share)
    assets.cash = assets.cash + closed.injection
    provided = closed.books.liquidity_provision - opening.liquidity_provision
    before_tax, transfer = (
        result + closed.realised - provided,
        closed.books.reserve - opening.reserve,
    )
    return Income(
        underwriting_by_line=year.underwriting,
        investment_income=income,
        realised_gains=gains,
        depreciation=depreciation.sum(axis=-1),
        liquidity_provision_change=provided,
        result_before_tax=before_tax,
        tax=closed.tax,
        reserve_transfer=transfer,
        net_result=before_tax - closed.tax - transfer,
    ), Books(
        investments=assets.book_value,
        equity=closed.books.equity,
        capitalisation_reserve=closed.books.reserve,
        liquidity_provision=closed.books.liquidity_provision,
        tax_payable=closed.tax - instalments,
        dividend=closed.dividend,
        injection=closed.injection,
        tax_credit=closed.books.tax_credit,
    )


def _deferred_tax(model: PlanModel, books: Books, revaluation: Floats) -> Floats:
    """The net liability. An asset counts only as far as the study shows it to be recoverable."""
    net = model.company.tax_rate * (revaluation + books.liquidity_provision) - books.tax_credit
    return np.maximum(net, -tax_capacity(model.solvency, 0.0))


def _assess(model: PlanModel, rules: Rules, side: LiabilitySide, at: _Position) -> Assessment:
    return assess(
        rules,
        model.solvency,
        side,
        at.exposures,
        basic_own_funds=at.basic_own_funds,
        tax_rate=model.company.tax_rate,
        deferred_tax_liability=at.deferred_tax,
    )


def _own_risks(model: PlanModel, premium: Floats, at: _Position, capital: Assessment) -> Floats:
    loss = np.zeros(premium.shape)
    for risk in model.plan.own_risks:
        loss += risk.amount * (1 + risk.growth) ** np.arange(premium.shape[-1])
        loss += risk.premium_share * premium
    unused = tax_capacity(model.solvency, at.deferred_tax) + capital.requirement.tax_adjustment
    return loss - np.minimum(model.company.tax_rate * loss, unused)


def _balance_error(books: Books, provisions: Floats, first_day_gains: Floats) -> float:
    """Assets come from the cash flows and trades, and equity from the results."""
    funding = books.equity + books.capitalisation_reserve + books.liquidity_provision
    funding = funding + provisions + books.tax_payable + books.dividend
    funding[:, 0] += first_day_gains.sum(axis=-1)
    size = np.abs(books.investments).sum(axis=-1) + np.abs(books.equity)
    gap = np.abs(books.investments.sum(axis=-1) - funding)
    return float((gap / np.maximum(np.maximum.accumulate(size, axis=1), 1.0)).max())
