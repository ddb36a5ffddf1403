"""The standard formula's market SCR of the assets alone, for one euro invested.

No liability offsets the interest shock, and concentration is not charged: the classes have no
issuers. The Solvency page has the company's whole SCR.
"""

from dataclasses import dataclass

import numpy as np

from alm_engine.allocation.universe import Universe
from alm_engine.arrays import Floats
from alm_engine.assets.classes import BONDS, LINKERS, AssetClasses
from alm_engine.assets.ladder import (
    MATURITIES,
    RUNGS,
    RUNGS_PER_YEAR,
    opening_ladder,
    opening_linker_duration,
)
from alm_engine.assets.returns import price_sensitivity
from alm_engine.assets.section import Company
from alm_engine.market.section import Market
from alm_engine.solvency.aggregation import Charges, aggregate
from alm_engine.solvency.exposures import UnitLosses, modified_duration, unit_losses
from alm_engine.solvency.interest import shocked_discount
from alm_engine.solvency.rules import rule_set
from alm_engine.solvency.section import RuleSetName, Solvency


@dataclass(frozen=True)
class AssetScr:
    rules: RuleSetName
    losses: dict[str, Floats]  # for each of the Charges, the loss on one euro of each class

    def __call__(self, weights: Floats) -> Floats:
        charges = Charges(**{name: weights @ loss for name, loss in self.losses.items()})
        return aggregate(rule_set(self.rules), charges).modules["market"]


def asset_scr_of(
    universe: Universe, classes: AssetClasses, company: Company, market: Market, solvency: Solvency
) -> AssetScr:
    """Government bonds and linkers have the maturities of the company's."""
    rules, discount = rule_set(solvency.rules), market.curve.discount(MATURITIES)
    sensitivity = price_sensitivity(classes, market)
    rungs = np.rint(sensitivity.term * RUNGS_PER_YEAR).astype(int)
    ladders = sensitivity.rates[:, None] * np.eye(RUNGS)[rungs]
    ladders[BONDS] = opening_ladder(company, discount).market_value
    ladders[LINKERS, round(opening_linker_duration(company, discount) * RUNGS_PER_YEAR)] = 1
    # The shocks apply to the basic curve; the volatility adjustment stays as it is.
    basic = market.curve.basic().discount(MATURITIES)
    falls = 1 - np.array(shocked_discount(rules, basic, RUNGS_PER_YEAR)) / basic
    up, down = falls @ (universe.mapping @ ladders).T
    durations = modified_duration(sensitivity.term, discount[rungs])
    others = np.zeros((len(UnitLosses._fields), len(up)))
    for member, position in zip(*np.nonzero(universe.mapping), strict=True):
        row = classes.rows[position]
        unit = unit_losses(rules, solvency, row, durations[position])
        if universe.unlisted[member] and row.treatment == "equity":
            unlisted = row.model_copy(update={"treatment": "equity_type2"})
            type2 = unit_losses(rules, solvency, unlisted, 0)
            unit = unit._replace(equity_type1=type2.equity_type1, equity_type2=type2.equity_type2)
        others[:, member] += universe.mapping[member, position] * np.array(unit)
    losses = dict(zip(UnitLosses._fields, others, strict=True))
    return AssetScr(solvency.rules, {"interest_up": up, "interest_down": down, **losses})
