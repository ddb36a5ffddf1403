"""From what happened on each path to the lines' premiums, payments and provisions."""

from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.claims.flows import LiabilityFlows
from alm_engine.claims.line_parts import LOWEST_INFLATION
from alm_engine.claims.terms import LineArrays


class Experience(NamedTuple):
    """Arrays broadcast to (line, scenario, year), from year 0. Claims are at opening prices."""

    policies: Floats
    claims: Floats  # gross, incurred in the year
    recoveries: Floats  # from the excess of loss, on those claims
    prices: Floats  # claims inflation index at year end, 1 in year 0
    revision: Floats  # factor on the claims that were unpaid at the start of the year
    retention: Floats  # of the quota share, on the policies written in the year
    speed: Floats  # share of what would stay unpaid at year end that is paid at once
    tariff: Floats  # premium of a policy over the planned one


def year_before(values: Floats, first: Floats | float) -> Floats:
    """Each year's previous value, with `first` for year 0."""
    return from_year_zero(values[..., :-1], first)


def exposure(terms: LineArrays, policies: Floats) -> Floats:
    """Policy-years at risk in each year."""
    deferred = terms.deferred_share
    return (1 - deferred) * policies + deferred * year_before(policies, terms.earlier_policies)


def claim_prices(terms: LineArrays, cpi_rates: Floats, basis: Floats | float = 0.0) -> Floats:
    """The claims inflation index from year 0, given the CPI rates of years 1, 2..."""
    rates = np.maximum(terms.beta * cpi_rates + terms.excess_inflation + basis, LOWEST_INFLATION)
    return from_year_zero(np.cumprod(1 + rates, axis=-1), 1.0)


def from_year_zero(values: Floats, opening: Floats | float) -> Floats:
    """The values of years 1, 2... behind that of year 0."""
    extended = np.empty((*values.shape[:-1], values.shape[-1] + 1))
    extended[..., :1], extended[..., 1:] = opening, values
    return extended


def close_accounts(terms: LineArrays, experience: Experience) -> LiabilityFlows:
    shape = np.broadcast_shapes(*(values.shape for values in experience))
    path = Experience(*(values + np.zeros(shape) for values in experience))
    policies, prices, retention = path.policies, path.prices, path.retention
    opening_prices = year_before(prices, 1.0)

    # A euro of claims at the prices of the start of a year, once inflated until it is paid.
    inflated_pattern = terms.pattern * terms.inflator
    settlement = inflated_pattern.sum(axis=-1, keepdims=True)
    excess_price = terms.cost * terms.excess_share * (1 + terms.excess_loading) * settlement
    excess_price = excess_price * terms.trend

    def premium_at(index: Floats) -> Floats:
        return terms.premium * path.tariff * (1 + terms.indexed * (index - 1))

    gross_written = policies * premium_at(opening_prices)
    after_excess = gross_written - policies * excess_price * opening_prices
    written = retention * after_excess
    commission = terms.commission * (after_excess - written)

    def earned(premium: Floats) -> Floats:
        before = year_before(premium, premium[..., :1] * (terms.earlier_policies > 0))
        return premium - terms.unearned_share * (premium - before)

    payment_prices = np.sqrt(opening_prices * prices)
    paid, run_off = _develop(terms, path)
    gross_paid, ceded_paid = paid * payment_prices
    run_off *= prices[..., None]
    gross_run_off, ceded_run_off = run_off
    gross_unpaid, ceded_unpaid = np.einsum("...i->...", run_off)  # summed over the lags
    # The opening provision is what was booked. If it followed the outlook for inflation, so would
    # the opening assets, and a worse outlook would cost nothing.
    gross_unpaid[..., :1] = terms.opening_booked * (1 + terms.handling)
    ceded_unpaid[..., :1] = terms.opening_booked * terms.past_ceded_share
    gross_provision = gross_unpaid * (1 + terms.prudence)

    first_share = terms.pattern[..., :1]
    later_shares = (terms.pattern[..., 1:] * terms.inflator[..., :-1]).sum(axis=-1, keepdims=True)

    # What a policy is expected to cost from here, at this year end's prices.
    policy_cost = terms.cost * terms.trend * prices
    gross_cost = policy_cost * (1 + terms.handling)
    net_cost = gross_cost - policy_cost * (1 - retention * (1 - terms.excess_share))
    unexpired = terms.unearned_share * policies * terms.next_trend
    unearned = terms.unearned_share * written

    renewal_premium = premium_at(prices)
    kept = retention + (1 - retention) * terms.commission
    renewal_loss = terms.renewal_claims * (net_cost * settlement + kept * excess_price * prices)
    renewal_loss -= terms.renewal_premiums * renewal_premium * (kept - terms.expense_ratio)

    return LiabilityFlows(
        premium_written=written,
        premium_earned=earned(written),
        claims_paid=gross_paid - ceded_paid,
        expenses=terms.expense_ratio * gross_written + terms.handling * gross_paid - commission,
        unearned_premium=unearned,
        unexpired_risk=np.maximum(unexpired * net_cost * settlement - unearned, 0),
        increasing_risk=policies * np.maximum(renewal_loss, 0),
        claims_provision=gross_provision - ceded_unpaid,
        gross_premium_written=gross_written,
        gross_premium_earned=earned(gross_written),
        gross_claims_paid=gross_paid,
        gross_claims_provision=gross_provision,
        gross_claims_incurred=path.claims * (first_share * payment_prices + later_shares * prices),
        gross_unearned_premium=terms.unearned_share * gross_written,
        commission=commission,
        claims_run_off=np.subtract(gross_run_off, ceded_run_off, out=ceded_run_off),
        gross_claims_run_off=gross_run_off,
        unearned_run_off=(unexpired * net_cost)[..., None] * inflated_pattern[:, :, None],
        gross_unearned_run_off=(unexpired * gross_cost)[..., None] * inflated_pattern[:, :, None],
    )


def _develop(terms: LineArrays, path: Experience) -> tuple[Floats, Floats]:
    """Payments, and the expected run-off of what is unpaid, before the inflation to date.

    The first axis of both is gross, then ceded. The gross run-off includes handling costs.
    """
    # Policies carry their own year's quota share into the next year.
    at_risk = exposure(terms, path.policies)
    carried = at_risk - (1 - terms.deferred_share) * path.policies
    change = year_before(path.retention, terms.past_retention) - path.retention
    retention = path.retention + change * carried / np.maximum(at_risk, 1e-300)
    incurred = np.stack([path.claims, path.claims - retention * (path.claims - path.recoveries)])

    opening_shares = np.stack([np.ones_like(terms.past_ceded_share), terms.past_ceded_share])
    paid = np.empty_like(incurred)
    paid[..., :1] = opening_shares * terms.opening_paid

    # Scenarios go last here, which is twice as fast as looping over a few lags.
    pattern = terms.pattern.swapaxes(1, 2)
    _, lines, scenarios, years = incurred.shape
    unpaid = np.zeros((years, 2, lines, pattern.shape[1], scenarios))
    unpaid[0] = opening_shares * terms.opening_unpaid.swapaxes(1, 2)
    hurried = path.speed.any()
    for year in range(1, years):
        due = unpaid[year - 1] * path.revision[:, None, :, year]
        due += incurred[:, :, None, :, year] * pattern
        paid[..., year], unpaid[year, :, :, :-1] = due[:, :, 0], due[:, :, 1:]
        if hurried:
            paid[..., year] += path.speed[..., year] * unpaid[year].sum(axis=2)
            unpaid[year] *= 1 - path.speed[:, None, :, year]
    unpaid *= np.stack([terms.inflator * (1 + terms.handling), terms.inflator]).swapaxes(2, 3)
    return paid, np.ascontiguousarray(unpaid.transpose(1, 2, 4, 0, 3))
