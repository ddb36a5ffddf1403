"""Small life companies for tests."""

from pathlib import Path

from alm_engine.api.inputs import life_basis
from alm_engine.assets.classes import built_in
from alm_engine.life.book import open_book
from alm_engine.market.curve import Curve
from alm_engine.study.document import Study

MUTUAL = Path(__file__).parents[1] / "study" / "mutual.toml"
CALM = {
    "market.rates.model": "hull_white",
    "market.rates.hull_white.volatility": 0.0,
}
NO_COSTS = {
    f"life.product.{name}": 0.0
    for name in (
        "premium_commission",
        "euro_commission",
        "unit_commission",
        "policy_expense",
        "provision_expense",
    )
}
NO_BEHAVIOUR = {"life.behaviour.surrenders": (0.0,)} | {
    f"life.behaviour.{name}": 0.0
    for name in (
        "euro_withdrawals",
        "unit_withdrawals",
        "switches_to_units",
        "switches_to_euro",
        "most_extra_lapses",
        "most_lapses_avoided",
    )
}
NO_RESERVES = {
    f"life.accounts.{name}": 0.0 for name in ("equity", "profit_reserve", "capitalisation_reserve")
}
ALL_CASH = {
    "life.assets.bonds": (),
    "life.assets.holdings": (),
    "life.assets.strategy": "keep",
}
INFRA_DEBT = {
    "asset_classes.infra_debt": {
        "label": "Infrastructure debt",
        "risk_premium": 0.012,
        "volatility": 0.04,
        "duration": 7.5,
        "treatment": "corporate",
        "income_yield": 0.04,
        "correlations": {"credit": -0.5},
    }
}
_BOND = {"nominal": 30e6, "book_value": 29e6, "market_value": 30e6, "maturity": 6, "coupon": 0.01}
# Every class is targeted, and covered bonds are held in each form.
EVERY_CLASS = INFRA_DEBT | {
    "life.assets.target": dict.fromkeys([*list(built_in())[1:], "infra_debt"], 0.04),
    "life.assets.bonds": [
        _BOND | {"nominal": 900e6, "book_value": 850e6},
        *(_BOND | {"asset_class": "covered", "kind": x} for x in ("fixed", "floating", "indexed")),
    ],
    "life.assets.holdings": [
        {"kind": kind, "market_value": 40e6, "book_value": 30e6}
        for kind in ("equity", "participations", "covered", "cash")
    ],
}


def small(*changes, base=None):
    """The demo company on few scenarios and years, with the given tables of changes."""
    values = {
        "simulation.scenarios": 128,
        "life.horizon": 20,
        "life.valuation.run_off_scenarios": 32,
    }
    for more in changes:
        values |= more
    return (base or Study()).with_values(values)


def flat(rate):
    return CALM | {"market.curve": Curve.flat(rate)}


def only(*savings, annuities=()):
    return {"life.savings": savings, "life.annuities": annuities, "life.accounts.equity": 0.0}


def book_of(study):
    return open_book(life_basis(study))
