"""The standard formula's market SCR of the assets alone, for one euro invested.

No liability offsets the interest shock, and concentration is not charged: the classes have no
issuers. The Solvency page has the company's whole SCR.
"""

from dataclasses import dataclass

from alm_engine.arrays import Floats
from alm_engine.solvency.aggregation import Charges, aggregate
from alm_engine.solvency.rules import rule_set
from alm_engine.solvency.section import RuleSetName


@dataclass(frozen=True)
class AssetScr:
    rules: RuleSetName
    losses: dict[str, Floats]  # for each of the Charges, the loss on one euro of each class

    def __call__(self, weights: Floats) -> Floats:
        charges = Charges(**{name: weights @ loss for name, loss in self.losses.items()})
        return aggregate(rule_set(self.rules), charges).modules["market"]
