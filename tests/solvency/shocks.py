"""Shocked rates at any maturities, in the form in which EIOPA and the peer state them."""

import numpy as np

from alm_engine.solvency.interest import extrapolated_rates, shocked_discount


def shocked_rates(rules, rates, maturities):
    """Up and down by the table alone: each rate is a curve of one step, with no tail."""
    table = rules.model_copy(update={"interest": rules.interest.model_copy(update={"tail": None})})

    def shocked(rate, years):
        curves = shocked_discount(table, np.array([1, (1 + rate) ** -years]), 1 / years)
        return tuple(curve[1] ** (-1 / years) - 1 for curve in curves)

    return np.vectorize(shocked)(rates, maturities)


def shocked_tail(rules, liquid_rates, maturities):
    """The 2027 rates past the first smoothing point, from shocked market rates, as EIOPA does."""
    tail = rules.interest.tail
    shocked = shocked_rates(rules, liquid_rates, [tail.last_liquid_before, *tail.liquid])
    ultimate = tail.ultimate_forward_rate + tail.ultimate_shift * np.array([1, -1])
    return [
        extrapolated_rates(
            tail.model_copy(update={"ultimate_forward_rate": limit}), rates, maturities
        )
        for rates, limit in zip(shocked, ultimate, strict=True)
    ]
