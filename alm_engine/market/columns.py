"""A scenario set as named series: the layout of scenario files."""

import re
from collections.abc import Iterable

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.market.scenarios import RATINGS, ScenarioSet

INDICES = ("cash", "cpi", "equity", "property")
SPREADS = tuple(f"spread_{rating.lower()}" for rating in RATINGS)
CREDIT_INDICES = tuple(f"credit_{rating.lower()}" for rating in RATINGS)
NOMINAL, REAL = "rate", "real_rate"


def curve_column(curve: str, maturity: float) -> str:
    return f"{curve}_{maturity:.10g}"


def curve_points(columns: Iterable[str], curve: str) -> dict[float, str]:
    """The columns of one curve, by rising maturity."""
    found = (re.fullmatch(rf"{curve}_(\d+(?:\.\d+)?)", name) for name in columns)
    return dict(sorted((float(name[1]), name[0]) for name in found if name and float(name[1])))


def series(paths: ScenarioSet, maturity_steps: Iterable[int]) -> dict[str, Floats]:
    """(scenario, date) arrays by column name. Rates are annually compounded."""
    named = {name: getattr(paths, name) for name in INDICES}
    terms = {steps: steps / paths.grid.steps_per_year for steps in maturity_steps}
    for curve, prices in ((NOMINAL, paths.discount), (REAL, paths.real_discount)):
        for steps, years in terms.items():
            named[curve_column(curve, years)] = np.expm1(-np.log(prices[:, :, steps]) / years)
    for names, values in ((SPREADS, paths.spread), (CREDIT_INDICES, paths.credit)):
        named |= {name: values[:, :, rating] for rating, name in enumerate(names)}
    return named
