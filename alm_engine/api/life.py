"""The life company's value, capital and projections."""

from typing import Any

import numpy as np

from alm_engine.api.inputs import life_basis
from alm_engine.arrays import Floats
from alm_engine.compute import estimates
from alm_engine.errors import InputError
from alm_engine.life.basis import FUNDS, funds_of
from alm_engine.life.book import LifeOpening, opening_of
from alm_engine.life.capital import LifeCapital, capital_of
from alm_engine.life.embedded_value import (
    EmbeddedValue,
    NewBusiness,
    embedded_value_of,
    new_business_of,
)
from alm_engine.life.frontier import LifeFrontier, frontier_of
from alm_engine.life.hedge import MAX_PATHS, HedgeCost, death_floor, simulate_hedge
from alm_engine.life.one_year import OneYear, one_year_of
from alm_engine.life.orsa import Orsa, orsa_of
from alm_engine.life.outlook import Comparison, Range, comparison_of, outlook_of, range_of
from alm_engine.life.requirement import together
from alm_engine.life.run_off import HOLDERS, METHODS
from alm_engine.life.section import MAX_ALLOCATIONS
from alm_engine.life.sensitivities import Sensitivity, sensitivity_of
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


def life_opening(study: Study) -> LifeOpening:
    return opening_of(life_basis(study))


def life_capital(study: Study) -> LifeCapital:
    return capital_of(life_basis(study))


def embedded_value(study: Study) -> dict[str, EmbeddedValue]:
    """By fund, and for "total"."""
    return embedded_value_of(life_basis(study))


def new_business(study: Study) -> NewBusiness:
    return new_business_of(life_basis(study))


def life_frontier(study: Study) -> LifeFrontier:
    return frontier_of(life_basis(study), study.life.allocations, study.life.outlook.years)


def hedge_cost(study: Study) -> HedgeCost:
    """Of today's floors on today's units, whether or not the product has one."""
    basis, settings = life_basis(study), study.life.hedge
    puts, accounts = death_floor(basis.life, basis.valuation_year, settings.years)
    return simulate_hedge(puts, accounts, settings, basis.at_most(MAX_PATHS).simulation)


def one_year_scr(study: Study) -> OneYear:
    return one_year_of(life_basis(study), study.life.nested.outer, study.life.nested.inner)


def life_orsa(study: Study) -> Orsa:
    years = min(study.life.nested.orsa_years, study.life.horizon - 1)
    return orsa_of(life_basis(study), years, study.life.nested.orsa_paths)


def outlook(study: Study) -> Comparison:
    """Of the study's own allocation: one case."""
    return outlook_of(life_basis(study), study.life.outlook)


def compare_allocations(study: Study, weights: Floats) -> Comparison:
    """`weights` (allocation, class) are targets on the axis of `study.asset_classes`, reached at
    once unless the study moves gradually."""
    weights, count = np.atleast_2d(np.asarray(weights, float)), len(study.asset_classes)
    if weights.shape[1:] != (count,) or not 1 <= len(weights) <= MAX_ALLOCATIONS:
        raise InputError(
            f"The life projection takes 1 to {MAX_ALLOCATIONS:,} allocations of "
            f"{count} classes, not an array of shape {weights.shape}."
        )
    if not (np.all(weights >= -1e-7) and np.allclose(weights.sum(axis=1), 1, rtol=0, atol=1e-6)):
        raise InputError("The life fund takes no short position, and weights must add up to 100%.")
    return comparison_of(life_basis(study), study.life.outlook, np.maximum(weights, 0.0))


def simulated_range(study: Study) -> Range:
    return range_of(life_basis(study), study.life.outlook.years)


def sensitivity(study: Study, driver: str) -> Sensitivity:
    return sensitivity_of(life_basis(study), driver)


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
