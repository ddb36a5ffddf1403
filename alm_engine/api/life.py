"""The life company's value, capital and projections."""

import numpy as np

from alm_engine.api.inputs import life_basis
from alm_engine.arrays import Floats
from alm_engine.errors import InputError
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
from alm_engine.life.section import MAX_ALLOCATIONS
from alm_engine.life.sensitivities import Sensitivity, sensitivity_of
from alm_engine.study.document import Study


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
    nested = study.life.nested
    return orsa_of(
        life_basis(study), min(nested.orsa_years, study.life.horizon - 1), nested.orsa_paths
    )


def outlook(study: Study) -> Comparison:
    """Of the study's own allocation: one case."""
    return outlook_of(life_basis(study), study.life.outlook)


def life_weights(study: Study) -> Floats:
    """(class,) the euro fund's present target, on the axis of `study.asset_classes`."""
    return life_opening(study).target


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
