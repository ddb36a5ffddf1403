"""The lines' assumptions as arrays, worked out once for each set of liabilities."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.claims.line import Line
from alm_engine.claims.section import Liabilities
from alm_engine.claims.severity import layer_mean


class LineArrays:
    """Arrays are (line, 1, 1) unless marked, to broadcast over (line, scenario, year)."""

    def __init__(self, liabilities: Liabilities, years: int, inflation: float) -> None:
        """`inflation` is the expected CPI rate."""
        lines = liabilities.lines
        # (line, 1, year) as planned; none in year 0 of a new book.
        self.policies = np.array([_planned_policies(line, years) for line in lines])[:, None]
        # In the year before year 0.
        self.earlier_policies = _column(line.policies * (line.past_years > 1) for line in lines)
        # Next year's frequency over this year's, then (line, 1, year) over that of year 0.
        self.next_trend = _column(1 + line.frequency_trend for line in lines)
        self.trend = self.next_trend ** np.arange(years + 1)
        # Of a policy, at opening prices.
        self.cost = _column(line.frequency * line.severity.expected_cost for line in lines)
        self.premium = self.cost * _column(1 + line.loading for line in lines)
        self.indexed = _column(line.indexation == "claims_inflation" for line in lines)
        self.unearned_share = _column(line.unearned_share for line in lines)
        self.deferred_share = _column(map(_deferred_share, lines))
        self.expense_ratio = _column(line.expense_ratio for line in lines)
        self.handling = _column(line.claims_handling for line in lines)
        self.prudence = _column(line.prudence for line in lines)
        self.beta = _column(line.inflation.beta for line in lines)
        self.excess_inflation = _column(line.inflation.excess for line in lines)

        self.retention = _column(line.reinsurance.retention for line in lines)
        self.past_retention = _column(line.reinsurance.past_retention for line in lines)
        self.commission = _column(line.reinsurance.commission for line in lines)
        self.excess_share = _column(map(excess_share, lines))
        self.excess_loading = _column(line.reinsurance.excess_loading for line in lines)
        # The excess of loss is taken to have covered past claims too, at its expected share.
        self.past_ceded_share = 1 - self.past_retention * (1 - self.excess_share)

        drift = [line.inflation.expected(inflation) for line in lines]
        booked = [line.inflation.expected(liabilities.booked_inflation) for line in lines]
        patterns = [_shares(line.pattern) for line in lines]
        schedules = _padded([*patterns, *map(_opening_unpaid, lines, booked)])[:, None]
        # (line, 1, lag): shares, gross amounts at opening prices, and prices lag + ½ years ahead.
        self.pattern, self.opening_unpaid = np.split(schedules, 2)
        mid_years = np.arange(schedules.shape[-1]) + 0.5
        self.inflator = (1 + _column(drift)) ** mid_years
        # What is unpaid, inflated as the opening accounts assume, and what was paid in year 0.
        as_booked = self.opening_unpaid * (1 + _column(booked)) ** mid_years
        self.opening_booked = as_booked.sum(-1, keepdims=True)
        self.opening_paid = _column(_past_payments(line)[0] for line in lines)
        claims, premiums = zip(*map(_renewals, lines, drift), strict=True)
        self.renewal_claims, self.renewal_premiums = _column(claims), _column(premiums)


line_terms = lru_cache(maxsize=64)(LineArrays)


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
    """Of a policy's claims, falling in the year after it is written."""
    return line.unearned_share if line.claims_basis == "earned" else 0.0


def _planned_policies(line: Line, years: int) -> Floats:
    rates = (-line.lapse_rate,) if line.book == "run_off" else line.growth
    growth = np.take(rates, np.arange(years), mode="clip")
    later = (1 + line.volume_change) * np.cumprod(1 + growth)
    return line.policies * np.append(line.past_years > 0, later)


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
    """Claims and premiums of a policy's guaranteed renewals, as multiples of this year's."""
    ahead = np.arange(1, line.guarantee_years + 1)
    staying, prices = (1 - line.lapse_rate) ** ahead, (1 + drift) ** (ahead - 1)
    claims = staying * prices * (1 + line.frequency_trend) ** ahead
    premiums = staying * (prices if line.indexation == "claims_inflation" else 1)
    return float(claims.sum()), float(premiums.sum())
