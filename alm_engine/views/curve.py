"""A zero-coupon curve, and how near a model's own curve comes to it."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from alm_engine.market.curve import Curve
from alm_engine.market.rates.section import RATE_MODEL_LABELS
from alm_engine.units import basis_points, percent
from alm_engine.views import charts
from alm_engine.views.view import Chart, Table, View, headline, numbers

if TYPE_CHECKING:
    from alm_engine.market.curve_fit import CurveFit

_YEARS = np.array([1, 2, 3, 4, 5, 7, 10, 15, 20, 25, 30, 40, 50, 60, 100, 150])


def curve_view(curve: Curve, others: Mapping[str, Curve], cautions: Sequence[str]) -> View:
    """`others` are drawn beside it, by name."""
    shifted = f", shifted by {basis_points(curve.shift)}" if curve.shift else ""
    rates = [
        headline(f"spot_{n}", f"{n}-year rate", curve.spot(n), "%", decimals=2) for n in (1, 10, 30)
    ]
    columns = {
        "Years": numbers(_YEARS, ""),
        "Spot": numbers(curve.spot(_YEARS), "%", decimals=3),
        "One-year forward": numbers(curve.forward(_YEARS - 1, _YEARS), "%", decimals=3),
        "Discount factor": numbers(curve.discount(_YEARS), "", decimals=5),
    }
    return View(
        f"The opening curve is {curve.name or 'unnamed'}{shifted}, with a 10-year rate of "
        f"{percent(float(curve.spot(10)), 2)}.",
        [*rates, headline("va", "Volatility adjustment", curve.volatility_adjustment, "bp")],
        [Chart("opening-curve", lambda: charts.scenarios.curve_chart(curve, others), 290)],
        [Table.of_columns("Rates by maturity", columns, key="rates", folded=True)],
        cautions=cautions,
    )


def curve_fit_sentence(fit: "CurveFit", model: str = "nelson_siegel") -> str:
    gap = basis_points(fit.error)
    if model != "nelson_siegel":
        return (
            f"{RATE_MODEL_LABELS[model]} makes its own opening curve. At best it is typically "
            f"{gap} from the study's liquid rates."
        )
    found = fit.parameters
    factors = [f"{key} {percent(found[key], 2)}" for key in ("level", "slope", "curvature")]
    return (
        f"Nelson-Siegel: {', '.join(factors)}, decay {found['decay']:.2f}. It is "
        f"typically {gap} from the liquid rates, and ignores the ultimate forward rate."
    )
