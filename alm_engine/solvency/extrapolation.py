"""The risk-free curve past its liquid part, by the method of 2027."""

import numpy as np

from alm_engine.market.curve import HIGHEST_RATE, LOWEST_RATE, Curve
from alm_engine.solvency.interest import extrapolated_rates
from alm_engine.solvency.rules import Rules
from alm_engine.solvency.section import Solvency

YEARS = np.arange(1.0, 151)


def regulatory_curve(rules: Rules, solvency: Solvency, curve: Curve) -> Curve:
    """The curve to value on: a published Smith-Wilson curve is extrapolated anew under 2027 rules.

    Any other curve is taken as the user gave it. A what-if shift stays on top of the result.
    """
    tail = rules.interest.tail
    if tail is None or not curve.alpha or curve.last_liquid_point != tail.liquid[0]:
        return curve
    basic = curve.basic().unshifted()
    liquid = basic.spot(tail.knots)
    if solvency.long_market_rates:
        liquid[2:] = solvency.long_market_rates
    ultimate = curve.ultimate_forward_rate or tail.ultimate_forward_rate
    tail = tail.model_copy(update={"ultimate_forward_rate": ultimate})
    near = YEARS[: int(tail.liquid[0])]

    def whole(liquid_part: Curve, adjustment: float) -> tuple[float, ...]:
        far = extrapolated_rates(tail, liquid, YEARS[near.size :], adjustment)
        rates = np.concatenate([liquid_part.spot(near), far])
        return tuple(np.clip(rates, LOWEST_RATE, HIGHEST_RATE).tolist())

    adjustment = curve.volatility_adjustment
    changes = {
        "name": f"{curve.name}, extrapolated as from 2027",
        "maturities": tuple(YEARS.tolist()),
        "rates": whole(curve.unshifted(), adjustment),
        "basic_rates": whole(basic, 0.0) if adjustment else (),
        "alpha": 0.0,
        "convergence": 0.0,
    }
    return curve.model_copy(update=changes)
