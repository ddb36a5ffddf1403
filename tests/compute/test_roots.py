import numpy as np
import pytest

from alm_engine.compute.roots import falling_root


def test_it_finds_each_zero_coupon_yield_or_the_bound_that_it_lies_beyond():
    years, prices = np.array([1.0, 30.0, 10.0, 10.0]), np.array([0.97, 0.01, 1e-9, 50.0])

    def excess(rates):
        value = np.exp(-rates * years)
        return value - prices, -years * value

    rates = falling_root(excess, np.zeros(4), -0.1, 1.0)
    assert rates == pytest.approx(np.clip(-np.log(prices) / years, -0.1, 1.0), abs=1e-12)
