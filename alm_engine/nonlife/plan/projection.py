"""The one projection behind the central plan, its simulation, its stresses and the optimisers.

Cases run side by side on the first axis. They may differ in markets, in the lines' flows and in
asset weights; whatever they share has a single entry there.
"""

from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.assets.accounting import (
    corporate_tax,
    liquidity_provision,
    require_balanced,
    reserve_movement,
)
from alm_engine.assets.ladder import RUNGS_PER_YEAR
from alm_engine.assets.section import Company
from alm_engine.claims.flows import LiabilityFlows
from alm_engine.errors import InputError
from alm_engine.nonlife.plan.break_even import at_break_even
from alm_engine.nonlife.plan.investments import Investments
from alm_engine.nonlife.plan.markets import Markets
from alm_engine.nonlife.plan.model import PlanModel
from alm_engine.nonlife.plan.nested import over_arrays
from alm_engine.nonlife.plan.results import Books, Income, Projection, Provisions, TechnicalAccount
from alm_engine.solvency.aggregation import tax_capacity
from alm_engine.solvency.company import Assessment, AssetExposures, assess
from alm_engine.solvency.interest import shocked_discount
from alm_engine.solvency.liabilities import LiabilitySide, liability_side
from alm_engine.solvency.rules import Rules, rule_set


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
    (case, year) its dividend rule.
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
    company, policy = model.company, model.policy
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
    released = reserved - side.technical_provisions

    weights = np.broadcast_to(weights, (cases, weights.shape[-1]))
    assets = Investments(model, rules, markets, weights, float(reserved[0, 0]))
    income, books = _opening(company, assets, underwriting.by_line[:, 0])
    record = []
    for date in range(dates):
        untaxed = assets.first_day_gains.sum(axis=-1) * (date == 0)
        if date:
            by_line = underwriting.by_line[:, date]
            income, books = _close_year(model, assets, books, date, by_line, cash_flow[:, date])
        exposures = assets.exposures(date, up[:, date], down[:, date])
        unrealised = (exposures.value - books.investments).sum(axis=-1)
        deferred_tax = _deferred_tax(model, books, unrealised + untaxed + released[:, date])
        owed = side.technical_provisions[:, date] + books.tax_payable + deferred_tax
        position = _Position(exposures, deferred_tax, exposures.value.sum(axis=-1) - owed)
        if date and policy.payout:
            if dividends is None:
                dividend = _dividend(model, rules, side, date, position, income, books)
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
        claims_incurred=flows.gross_claims_incurred.sum(axis=0),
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
        Income(by_line, none, none, none, nil, nil, result, tax, nil, result - tax),
        Books(book, nil + company.equity, nil + company.capitalisation_reserve, nil, nil, nil, nil),
    )


def _close_year(
    model: PlanModel,
    assets: Investments,
    before: Books,
    date: int,
    underwriting: Floats,
    cash_flow: Floats,
) -> tuple[Income, Books]:
    """One year's accounts, before any dividend."""
    tax_rate = model.company.tax_rate
    income = assets.age(date - 1, before.tax_payable + before.dividend, cash_flow)
    depreciation = assets.depreciate()
    gains = assets.first_day_gains * (date == 1) + assets.realise_equity_gains()

    # Rebalancing realises gains and needs the tax known, so tax on those is paid a year later.
    operating = underwriting.sum(axis=-1) + (income - depreciation).sum(axis=-1)
    instalments, _ = corporate_tax(operating + gains.sum(axis=-1), before.tax_credit, tax_rate)
    assets.cash = assets.cash - instalments
    gains += assets.rebalance()

    book = assets.book_value
    unrealised = (assets.value - book)[:, assets.funds].sum(axis=-1)
    provision = liquidity_provision(before.liquidity_provision, unrealised)
    provided = provision - before.liquidity_provision
    before_tax = operating + gains.sum(axis=-1) - provided
    tax, credit = corporate_tax(before_tax, before.tax_credit, tax_rate)
    bond_gains = gains[:, assets.bond_classes].sum(axis=-1) * model.use_reserve
    transfer = reserve_movement(before.capitalisation_reserve, bond_gains, tax_rate)
    net_result = before_tax - tax - transfer
    return Income(
        underwriting_by_line=underwriting,
        investment_income=income,
        realised_gains=gains,
        investment_by_class=income + gains - depreciation,
        depreciation=depreciation.sum(axis=-1),
        liquidity_provision_change=provided,
        result_before_tax=before_tax,
        tax=tax,
        reserve_transfer=transfer,
        net_result=net_result,
    ), Books(
        investments=book,
        equity=before.equity + net_result,
        capitalisation_reserve=before.capitalisation_reserve + transfer,
        liquidity_provision=provision,
        tax_payable=tax - instalments,
        dividend=np.zeros_like(tax),
        tax_credit=credit,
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


def _dividend(
    model: PlanModel,
    rules: Rules,
    side: LiabilitySide,
    date: int,
    position: _Position,
    income: Income,
    books: Books,
) -> Floats:
    capital = _assess(model, rules, over_arrays(lambda x: x[..., date], side), position)
    eligible, tiers = capital.eligible, rules.tiers
    room = np.minimum(
        eligible.for_scr - model.policy.target_coverage * capital.requirement.scr,
        eligible.for_mcr - capital.mcr,
    )
    # A dividend also shrinks the share of restricted tier 1 that counts.
    room *= 1 - tiers.restricted_tier1 * (model.solvency.tiers.restricted_tier1 > 0)
    wanted = np.minimum(model.policy.payout * income.net_result, books.equity)
    return np.maximum(np.minimum(wanted, room), 0.0)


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
