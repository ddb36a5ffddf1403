"""The non-life fund under given allocations."""

import numpy as np

from alm_engine.allocation.frontier import Statistics
from alm_engine.api.inputs import at_most, fund_model
from alm_engine.arrays import Floats, Ints
from alm_engine.nonlife.evaluate import FundAccounts, accounts_of, samples, statistics
from alm_engine.study.document import Study

_MOST_KEPT = 10_000


def evaluate(study: Study, weights: Floats) -> Statistics:
    """`weights` is (allocation, class) over the study's asset classes."""
    return statistics(fund_model(study), study.simulation, weights, study.frontier.confidence)


def shareholder_values(study: Study, weights: Floats | None = None) -> tuple[Floats, Ints]:
    """(..., scenario) values of `weights`, by default the company's, and the scenarios' groups."""
    weights = study.company.weights.vector(study.asset_classes) if weights is None else weights
    values, groups = samples(fund_model(study), study.simulation, np.atleast_2d(weights))
    return values if weights.ndim > 1 else values[0], groups


def fund_accounts(study: Study, weights: Floats) -> FundAccounts:
    """The accounts of one allocation, on no more paths than can be kept."""
    return accounts_of(fund_model(study), at_most(study, _MOST_KEPT).simulation, weights)
