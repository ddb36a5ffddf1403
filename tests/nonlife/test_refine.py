"""The search to 1% against sweeping the whole 1% grid."""

import numpy as np
import pytest

from alm_engine.allocation.frontier import NAMED
from alm_engine.allocation.grid import sample_grid, simplex_grid
from alm_engine.allocation.refine import Standing, refine
from alm_engine.api.frontier import run_frontier
from alm_engine.assets.classes import AssetClasses
from tests.nonlife.funds import demo


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("classes", "low", "high"), [(4, 0, 1), (5, 0.05, 0.35), (6, 0.1, 0.25), (8, 0.1, 0.15)]
)
def test_on_mean_and_variance(classes, low, high, seed):
    rng = np.random.default_rng(seed)
    root = rng.normal(size=(classes, classes)) * np.linspace(0.02, 0.2, classes)[:, None]
    means = 0.1 * np.linalg.norm(root, axis=1) + rng.normal(0, 0.003, classes)
    lower, upper = np.full(classes, float(low)), np.full(classes, float(high))
    whole = simplex_grid(0.01, lower, upper, 10**6)
    limit = np.quantile(np.linalg.norm(whole @ root, axis=1), 0.3)

    def standing(weights):
        risk = np.linalg.norm(weights @ root, axis=1)
        return Standing(risk, weights @ means, risk / limit)

    tried = []

    def add(weights):
        tried.extend(weights)
        return standing(np.array(tried))

    refine(simplex_grid(0.05, lower, upper, 10**6), lower, upper, add, 30_000)
    found, truth = standing(np.array(tried)), standing(whole)
    assert found.risk.min() == pytest.approx(truth.risk.min(), rel=1e-12)
    assert found.reward.max() == pytest.approx(truth.reward.max(), rel=1e-12)
    best = truth.reward[truth.load <= 1].max()
    assert found.reward[found.load <= 1].max() == pytest.approx(best, rel=1e-12)
    assert len(tried) < len(whole) / 4


@pytest.mark.parametrize(
    "search",
    [
        {"maximum": {"equity": 0.3, "property": 0.3, "linkers": 0.4}, "appetite": 0.01},
        {
            "classes": AssetClasses().names[:6],
            "minimum": {"bonds": 0.55},
            "maximum": {
                "linkers": 0.1,
                "equity": 0.1,
                "property": 0.1,
                "corporate": 0.05,
                "corporate_bbb": 0.05,
            },
            "min_coverage": 1.97,
        },
    ],
)
def test_on_the_fund(search):
    study = demo(simulation__scenarios=32, fund__horizon=3, frontier=search)
    found = run_frontier(study.with_values({"frontier.refine": True}))
    truth = run_frontier(study.with_values({"frontier.step": 0.01}))
    assert truth.optimal not in (truth.min_risk, truth.max_return) or "min_coverage" in search
    for name in NAMED:
        assert found.allocation(getattr(found, name)) == truth.allocation(getattr(truth, name))
    assert found.searched < truth.searched / 10


@pytest.mark.parametrize("kept", [0.07, 0.074])
def test_beside_an_untraded_class(kept):
    study = demo(
        simulation__scenarios=32,
        fund__horizon=3,
        company__weights={"bonds": 1 - kept, "participations": kept},
        frontier={"classes": ("bonds", "equity", "property"), "appetite": 0.01},
    )
    found = run_frontier(study.with_values({"frontier.refine": True}))
    truth = run_frontier(study.with_values({"frontier.step": 0.01}))
    assert truth.optimal not in (truth.min_risk, truth.max_return)
    for name in NAMED:
        assert found.allocation(getattr(found, name)) == truth.allocation(getattr(truth, name))


def test_a_sample_is_spread_like_the_grid_it_comes_from():
    bounds = [0.1, 0, 0, 0.05, 0], [0.5, 0.2, 0, 1, 0.4]
    whole, sample = simplex_grid(0.01, *bounds, 10**6), sample_grid(0.01, *bounds, 2000)
    assert set(map(tuple, sample)) <= set(map(tuple, whole))
    np.testing.assert_allclose(sample.mean(axis=0), whole.mean(axis=0), atol=0.01)
    np.testing.assert_allclose(sample.std(axis=0), whole.std(axis=0), atol=0.01)
