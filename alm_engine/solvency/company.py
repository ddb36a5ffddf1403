"""The SCR and the MCR of a non-life company, from its liability side and its investments."""

from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.solvency.aggregation import Amount, Charges, Requirement, aggregate, tax_capacity
from alm_engine.solvency.liabilities import LiabilitySide
from alm_engine.solvency.own_funds import EligibleFunds, eligible_funds, minimum_capital
from alm_engine.solvency.rules import Rules
from alm_engine.solvency.section import Solvency
from alm_engine.solvency.underwriting import Underwriting


class AssetExposures(NamedTuple):
    """Amounts (..., class), in the order of the study's table. A loss is a fall in market value."""

    value: Floats
    rate_loss_up: Floats
    rate_loss_down: Floats  # usually negative
    spread_loss: Floats
    concentration: Floats  # root of the sum of the squared charges of the names in the class
    equity_type1_loss: Floats
    equity_type2_loss: Floats
    property_loss: Floats
    currency_loss: Floats


class Assessment(NamedTuple):
    charges: Charges
    requirement: Requirement
    mcr: Floats
    eligible: EligibleFunds


def company_charges(risks: Underwriting, assets: AssetExposures) -> Charges:
    return risks.charges + asset_charges(assets)


def asset_charges(assets: AssetExposures) -> Charges:
    return Charges(
        interest_up=assets.rate_loss_up.sum(axis=-1),
        interest_down=assets.rate_loss_down.sum(axis=-1),
        equity_type1=assets.equity_type1_loss.sum(axis=-1),
        equity_type2=assets.equity_type2_loss.sum(axis=-1),
        property=assets.property_loss.sum(axis=-1),
        spread=assets.spread_loss.sum(axis=-1),
        concentration=np.linalg.norm(assets.concentration, axis=-1),
        currency=assets.currency_loss.sum(axis=-1),
    )


def assess(
    rules: Rules,
    solvency: Solvency,
    liabilities: LiabilitySide,
    assets: AssetExposures,
    *,
    basic_own_funds: Amount,
    tax_rate: float,
    deferred_tax_liability: Amount,
) -> Assessment:
    """`deferred_tax_liability` is net, so a deferred tax asset is negative."""
    charges = company_charges(liabilities.underwriting, assets)
    requirement = aggregate(
        rules,
        charges,
        operational=liabilities.underwriting.operational,
        tax_rate=tax_rate,
        tax_capacity=tax_capacity(solvency, deferred_tax_liability),
    )
    mcr = minimum_capital(rules, liabilities.linear_mcr, requirement.scr, liabilities.mcr_floor)
    eligible = eligible_funds(
        rules, solvency.tiers, basic_own_funds, requirement.scr, mcr, -deferred_tax_liability
    )
    return Assessment(charges, requirement, mcr, eligible)
