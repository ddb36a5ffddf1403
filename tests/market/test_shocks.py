import numpy as np
import pytest
from scipy import special, stats

from alm_engine.compute import estimates
from alm_engine.compute.streams import Block
from alm_engine.errors import InputError
from alm_engine.market.copulas import shock_correlations
from alm_engine.market.correlation import correlation_problem, lower_root, nearest_correlation
from alm_engine.market.draws import GROUP_SIZES, Draws, groups
from alm_engine.market.section import FACTORS, Dependence
from tests.market.sets import market_with


def draws(copula, count=16384):
    shocks = Draws(Block(5, 0, count), 1, "random", Dependence(copula=copula, clayton_theta=2))
    return np.array([shocks.step(factor)[0] for factor in FACTORS])


@pytest.mark.parametrize("copula", ["gaussian", "student", "clayton"])
def test_margins_stay_normal_and_correlations_are_those_announced(copula):
    sample = draws(copula)
    assert min(stats.kstest(row, "norm").pvalue for row in sample) > 0.001
    announced = shock_correlations(Dependence(copula=copula, clayton_theta=2))
    assert np.corrcoef(sample) == pytest.approx(announced, abs=0.03)


def test_joint_falls_are_as_likely_as_each_copula_says():
    rho, corner = [[1, 0.4], [0.4, 1]], stats.t.ppf(0.05, 4)
    expected = {
        "gaussian": stats.multivariate_normal(cov=rho).cdf([special.ndtri(0.05)] * 2),
        "student": stats.multivariate_t(shape=rho, df=4, seed=1).cdf([corner] * 2),
        "clayton": (2 * 0.05**-2 - 1) ** -0.5,
    }
    for copula, probability in expected.items():
        both = (special.ndtr(draws(copula, 65536)[3:5]) < 0.05).all(axis=0)
        assert both.mean() == pytest.approx(probability, abs=3.5 * (probability / 65536) ** 0.5)


def test_reported_errors_match_the_scatter_between_seeds_for_each_sampling():
    scatter = {}
    for sampling, size in GROUP_SIZES.items():
        found = []
        for seed in range(150):
            block = Block(seed, 0, 512)
            total = Draws(block, 3, sampling, Dependence()).step("short_rate").sum(axis=0)
            found.append(estimates.mean(np.exp(0.2 * total), groups(block, size)))
        values, errors = np.array(found).T
        scatter[sampling] = values.std()
        assert np.sqrt(np.mean(errors**2)) == pytest.approx(values.std(), rel=0.2)
        assert values.mean() == pytest.approx(np.exp(0.06), abs=4 * values.std() / 150**0.5)
    assert max(scatter["antithetic"], scatter["sobol"]) < scatter["random"] / 2


def test_each_sobol_scramble_fills_every_stratum():
    sample = Draws(Block(1, 0, 128), 40, "sobol", Dependence()).independent("equity shock")
    strata = np.sort((special.ndtr(sample) * 64).astype(int).reshape(80, 64))
    assert (strata == np.arange(64)).all()


def test_nearest_correlation_is_highams():
    """Higham (2002), Computing the nearest correlation matrix, §4."""
    nearest = nearest_correlation([[1, 1, 0], [1, 1, 1], [0, 1, 1]])
    assert nearest[0] == pytest.approx([1, 0.7607, 0.1573], abs=1e-4)
    assert correlation_problem(nearest.tolist(), "abc") == ""


def test_an_impossible_matrix_names_its_culprits():
    matrix = np.eye(8)
    matrix[3:6, 3:6] = [[1, 0.9, 0.9], [0.9, 1, -0.9], [0.9, -0.9, 1]]
    with pytest.raises(InputError, match=r"equity, property and credit.*nearest valid matrix"):
        market_with({"dependence.correlations": matrix.tolist()})
    assert "one side of the diagonal" in correlation_problem([[1, 0.2], [0.3, 1]], "ab")


def test_a_singular_matrix_has_a_root():
    root = lower_root(np.ones((3, 3)))
    assert root @ root.T == pytest.approx(np.ones((3, 3)))
