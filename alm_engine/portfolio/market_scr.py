"""The standard formula's market SCR of the assets alone, for one euro invested.

No liability offsets the interest shock, and concentration is not charged: the classes have no
issuers. The Solvency page has the company's whole SCR.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.assets.ladder import (
    MATURITIES,
    RUNGS_PER_YEAR,
    opening_ladder,
    opening_linker_duration,
)
from alm_engine.assets.section import ASSET_CLASSES, CREDIT_RATINGS
from alm_engine.portfolio.universe import Universe
from alm_engine.solvency.aggregation import Charges, aggregate
from alm_engine.solvency.interest import shocked_discount
from alm_engine.solvency.market import equity_charges, equity_shocks, spread_shock
from alm_engine.solvency.rules import rule_set
from alm_engine.solvency.section import CREDIT_STEPS, RuleSetName

if TYPE_CHECKING:
    from alm_engine.study.document import Study


@dataclass(frozen=True)
class AssetScr:
    rules: RuleSetName
    losses: dict[str, Floats]  # for each of the Charges, the loss on one euro of each class

    def __call__(self, weights: Floats) -> Floats:
        charges = Charges(**{name: weights @ loss for name, loss in self.losses.items()})
        return aggregate(rule_set(self.rules), charges).modules["market"]


def asset_scr(study: "Study", classes: Universe) -> AssetScr:
    solvency, rules = study.solvency, rule_set(study.solvency.rules)
    share = dict(zip(ASSET_CLASSES, classes.mapping.T, strict=True))
    credit, years = sum(share[name] for name in CREDIT_RATINGS), study.market.credit.maturity
    discount = study.market.curve.discount(MATURITIES)
    linker = round(opening_linker_duration(study.company, discount) * RUNGS_PER_YEAR)
    ladder = opening_ladder(study.company, discount).market_value
    # The shocks apply to the basic curve; the volatility adjustment stays as it is.
    basic = study.market.curve.basic().discount(MATURITIES)
    up, down = (
        share["bonds"] * (ladder @ loss)
        + share["linkers"] * loss[linker]
        + credit * loss[years * RUNGS_PER_YEAR]
        for loss in 1 - np.array(shocked_discount(rules, basic, RUNGS_PER_YEAR)) / basic
    )
    listed = equity_shocks(rules, solvency)
    unlisted = equity_charges(rules, solvency.symmetric_adjustment, type2=1.0)
    type1, type2 = share["equity"] * np.where(
        classes.unlisted, *np.array([unlisted, listed])[..., None]
    )
    foreign = solvency.foreign_equity * share["equity"] + solvency.foreign_bonds * credit
    spreads = [
        share[name] * spread_shock(rules, CREDIT_STEPS[rating], years)
        for name, rating in CREDIT_RATINGS.items()
    ]
    losses = {
        "interest_up": up,
        "interest_down": down,
        "equity_type1": type1,
        "equity_type2": type2,
        "property": rules.market.property * share["property"],
        "spread": np.sum(spreads, axis=0),
        "currency": rules.market.currency * foreign,
    }
    return AssetScr(solvency.rules, losses)
