import numpy as np
import pytest
from scipy.special import ndtri

from alm_engine.api.scenarios import copula_losses
from alm_engine.assets.by_class import Weights
from alm_engine.assets.tail_effect import HeldAssets, tail_effect
from alm_engine.study.document import defaults
from tests.market.sets import study_with


def test_clayton_raises_the_capital_of_planchets_portfolio():
    """§5.4 gives 4.7% and 12.2% without its inputs, so only the direction is tested."""
    effect = copula_losses(defaults(2).with_values({"company.bond_duration": 5}))
    assert (np.diff(effect.loss) > 3 * effect.error[1:]).all()


def test_a_users_class_loses_its_lognormal_quantile():
    row = {"risk_premium": 0.03, "volatility": 0.2, "treatment": "equity"}
    study = study_with().with_values({"asset_classes.timber": row})
    held = HeldAssets(study.asset_classes, Weights.model_validate({"timber": 1.0}), 1, 1)
    effect = tail_effect(study.market, held, 1)
    kept = np.exp(0.03 - 0.02 + 0.2 * ndtri(0.005)) / study.market.curve.discount(1)
    assert effect.loss == pytest.approx([1 - kept] * 3, abs=4 * effect.error[0])
