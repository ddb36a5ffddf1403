"""The lines' assumptions as arrays, worked out once for each set of liabilities."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.claims.line import Line
from alm_engine.claims.section import Liabilities
from alm_engine.claims.severity import layer_mean


class LineArrays(NamedTuple):
    """Arrays are (line, 1, 1) unless marked, to broadcast over (line, scenario, year)."""

    policies: Floats  # (line, 1, year) as planned; none in year 0 of a new book
    earlier_policies: Floats  # in the year before year 0
    trend: Floats  # (line, 1, year) frequency over that of year 0
    next_trend: Floats  # next year's frequency over this year's
    cost: Floats  # expected claims of a policy at opening prices
    premium: Floats  # of a policy
    indexed: Floats  # 1 where premiums follow claims inflation
    unearned_share: Floats
    deferred_share: Floats  # of a policy's claims, falling in the year after it is written
    expense_ratio: Floats
    handling: Floats
    prudence: Floats
    retention: Floats
    past_retention: Floats
    commission: Floats
    excess_share: Floats  # of the expected claims, paid by the excess of loss
    excess_loading: Floats
    beta: Floats
    excess_inflation: Floats
    pattern: Floats  # (line, 1, lag)
    opening_unpaid: Floats  # (line, 1, lag) gross, at opening prices
    opening_booked: Floats  # their sum, inflated as the opening accounts assume
    opening_paid: Floats  # gross, in year 0
    inflator: Floats  # (line, 1, lag) expected prices lag + ½ years ahead
    # Over the guaranteed renewals of one policy, as multiples of this year's amounts.
    renewal_claims: Floats
    renewal_premiums: Floats


@lru_cache(maxsize=64)
def line_terms(liabilities: Liabilities, years: int, inflation: float) -> LineArrays:
    """`inflation` is the expected CPI rate."""
    lines = liabilities.lines
    drift = [line.inflation.expected(inflation) for line in lines]
    booked = [line.inflation.expected(liabilities.booked_inflation) for line in lines]
    schedules = _padded(
        [_shares(line.pattern) for line in lines]
        + [_opening_unpaid(line, rate) for line, rate in zip(lines, booked, strict=True)]
    )
    opening_unpaid, mid_years = schedules[len(lines) :, None], np.arange(schedules.shape[1]) + 0.5
    renewals = [_renewals(line, rate) for line, rate in zip(lines, drift, strict=True)]
    return LineArrays(
        policies=np.array([_planned_policies(line, years) for line in lines])[:, None],
        earlier_policies=_column(line.policies * (line.past_years > 1) for line in lines),
        trend=_column(1 + line.frequency_trend for line in lines) ** np.arange(years + 1),
        next_trend=_column(1 + line.frequency_trend for line in lines),
        cost=_column(line.frequency * line.severity.expected_cost for line in lines),
        premium=_column(
            line.frequency * line.severity.expected_cost * (1 + line.loading) for line in lines
        ),
        indexed=_column(line.indexation == "claims_inflation" for line in lines),
        unearned_share=_column(line.unearned_share for line in lines),
        deferred_share=_column(_deferred_share(line) for line in lines),
        expense_ratio=_column(line.expense_ratio for line in lines),
        handling=_column(line.claims_handling for line in lines),
        prudence=_column(line.prudence for line in lines),
        retention=_column(line.reinsurance.retention for line in lines),
        past_retention=_column(line.reinsurance.past_retention for line in lines),
        commission=_column(line.reinsurance.commission for line in lines),
        excess_share=_column(excess_share(line) for line in lines),
        excess_loading=_column(line.reinsurance.excess_loading for line in lines),
        beta=_column(line.inflation.beta for line in lines),
        excess_inflation=_column(line.inflation.excess for line in lines),
        pattern=schedules[: len(lines), None],
        opening_unpaid=opening_unpaid,
        opening_booked=(opening_unpaid * (1 + _column(booked)) ** mid_years).sum(-1, keepdims=True),
        opening_paid=_column(_past_payments(line)[0] for line in lines),
        inflator=(1 + _column(drift)) ** mid_years,
        renewal_claims=_column(claims for claims, _ in renewals),
        renewal_premiums=_column(premiums for _, premiums in renewals),
    )


def excess_share(line: Line) -> float:
    """The share of a line's expected claims that its excess of loss pays."""
    cover = line.reinsurance
    recovered = layer_mean(line.severity, cover.excess_priority, cover.excess_limit)
    return min(recovered / max(line.severity.expected_cost, 1e-300), 1.0)


def _column(values: Iterable[float]) -> Floats:
    return np.fromiter(values, float)[:, None, None]


def _padded(rows: Sequence[Floats]) -> Floats:
    table = np.zeros((len(rows), max(map(len, rows))))
    for target, row in zip(table, rows, strict=True):
        target[: len(row)] = row
    return table


def _shares(schedule: Sequence[float] | Floats) -> Floats:
    return np.asarray(schedule) / np.sum(schedule)


def _deferred_share(line: Line) -> float:
    return line.unearned_share if line.claims_basis == "earned" else 0.0


def _planned_policies(line: Line, years: int) -> Floats:
    rates = (-line.lapse_rate,) if line.book == "run_off" else line.growth
    growth = np.take(rates, np.arange(years), mode="clip")
    return line.policies * np.concatenate(
        [[line.past_years > 0], (1 + line.volume_change) * np.cumprod(1 + growth)]
    )


def _past_payments(line: Line) -> Floats:
    """Payments in years 0, 1... on the claims of the past years of business, at opening prices."""
    pattern = _shares(line.pattern)
    payments = np.zeros(len(pattern) + 1)
    for age in range(min(line.past_years, len(pattern))):
        # The book's first year had no cover left over from the year before.
        exposure = 1 - _deferred_share(line) * (age == line.past_years - 1)
        payments[: len(pattern) - age] += exposure * pattern[age:]
    return payments * line.expected_claims * line.past_claims


def _opening_unpaid(line: Line, drift: float) -> Floats:
    """Payments in years 1, 2... on past claims, at opening prices; `drift` is the booked rate."""

    def prices(payments: Floats) -> Floats:
        return (1 + drift) ** (np.arange(len(payments)) + 0.5)

    from_history = _past_payments(line)[1:]
    if not line.reserve_run_off and not line.opening_reserves:
        return from_history
    amount = line.opening_reserves or from_history @ prices(from_history)
    if line.reserve_run_off:
        run_off = _shares(line.reserve_run_off)
    else:
        # A mature book's, which recoveries can leave with nothing to pay: then all falls in year 1.
        mature = np.maximum(1 - np.cumsum(_shares(line.pattern)), 0)
        run_off = _shares(mature * prices(mature)) if mature.sum() > 1e-9 else np.ones(1)
    # An actuary's reserves already allow for some inflation, which must not count twice.
    return amount * run_off / prices(run_off)


def _renewals(line: Line, drift: float) -> tuple[float, float]:
    ahead = np.arange(1, line.guarantee_years + 1)
    staying, prices = (1 - line.lapse_rate) ** ahead, (1 + drift) ** (ahead - 1)
    claims = staying * prices * (1 + line.frequency_trend) ** ahead
    premiums = staying * (prices if line.indexation == "claims_inflation" else 1)
    return float(claims.sum()), float(premiums.sum())
