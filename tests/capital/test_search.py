"""The search on problems whose answers are known."""

import numpy as np
from pytest import approx

from alm_engine.capital.levers import SearchAxis
from alm_engine.capital.search import Search


def mix(size, lower=0.0, upper=1.0, steps=4):
    return SearchAxis("mix", np.full(size, lower), np.full(size, upper), True, steps)


def test_the_premium_grid_of_gondran_lagresle():
    grid = 16500 * mix(3, 2000 / 16500, steps=105).grid()
    assert grid.shape == (5671, 3)
    assert np.unique(grid.round(6)).tolist() == list(range(2000, 12501, 100))


def test_a_grid_too_large_is_made_coarser():
    grid = mix(9, 0.05, 0.3, steps=200).grid()
    assert 1000 < len(grid) <= 6000 and grid.sum(axis=1) == approx(1) and grid.max() < 0.3 + 1e-12


def test_nearest_mix():
    assert mix(3, 0.1, 0.5).nearest(np.array([0.9, 0.1, 0.0])) == approx([0.5, 0.3, 0.2])


def test_the_best_return_within_a_risk_budget():
    """With independent risks the optimum is in proportion to return over variance."""
    returns, risks = np.array([0.0, 1.0, 2.0, 1.5]), np.array([0.0, 1.0, 3.0, 2.0])

    def measure(points):
        return points @ returns, 1 - np.linalg.norm(points * risks, axis=1, keepdims=True) / 0.5

    search = Search([mix(4)], measure)
    best = search.improve(search.trial(np.full((1, 4), 0.25)), 0, [0])
    direction = returns[1:] / risks[1:] ** 2
    expected = direction * 0.5 / np.linalg.norm(direction * risks[1:])
    assert best.points[0, 1:] == approx(expected, abs=2e-3) and best.slack[0, 0] >= 0


def test_the_conflict_leaves_out_innocent_constraints():
    def measure(points):
        x, y = points.T
        return x, np.column_stack([y - 0.4, x - 0.7, 0.9 - y, 0.3 - x])

    search = Search([SearchAxis("rates", np.zeros(2), np.ones(2), False, 3)], measure)
    search.improve(search.trial(np.zeros((1, 2))), 0, range(4))
    assert search.conflict(range(4)) == [1, 3]
