"""The policies' terms and the management rules, as tables for the kernel."""

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.life.decrements import column, death_rates, scaled
from alm_engine.life.projection.layout import POINT_TERMS, POINT_YEAR, RULES
from alm_engine.life.projection.records import Records
from alm_engine.life.section import Life

# Of the financial result (A132-11).
LEGAL_SHARE = 0.85


def rules_of(life: Life, tax_rate: float) -> Records:
    product, policy, assets = life.product, life.policy, life.assets
    named = dict(product) | dict(life.behaviour) | dict(policy)
    named |= zip(("alpha", "beta", "gamma", "delta"), life.behaviour.gaps, strict=True)
    named |= zip(("low_band", "high_band"), policy.gain_bands, strict=True)
    named |= zip(("low_realised", "high_realised"), policy.gains_realised, strict=True)
    named |= {
        "legal_share": LEGAL_SHARE * policy.legal_minimum,
        "floor_on_exit": product.floor == "all_exits",
        "rebalancing": assets.rebalancing,
        "impairment_threshold": assets.impairment_threshold,
        "tax_rate": tax_rate,
        "largest_lapse_fall": 1.0,
        "shock_inflation": 0.0,
        "trade_at_once": 0.0,
        "retained": 0.0,
    }
    return np.array([tuple(named[name] for name in RULES.names or ())], RULES)


def point_terms(life: Life) -> Records:
    """A point's policies, and so its expenses, are split between the funds as its money is."""
    points = life.savings
    terms = np.ones(len(points), POINT_TERMS)
    for name in ("premium_loading", "euro_loading", "unit_loading"):
        terms[name] = column(points, name)
    premium = column(points, "premium") * (column(points, "premium_years") > 0)
    terms["unit_premium"] = premium * column(points, "premium_unit_share")
    terms["euro_premium"] = premium - terms["unit_premium"]
    euro = column(points, "euro") + terms["euro_premium"]
    units = column(points, "unit_linked") + terms["unit_premium"]
    per_euro = column(points, "policies") / np.maximum(euro + units, 1e-6)
    terms["euro_policies"], terms["unit_policies"] = euro * per_euro, units * per_euro
    return terms


def saver_deaths(life: Life, valuation_year: int) -> Floats:
    """(year, point)"""
    points, mortality = life.savings, life.mortality
    tables, sexes = (mortality.men, mortality.women), [point.sex for point in points]
    rates = death_rates(tables, column(points, "age"), sexes, valuation_year)
    return scaled(rates[: life.horizon], mortality.factor)


def point_years(life: Life, valuation_year: int) -> Records:
    """Every policy still in force matures at the horizon."""
    points, product = life.savings, life.product
    year = np.arange(life.horizon)[:, None]
    table = np.zeros((life.horizon, len(points)), POINT_YEAR)
    table["euro_death"] = table["unit_death"] = saver_deaths(life, valuation_year)
    surrenders = np.array(life.behaviour.surrenders)
    seniority = column(points, "seniority").astype(int) + year
    table["lapse"] = surrenders[np.minimum(seniority, len(surrenders) - 1)]
    promised = column(points, "guaranteed_rate")
    lasting = np.where(year < column(points, "guarantee_years"), promised, np.minimum(promised, 0))
    table["guaranteed_rate"] = lasting + product.extra_guarantee
    table["pays_premium"] = year < column(points, "premium_years")
    young_enough = column(points, "age") + year < product.floor_end_age
    table["covered"] = young_enough & (product.floor != "none")
    table["matures"] = year + 1 >= np.minimum(column(points, "term"), life.horizon)
    return table
