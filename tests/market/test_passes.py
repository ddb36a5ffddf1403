import numpy as np

from alm_engine.market.array_kernels import add_affine
from alm_engine.market.gaussian import accumulated, autoregression, exponential

RANDOM = np.random.default_rng(5)


def test_the_compiled_exponential_is_numpys():
    logs = np.r_[RANDOM.normal(size=5000), np.linspace(-200, 200, 5001), np.inf, -np.inf, np.nan]
    np.testing.assert_allclose(exponential(logs.copy()), np.exp(logs.clip(-150, 150)), rtol=5e-16)
    assert (exponential(np.zeros(9)) == 1).all()


def test_recursions_match_their_closed_forms():
    noise, persistence = RANDOM.normal(size=(6, 5, 2)), np.array([0.9, 0.0])
    ages = np.arange(6)[::-1, None, None]
    last = 2 * persistence**6 + (persistence**ages * noise).sum(axis=0)
    np.testing.assert_allclose(autoregression(2.0, persistence, noise)[-1], last, atol=1e-14)
    np.testing.assert_array_equal(accumulated(noise)[1:], noise.cumsum(axis=0))


def test_an_affine_term_is_added():
    logs, constant, state, slope = (RANDOM.normal(size=s) for s in ((3, 4, 5), (4, 5), (4, 3), 5))
    expected = logs + constant + state.T[:, :, None] * slope
    add_affine(logs, constant, state, slope)
    np.testing.assert_allclose(logs, expected, atol=1e-14)
