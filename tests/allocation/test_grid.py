from itertools import product
from math import comb

import numpy as np
import pytest

from alm_engine.allocation.efficient import efficient_mask
from alm_engine.allocation.grid import count_grid, simplex_grid
from alm_engine.errors import InputError


@pytest.mark.parametrize(("step", "classes"), [(0.05, 4), (0.01, 30), (1.0, 3), (0.1, 1)])
def test_a_free_grid_has_the_stars_and_bars_count(step, classes):
    expected = comb(round(1 / step) + classes - 1, classes - 1)
    assert count_grid(step, [0] * classes, [1] * classes) == expected


def test_a_bounded_grid_is_the_filtered_product():
    lower, upper = [0.15, 0, 0.1, 0], [0.7, 0.3, 0.45, 1]
    points = np.array([point for point in product(range(11), repeat=4) if sum(point) == 10]) / 10
    expected = points[((points >= lower) & (points <= upper)).all(axis=1)]
    assert count_grid(0.1, lower, upper) == len(expected)
    np.testing.assert_array_equal(simplex_grid(0.1, lower, upper, len(expected)), expected)


@pytest.mark.parametrize(
    ("step", "lower", "upper", "cause"),
    [
        (0.03, [0, 0], [1, 1], "3% does not divide"),
        (0.0, [0, 0], [1, 1], "must be between"),
        (0.1, [0.6, 0.45], [1, 1], "minimum weights add up to 110%"),
        (0.1, [0, 0], [0.5, 0.45], "maximum weights add up to 90%"),
        (0.1, [0.12, 0], [0.18, 1], "no weight lies between"),
        (0.01, [0] * 30, [1] * 30, "above the limit of 1,000"),
    ],
)
def test_an_impossible_grid_names_its_cause(step, lower, upper, cause):
    with pytest.raises(InputError, match=cause):
        simplex_grid(step, lower, upper, 1000)


def test_the_efficient_mask_is_the_pairwise_definition():
    risk, noise = np.random.default_rng(1).integers(0, 12, (2, 300)).astype(float)
    reward = risk // 2 + noise // 3
    risk[0], reward[1] = np.nan, np.nan
    no_worse = (risk[:, None] <= risk) & (reward[:, None] >= reward)
    better = (risk[:, None] < risk) | (reward[:, None] > reward)
    expected = ~(no_worse & better).any(axis=0) & np.isfinite(risk + reward)
    np.testing.assert_array_equal(efficient_mask(risk, reward), expected)
    assert efficient_mask(np.zeros(0), np.zeros(0)).size == 0
