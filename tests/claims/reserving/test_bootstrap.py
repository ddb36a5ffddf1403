import numpy as np
import pytest

from alm_engine.claims.reserving.bootstrap import bootstrap_reserves, expected_payments, fit_poisson
from alm_engine.claims.reserving.development import develop
from alm_engine.claims.reserving.estimate import estimate_reserves
from alm_engine.claims.reserving.section import Reserving
from alm_engine.compute.cache import no_cache
from alm_engine.errors import InputError
from alm_engine.readers.table.file import UserFile
from alm_engine.readers.triangles.reader import read_triangle
from tests.claims.reserving import twin
from tests.claims.reserving.triangles import noisy, reserving_of

NIL_AND_NEGATIVE = ((90, 150, 150, 140, 141), (0, 60, 60, 58), (120, 170, 170), (80, 150), (95,))
MISSING = (
    (np.nan, np.nan, 170, 180, 182),
    (np.nan, 160, 185, 190),
    (90, 150, 160),
    (80, 150),
    (95,),
)


@pytest.mark.parametrize(
    "reserving",
    [
        reserving_of(noisy(8, 1)),
        reserving_of(noisy(8, 2), excluded=[(1, 0), (2, 3)], tail="exponential"),
        reserving_of(noisy(4, 3, stride=4), months=(12, 3)),
        reserving_of(NIL_AND_NEGATIVE),
        reserving_of(MISSING),
    ],
)
def test_the_kernel_equals_its_twin_and_without_noise_the_chain_ladder(reserving):
    fit = fit_poisson(develop(reserving), np.array(reserving.triangle.starts))
    picks = np.random.default_rng(0).integers(
        len(fit.residuals), size=(50, len(fit.means)), dtype="i4"
    )
    np.testing.assert_allclose(
        expected_payments(fit, picks), twin.expected_payments(fit, picks), 1e-9, 1e-9
    )
    quiet = expected_payments(fit._replace(residuals=0 * fit.residuals), picks)[0] @ [1, -1]
    assert quiet == pytest.approx(estimate_reserves(reserving).by_origin, abs=1e-9)


def analytic_error(development):
    """The scale and prediction error of the over-dispersed Poisson GLM, by the delta method."""
    size = len(development.ends)
    means = np.outer(
        development.projected[:, -1], np.diff(development.developed, prepend=0)
    ).ravel()
    paid = np.diff(development.cumulative, prepend=0).ravel()
    past = ~np.isnan(paid)
    design = np.hstack(
        [np.repeat(np.eye(size), size, axis=0), np.tile(np.eye(size), (size, 1))[:, 1:]]
    )
    scale = ((paid - means)[past] ** 2 / means[past]).sum() / (past.sum() - design.shape[1])
    information = design[past].T @ (means[past, None] * design[past]) / scale
    gradient = means[~past] @ design[~past]
    return scale, np.sqrt(
        scale * means[~past].sum() + gradient @ np.linalg.solve(information, gradient)
    )


def test_the_bootstrap_agrees_with_the_analytic_error(reference_data):
    real = read_triangle(UserFile.open(reference_data / "triangles" / "genins.csv"))
    # The delta method is of first order, so it is closer on the less noisy triangle.
    for reserving, tolerance in (
        (reserving_of(noisy(10, 4)), 0.01),
        (Reserving(triangle=real), 0.04),
    ):
        reserves, simulated = estimate_reserves(reserving), bootstrap_reserves(reserving, 50_000)
        scale, error = analytic_error(reserves.development)
        fit = fit_poisson(reserves.development, np.array(reserving.triangle.starts))
        assert fit.scale == pytest.approx(scale)
        assert simulated.std() == pytest.approx(error, rel=tolerance)
        assert simulated.mean() == pytest.approx(reserves.reserve, rel=tolerance / 3)


def test_the_seed_fixes_the_samples_whatever_the_threads(monkeypatch):
    reserving, runs = reserving_of(noisy(10, 5)), []
    for threads, seed in (("1", 1), ("3", 1), ("3", 2)):
        monkeypatch.setenv("ALM_THREADS", threads)
        with no_cache():
            runs.append(bootstrap_reserves(reserving, 9000, seed))
    assert runs[0].tolist() == runs[1].tolist() != runs[2].tolist()


def test_limits():
    with pytest.raises(InputError, match="too few payments"):
        bootstrap_reserves(reserving_of([(1, 2), (3,)]), 100)
    with pytest.raises(InputError, match="from 2 to 100,000 samples"):
        bootstrap_reserves(reserving_of(noisy(5, 1)), 10**9)
