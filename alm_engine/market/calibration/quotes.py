"""Tables of market quotes, and the least-squares fit that all of them use."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
from scipy.optimize import least_squares

from alm_engine.arrays import Floats
from alm_engine.errors import InputError
from alm_engine.market.calibration.likelihood import Estimated, Unknown
from alm_engine.market.calibration.model import Values
from alm_engine.section import Unit

Instrument = Literal["swaptions", "caps", "equity", "credit"]
# One array for each of the instrument's fields, with NaN for a blank.
Quotes = dict[str, Floats]
MAX_QUOTES = 400


class QuoteField(NamedTuple):
    key: str
    label: str
    unit: Unit
    low: float
    high: float
    optional: bool = False


_VOLATILITY = QuoteField("volatility", "Volatility", "%", 1e-4, 3.0)
_STRIKE = QuoteField("strike", "Strike", "%", -0.05, 0.3, optional=True)
FIELDS: dict[Instrument, tuple[QuoteField, ...]] = {
    "swaptions": (
        QuoteField("expiry", "Expiry", "years", 0.01, 50),
        QuoteField("tenor", "Tenor", "years", 1, 50),
        _VOLATILITY,
        _STRIKE,
    ),
    "caps": (QuoteField("maturity", "Maturity", "years", 1, 50), _VOLATILITY, _STRIKE),
    "equity": (
        QuoteField("maturity", "Maturity", "years", 0.01, 30),
        QuoteField("moneyness", "Strike over forward", "%", 0.2, 3, optional=True),
        _VOLATILITY,
    ),
    "credit": (
        QuoteField("maturity", "Maturity", "years", 0.1, 50),
        QuoteField("cds", "CDS premium", "bp", 0, 0.5, optional=True),
        QuoteField("bond", "Bond spread", "bp", -0.02, 0.5, optional=True),
    ),
}


@dataclass(frozen=True)
class QuoteFit:
    estimated: Estimated
    series: tuple[str, ...]  # the line of the chart that each quote belongs to
    maturities: Floats
    quoted: Floats
    fitted: Floats
    changes: dict[str, Any]  # for Study.with_values

    @property
    def error(self) -> float:
        """Root mean square, in the unit of the quotes."""
        return float(np.sqrt(np.mean((self.fitted - self.quoted) ** 2)))


def require_valid(instrument: Instrument, quotes: Quotes) -> None:
    count = len(quotes[FIELDS[instrument][0].key])
    if not 1 <= count <= MAX_QUOTES:
        raise InputError(f"A fit takes 1 to {MAX_QUOTES} quotes, not {count:,}.")
    for field in FIELDS[instrument]:
        values = quotes[field.key]
        wrong = ~((values >= field.low) & (values <= field.high))
        wrong &= ~(field.optional & np.isnan(values))
        if wrong.any():
            scale, unit = (1, " years") if field.unit == "years" else (100, "%")
            raise InputError(
                f"Quote {wrong.argmax() + 1}: '{field.label}' must be between "
                f"{field.low * scale:g}{unit} and {field.high * scale:g}{unit}."
            )


def closest(
    in_model: Callable[[Values], Floats],
    quoted: Floats,
    unknowns: Sequence[Unknown],
    starts: Sequence[Sequence[float]],
) -> Estimated:
    """Least squares within bounds. Errors take the gaps left as independent noise on the quotes."""
    keys = [item.key for item in unknowns]
    low, high = np.array([(item.low, item.high) for item in unknowns]).T

    def gaps(values: Floats) -> Floats:
        return 1e4 * (in_model(dict(zip(keys, values.tolist(), strict=True))) - quoted)

    fits = [
        least_squares(gaps, start, bounds=(low, high), x_scale="jac", max_nfev=100)
        for start in np.clip(starts, low, high)
    ]
    best = min(fits, key=lambda found: found.cost)
    margin = 1e-5 * (high - low)
    free = (best.x > low + margin) & (best.x < high - margin)
    errors, spare = np.full(len(keys), np.nan), len(best.fun) - free.sum()
    slopes = best.jac[:, free]
    if spare > 0 and free.any() and np.linalg.matrix_rank(slopes) == free.sum():
        noise = np.sqrt(2 * best.cost / spare)
        errors[free] = np.linalg.norm(np.linalg.pinv(slopes), axis=1) * noise
    return Estimated(tuple(map(Unknown.found, unknowns, best.x, errors, free)))
