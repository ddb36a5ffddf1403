"""The life company's figures in one table of plain values."""

from typing import Any

import numpy as np

from alm_engine.api.life import embedded_value, life_capital
from alm_engine.compute import estimates
from alm_engine.life.basis import FUNDS, funds_of
from alm_engine.life.requirement import together
from alm_engine.life.run_off import HOLDERS, METHODS
from alm_engine.life.valuation import EURO, UNITS
from alm_engine.study.document import Study

_VALUES = (
    "pvfp",
    "deterministic_pvfp",
    "intrinsic_value",
    "time_value",
    "frictional_cost",
    "non_hedgeable_cost",
    "vif",
    "mcev",
    "pvscr",
    "rorc",
)


def life_summary(study: Study) -> dict[str, Any]:
    """Each fund is valued as if alone, so SCRs and risk margins add up to more than the total."""
    capital, values = life_capital(study), embedded_value(study)
    today, figures = capital.revaluation, {}
    for holder in HOLDERS:
        funds = funds_of(holder)
        requirement, losses = capital.requirement_of(funds), together(capital.losses, funds)
        rows = [(EURO, UNITS)[FUNDS.index(fund)] for fund in funds]
        best = estimates.mean(today.values[rows].sum(axis=0), today.groups)
        amounts = {
            "bel": best.value,
            "bel_error": best.error,
            "guaranteed_bel": best.value - losses.discretionary_benefits,
            "fdb": losses.discretionary_benefits,
            "market_scr": requirement.modules["market"],
            "life_scr": requirement.modules["life"],
            "net_market_scr": requirement.net_modules["market"],
            "net_life_scr": requirement.net_modules["life"],
            "bscr": requirement.bscr,
            "net_bscr": requirement.net_bscr,
            "operational": requirement.operational,
            "profit_sharing_adjustment": requirement.provisions_adjustment,
            "tax_adjustment": requirement.tax_adjustment,
            "scr": requirement.scr,
            "risk_margin": capital.run_off.risk_margin(holder),
        }
        amounts |= {name: getattr(values[holder], name) for name in _VALUES}
        figures[holder] = {name: float(amount) for name, amount in amounts.items()}
    leakage, future = capital.leakage, capital.run_off
    return {
        "rules": capital.rules,
        "funds": {fund: figures[fund] for fund in FUNDS},
        "total": figures["total"],
        "assets": capital.assets,
        "asset_scale": capital.scale,
        "own_funds": capital.own_funds,
        "deferred_tax": capital.deferred_tax,
        "coverage": capital.coverage,
        "scr_error": float(estimates.mean(capital.scr_samples, today.groups).error),
        "mcr": capital.mcr,
        "solvency_one_margin": capital.solvency_one_margin,
        "leakage": leakage.share,
        "leakage_error": leakage.error,
        "leakage_passed": leakage.passed,
        "max_balance_error": today.balance_error,
        "scr_run_off": np.asarray((1 - capital.tax_relief) * future.scr()).tolist(),
        "risk_margins": {method: future.risk_margin(method=method) for method in METHODS},
    }
