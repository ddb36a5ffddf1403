"""The policies' terms and the management rules, as tables for the kernel."""

import numpy as np

from alm_engine.life.decrements import column, death_rates, scaled
from alm_engine.life.projection.records import Records, table_of
from alm_engine.life.section import Life

# Of the financial result (A132-11).
LEGAL_SHARE = 0.85


def rules_of(life: Life, tax_rate: float) -> Records:
    """Every number of the product, the behaviour and the crediting policy, under its own name."""
    product, policy, assets = life.product, life.policy, life.assets
    named = dict(product) | dict(life.behaviour) | dict(policy)
    named |= zip(("alpha", "beta", "gamma", "delta"), life.behaviour.gaps, strict=True)
    named |= zip(("low_band", "high_band"), policy.gain_bands, strict=True)
    named |= zip(("low_realised", "high_realised"), policy.gains_realised, strict=True)
    return table_of(
        **{name: value for name, value in named.items() if isinstance(value, int | float)},
        legal_share=LEGAL_SHARE * policy.legal_minimum,
        floor_on_exit=product.floor == "all_exits",
        rebalancing=assets.rebalancing,
        impairment_threshold=assets.impairment_threshold,
        tax_rate=tax_rate,
        largest_lapse_fall=1.0,
        shock_inflation=0.0,
        trade_at_once=0.0,  # 1 rebalances in a run of no years
        retained=0.0,  # 1 keeps each year's result in equity; 0 settles it with the shareholders
    ).reshape(1)


def point_terms(life: Life) -> Records:
    """A point's policies, and so its expenses, are split between the funds as its money is."""
    points, loadings = life.savings, ("premium_loading", "euro_loading", "unit_loading")
    premium = column(points, "premium") * (column(points, "premium_years") > 0)
    unit_premium = premium * column(points, "premium_unit_share")
    euro = column(points, "euro") + (premium - unit_premium)
    units = column(points, "unit_linked") + unit_premium
    per_euro = column(points, "policies") / np.maximum(euro + units, 1e-6)
    return table_of(
        **{name: column(points, name) for name in loadings},
        euro_policies=euro * per_euro,
        unit_policies=units * per_euro,
        euro_premium=premium - unit_premium,
        unit_premium=unit_premium,
        euro_lapse_factor=1.0,  # until it is shocked
        unit_lapse_factor=1.0,
    )


def point_years(life: Life, valuation_year: int) -> Records:
    """Every policy still in force matures at the horizon."""
    points, product, mortality = life.savings, life.product, life.mortality
    year, ages = np.arange(life.horizon)[:, None], column(points, "age")
    tables, sexes = (mortality.men, mortality.women), [point.sex for point in points]
    deaths = scaled(death_rates(tables, ages, sexes, valuation_year), mortality.factor)
    seniority = column(points, "seniority").astype(int) + year
    promised = column(points, "guaranteed_rate")
    lasting = np.where(year < column(points, "guarantee_years"), promised, np.minimum(promised, 0))
    return table_of(
        euro_death=deaths[: life.horizon],
        unit_death=deaths[: life.horizon],
        lapse=np.take(life.behaviour.surrenders, seniority, mode="clip"),
        guaranteed_rate=lasting + product.extra_guarantee,
        pays_premium=year < column(points, "premium_years"),
        covered=(ages + year < product.floor_end_age) & (product.floor != "none"),
        matures=year + 1 >= np.minimum(column(points, "term"), life.horizon),
    )
