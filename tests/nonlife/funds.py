"""Small funds for the tests of the kernel."""

import numpy as np

from alm_engine.api.inputs import fund_model
from alm_engine.assets.by_class import Shares
from alm_engine.assets.classes import AssetClasses
from alm_engine.compute.streams import Block
from alm_engine.nonlife.fund.inputs import ACCOUNT_ITEMS
from alm_engine.nonlife.fund.kernel import project
from alm_engine.nonlife.fund.paths import prepare, targets_for
from alm_engine.study.file import example

USER_CLASS = {
    "label": "Infrastructure debt",
    "risk_premium": 0.012,
    "volatility": 0.04,
    "duration": 8,
    "treatment": "corporate",
    "income_yield": 0.04,
    "correlations": {"credit": -0.5},
}
CLASSES = len(AssetClasses())


def mix(**weights):
    return Shares(**weights).vector(AssetClasses())


def demo(**changes):
    """Double underscores stand for the dots of keys."""
    return example("demo").with_values({k.replace("__", "."): v for k, v in changes.items()})


def inputs(study, weights, scenarios=16):
    model = fund_model(study)
    return prepare(model, targets_for(model, np.atleast_2d(weights)), Block(7, 0, scenarios))[:2]


def run(paths, targets):
    """The outcomes, and the accounts as (allocation, scenario, year) by item."""
    out = project(paths, targets, record=True)
    items = dict(zip(ACCOUNT_ITEMS, np.moveaxis(out.accounts, -1, 0), strict=True))
    return out, items | {"market_value": items["book_value"] + items["unrealised_gain"]}
