"""Market moves that strike the assets already held.

A study states market values through unrealised gains, so changing the curve alone would move the
liabilities and leave the assets untouched. Here book values stay and market values move.
"""

from typing import Any

from alm_engine.assets.holding import DIVERSIFIED_EQUITY, PRIVATE_EQUITY_LEVERAGE
from alm_engine.life.section import Life

REVALUED_KEYS = ("company.unrealised_gains", "company.held", "company.bonds")
LIFE_EQUITY_KEYS = ("life.assets.holdings", "life.savings")
# How far each of the life fund's holdings follows listed shares, as in its projection.
_EQUITY_EXPOSURE = {
    "equity": 1.0,
    "diversified": DIVERSIFIED_EQUITY,
    "private_equity": PRIVATE_EQUITY_LEVERAGE,
}


def life_at_share_prices(life: Life, start: float, end: float) -> dict[str, Any]:
    """The changes to the life funds when the move in share prices goes from `start` to `end`."""

    def factor(exposure: float) -> float:
        return (1 + exposure * end) / (1 + exposure * start)

    holdings = [
        dict(line)
        | {"market_value": line.market_value * factor(_EQUITY_EXPOSURE.get(line.kind, 0))}
        for line in life.assets.holdings
    ]
    units = factor(life.assets.units.equity)
    # The floor is stated as a share of the units, but guarantees an amount.
    savings = [
        dict(point) | {"unit_linked": point.unit_linked * units, "floor": point.floor / units}
        if point.unit_linked
        else point
        for point in life.savings
    ]
    return dict(zip(LIFE_EQUITY_KEYS, (holdings, savings), strict=True))
