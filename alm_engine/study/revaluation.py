"""Market moves that strike the assets already held.

A study states market values through unrealised gains, so changing the curve alone would move the
liabilities and leave the assets untouched. Here book values stay and market values move.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.assets.bond import Bond
from alm_engine.assets.holding import DIVERSIFIED_EQUITY, PRIVATE_EQUITY_LEVERAGE
from alm_engine.assets.ladder import RUNGS_PER_YEAR, cash_flows, even_ladder, nearest_rung
from alm_engine.assets.opening import held_weights, lines_of
from alm_engine.assets.section import ASSET_CLASSES, CREDIT_RATINGS, MAX_MATURITY, Company
from alm_engine.life.section import Life
from alm_engine.market.generator import central
from alm_engine.market.scenarios import Grid
from alm_engine.market.section import Market

REVALUED_KEYS = ("company.unrealised_gains", "company.held", "company.bonds")
LIFE_EQUITY_KEYS = ("life.assets.holdings", "life.savings")
# How far each of the life fund's holdings follows listed shares, as in its projection.
_EQUITY_EXPOSURE = {
    "equity": 1.0,
    "diversified": DIVERSIFIED_EQUITY,
    "private_equity": PRIVATE_EQUITY_LEVERAGE,
}
_TODAY = Grid(1, RUNGS_PER_YEAR, MAX_MATURITY)


def repriced(company: Company, factors: Mapping[str, float]) -> dict[str, Any]:
    """The changes that multiply the market value of some classes.

    The target weights stay, so the company trades back to them on the first day.
    """
    moved = held_weights(company) * [factors.get(name, 1.0) for name in ASSET_CLASSES]
    gains = dict(company.unrealised_gains)
    for name, share in zip(ASSET_CLASSES, moved, strict=True):
        if name in factors and share and not lines_of(company, name):
            gains[name] = round((1 + gains[name]) * factors[name] - 1, 12)
    changes: dict[str, Any] = {"company.unrealised_gains": gains}
    shares = np.round(moved / moved.sum(), 12)
    if not np.allclose(shares, held_weights(company), rtol=0, atol=1e-11):
        changes["company.held"] = dict(zip(ASSET_CLASSES, shares.tolist(), strict=True))
    return changes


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


def on_other_curves(
    company: Company, before: Market, after: Market, reference: Market
) -> dict[str, Any]:
    """The changes that reprice the bonds when the nominal or the real curve moves.

    Without bond lines, the cash flows are those of the even ladder under `reference`, so that
    two moves in a row come to the same as their sum.
    """
    old, new, base = (_curves(market) for market in (before, after, reference))
    flows = even_ladder(company.bond_duration) / base[0]
    linker, credit = nearest_rung(company.linker_duration), nearest_rung(after.credit.maturity)
    factors = {
        "bonds": (flows @ new[0]) / (flows @ old[0]),
        "linkers": new[1, linker] / old[1, linker],
        **dict.fromkeys(CREDIT_RATINGS, new[0, credit] / old[0, credit]),
    }
    bonds = tuple(_moved(bond, old, new) for bond in company.bonds)
    later = company.model_copy(update={"bonds": bonds})
    for name in ASSET_CLASSES:
        if lines := lines_of(company, name):
            factors[name] = _worth(lines_of(later, name)) / _worth(lines)
    return repriced(company, {k: float(v) for k, v in factors.items()}) | {"company.bonds": bonds}


def _curves(market: Market) -> Floats:
    """Today's nominal and real discount factors, (2, rung)."""
    today = central(market, _TODAY)
    return np.array([today.discount[0, 0], today.real_discount[0, 0]])


def _moved(bond: Bond, old: Floats, new: Floats) -> Bond:
    flows, curve = cash_flows(bond), int(bond.kind == "indexed")
    factor = (flows @ new[curve]) / (flows @ old[curve]) if flows.any() else 1.0
    return bond.model_copy(update={"market_value": bond.market_value * float(factor)})


def _worth(bonds: list[Bond]) -> float:
    return sum(bond.market_value for bond in bonds)
