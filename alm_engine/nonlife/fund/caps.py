"""A rolling programme of caps on the six-month rate, valued by Bachelier's formula."""

import numpy as np
from scipy.special import ndtr

from alm_engine.arrays import Floats, Ints
from alm_engine.nonlife.fund.inputs import STEPS_PER_YEAR, CapFlows
from alm_engine.nonlife.section import Caps

ACCRUAL = 1 / STEPS_PER_YEAR


def caplets_left(caps: Caps, dates: Ints) -> Ints:
    """In the cap held at each date, just after any renewal."""
    term = caps.term * STEPS_PER_YEAR
    return term - dates % term


def cap_value(caps: Caps, discount: Floats, caplets: Ints) -> Floats:
    """(scenario, date) value of that many caplets, the first fixing at once.

    `discount` is (scenario, date, half-yearly maturity) and `caplets` is (date,).
    """
    if not caps.notional:
        return np.zeros(discount.shape[:2])
    term = caps.term * STEPS_PER_YEAR
    paid = discount[..., 1 : term + 1]
    excess = (discount[..., :term] / paid - 1) / ACCRUAL - caps.strike
    spread = np.maximum(caps.volatility * np.sqrt(np.arange(term) * ACCRUAL), 1e-15)
    ratio = excess / spread
    expected = excess * ndtr(ratio) + spread * np.exp(-(ratio**2) / 2) / np.sqrt(2 * np.pi)
    running = np.arange(term) < caplets[:, None]
    return caps.notional * ACCRUAL * (paid * expected * running).sum(axis=-1)


def cap_flows(caps: Caps, discount: Floats) -> CapFlows:
    """Each premium is written off in equal parts over the cap's term."""
    term = caps.term * STEPS_PER_YEAR
    dates = np.arange(discount.shape[1])
    left = caplets_left(caps, dates)
    cost = cap_value(caps, discount, left)[:, dates - dates % term]
    rate = (1 / discount[:, :-1, 1] - 1) / ACCRUAL
    return CapFlows(
        premium=cost * (left == term),
        payoff=caps.notional * ACCRUAL * np.maximum(rate - caps.strike, 0),
        closing_value=cap_value(caps, discount[:, 1:], left[:-1] - 1),
        amortisation=cost[:, :-1] / term,
        closing_book=(cost * (left - 1) / term)[:, :-1],
    )
