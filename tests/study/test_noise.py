import numpy as np
import pytest
from scipy import stats

from alm_engine.compute.noise import paired_margin


def test_the_margin_of_a_mean_is_that_of_the_paired_t_test():
    common, own = np.random.default_rng(1).normal(size=(2, 200))
    first, second = 100 * common, 100 * common + own
    low, high = stats.ttest_rel(first, second).confidence_interval()
    assert paired_margin(first, second) == pytest.approx((high - low) / 2)


def test_dependent_scenarios_count_once():
    first, second = np.random.default_rng(2).normal(size=(2, 16))
    repeated = np.repeat(first, 8), np.repeat(second, 8), np.repeat(np.arange(16), 8)
    assert paired_margin(*repeated) == pytest.approx(paired_margin(first, second))
    assert paired_margin(*repeated, np.mean) == pytest.approx(paired_margin(first, second))


def test_equal_standard_deviations_are_told_apart_one_time_in_twenty():
    random = np.random.default_rng(3)
    alarms = []
    for _ in range(400):
        common, one, other = random.normal(size=(3, 400))
        first, second = common + 0.2 * one, common + 0.2 * other
        alarms.append(abs(first.std() - second.std()) > paired_margin(first, second, None, np.std))
    assert 0.02 < np.mean(alarms) < 0.08


def test_one_scenario_proves_nothing():
    assert paired_margin(np.ones(1), np.zeros(1)) == np.inf
