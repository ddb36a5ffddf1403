"""The liability side of a non-life company's economic balance sheet and SCR, on every path."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.claims.flows import LiabilityFlows
from alm_engine.claims.line import Line
from alm_engine.market.curve import Curve
from alm_engine.solvency.aggregation import aggregate
from alm_engine.solvency.interest import (
    basic_over_adjusted,
    discount_at,
    mid_year_discount,
    shocked_discount,
)
from alm_engine.solvency.own_funds import non_life_floor, non_life_linear_mcr, risk_margin
from alm_engine.solvency.rules import Rules
from alm_engine.solvency.section import Solvency
from alm_engine.solvency.underwriting import (
    Business,
    LineExposures,
    LineTerms,
    Underwriting,
    underwriting,
)


@dataclass(frozen=True)
class LiabilitySide:
    """Arrays are (scenario, year), except in `lines`, where they are (line, scenario, year)."""

    terms: LineTerms
    lines: LineExposures
    underwriting: Underwriting
    best_estimate: Floats  # claims and premium provisions, net of reinsurance
    recoverables: Floats
    risk_margin: Floats
    linear_mcr: Floats
    mcr_floor: float

    @property
    def technical_provisions(self) -> Floats:
        """Net of reinsurance."""
        return self.best_estimate + self.risk_margin


def liability_side(
    rules: Rules,
    solvency: Solvency,
    lines: Sequence[Line],
    flows: LiabilityFlows,
    discount: Floats,
    steps_per_year: int = 1,
    shocked: tuple[Floats, Floats] | None = None,
    opening: Curve | None = None,
) -> LiabilitySide:
    """Value the lines at each year end on the curves `discount` (scenario or 1, year, maturity).

    `shocked` is `shocked_discount` of those curves, for a caller that already has it. Next year's
    premium is read from the flows; in their last year it continues that year's growth. `opening`
    is the study's curve, whose volatility adjustment is neither shocked nor in the risk margin.
    """
    terms = LineTerms(
        tuple(line.segment for line in lines),
        tuple(line.has_non_proportional_cover for line in lines),
        tuple(line.reinsurance.rating for line in lines),
    )
    lags = flows.claims_run_off.shape[-1]
    factors = mid_year_discount(discount, steps_per_year, lags)
    up, down = (
        mid_year_discount(curve, steps_per_year, lags)
        for curve in shocked or shocked_discount(rules, discount, steps_per_year, opening)
    )
    net, gross = _net_and_gross(rules, solvency, terms, flows, factors)
    run_off = flows.claims_run_off + flows.unearned_run_off
    earned = flows.gross_premium_earned
    exposures = LineExposures(
        net=net,
        gross=gross,
        gross_premium_before=np.concatenate([earned[..., :1], earned[..., :-1]], axis=-1),
        rate_loss_up=_present_value(run_off, up - factors),
        rate_loss_down=_present_value(run_off, down - factors),
    )
    best_estimate = net.best_estimate.sum(axis=0)
    if solvency.risk_margin == "flat":
        margin = solvency.flat_risk_margin * np.maximum(best_estimate, 0.0)
    else:
        years = np.arange(1.0, lags + 1)
        year_ends = discount_at(discount, steps_per_year, years)
        first = _reference_scr(rules, solvency, terms, _transferred(exposures, flows))
        later = _reference_scr(rules, solvency, terms, _running_off(flows, factors, year_ends))
        future_scr = np.concatenate([first[..., None], later], axis=-1)
        margin = risk_margin(rules, future_scr, year_ends * basic_over_adjusted(opening, years))
    return LiabilitySide(
        terms=terms,
        lines=exposures,
        underwriting=underwriting(rules, solvency, terms, exposures),
        best_estimate=best_estimate,
        recoverables=gross.best_estimate.sum(axis=0) - best_estimate,
        risk_margin=margin,
        linear_mcr=non_life_linear_mcr(
            rules, terms.segments, net.best_estimate, net.premium_written
        ),
        mcr_floor=non_life_floor(rules, terms.segments) if solvency.absolute_floor else 0.0,
    )


def _net_and_gross(
    rules: Rules, solvency: Solvency, terms: LineTerms, flows: LiabilityFlows, factors: Floats
) -> tuple[Business, Business]:
    health = np.array([rules.premium_reserve.segments[name].health for name in terms.segments])
    entered = solvency.catastrophe

    def business(
        written: Floats, earned: Floats, unearned: Floats, claims: Floats, cover: Floats, cat: float
    ) -> Business:
        cost_of_cover = _present_value(cover, factors)
        return Business(
            premium_next=_next_year(earned),
            premium_last=earned,
            premium_written=written,
            claims_best_estimate=_present_value(claims, factors),
            # Renewals at a guaranteed price are within the contract boundary (Art. 18).
            premium_best_estimate=cost_of_cover + flows.increasing_risk,
            unearned_profit=np.maximum(unearned - cost_of_cover, 0.0),
            catastrophe=cat * _following_premium(written, ~health),
            health_catastrophe=entered.health * _following_premium(written, health),
        )

    return business(
        flows.premium_written,
        flows.premium_earned,
        flows.unearned_premium,
        flows.claims_run_off,
        flows.unearned_run_off,
        entered.non_life,
    ), business(
        flows.gross_premium_written,
        flows.gross_premium_earned,
        flows.gross_unearned_premium,
        flows.gross_claims_run_off,
        flows.gross_unearned_run_off,
        entered.non_life + entered.ceded,
    )


def _present_value(payments: Floats, factors: Floats) -> Floats:
    return np.einsum("l...k,...k->l...", payments, factors)


def _next_year(earned: Floats) -> Floats:
    last = earned[..., -1:]
    before = earned[..., -2:-1] if earned.shape[-1] > 1 else last
    # A line that has just started would otherwise be taken to grow without limit.
    growth = np.clip(_ratio(last, before), 0.0, 2.0)
    return np.concatenate([earned[..., 1:], last * growth], axis=-1)


def _following_premium(written: Floats, exposed: np.ndarray) -> Floats:
    """Each line's part of an opening amount, which then moves with its written premium."""
    weights = (exposed if exposed.any() else np.ones_like(exposed))[:, None, None]
    premium = np.maximum(written, 0.0) * weights
    opening = premium[..., :1].sum(axis=0)
    return np.where(opening > 0, _ratio(premium, opening), weights / weights.sum())


def _ratio(amount: Floats, base: Floats) -> Floats:
    return np.where(base > 0, amount / np.where(base > 0, base, 1.0), 1.0)


def _transferred(lines: LineExposures, flows: LiabilityFlows) -> LineExposures:
    """The book as a run-off undertaking takes it over: only the unearned cover is left to give."""

    def closed(business: Business, unearned: Floats) -> Business:
        left = np.where(unearned > 0, np.minimum(_ratio(unearned, business.premium_written), 1), 0)
        return business._replace(
            premium_next=unearned,
            premium_last=np.zeros_like(unearned),
            catastrophe=business.catastrophe * left,
            health_catastrophe=business.health_catastrophe * left,
        )

    return lines._replace(
        net=closed(lines.net, flows.unearned_premium),
        gross=closed(lines.gross, flows.gross_unearned_premium),
    )


def _running_off(flows: LiabilityFlows, factors: Floats, year_ends: Floats) -> LineExposures:
    """The same book 1, 2... years later, on one more axis, when only reserves are left."""
    nothing = np.zeros((flows.claims_run_off.shape[0], 1, 1, 1))
    empty = Business(*[nothing] * len(Business._fields))

    def reserves(claims: Floats, cover: Floats) -> Business:
        discounted = (claims + cover)[..., :0:-1] * factors[..., :0:-1]
        left = np.cumsum(discounted, axis=-1)[..., ::-1] / year_ends[..., :-1]
        return empty._replace(claims_best_estimate=left)

    net = reserves(flows.claims_run_off, flows.unearned_run_off)
    gross = reserves(flows.gross_claims_run_off, flows.gross_unearned_run_off)
    return LineExposures(net, gross, nothing, nothing, nothing)


def _reference_scr(
    rules: Rules, solvency: Solvency, terms: LineTerms, lines: LineExposures
) -> Floats:
    """Art. 38: underwriting, default and operational risk; no market risk and no tax relief."""
    risks = underwriting(rules, solvency, terms, lines)
    charges = replace(risks.charges, interest_up=0.0, interest_down=0.0)
    return aggregate(rules, charges, operational=risks.operational).scr
