import numpy as np
import pytest

from alm_engine.claims.reserving.development import develop
from alm_engine.claims.reserving.estimate import estimate_reserves, yearly_pattern
from alm_engine.claims.reserving.prediction_error import standardised_residuals
from alm_engine.errors import InputError
from tests.claims.reserving.triangles import BY_HAND, noisy, reserving_of

PREMIUMS = (250, 400, 350, 500)


def estimate(rows=BY_HAND, **choices):
    return estimate_reserves(reserving_of(rows, **choices))


def test_chain_ladder_by_hand():
    reserves = estimate()
    assert reserves.development.factors == pytest.approx([1.5, 1.125, 1.05])
    assert reserves.by_origin == pytest.approx([0, 15.75, 39.875, 185.25])
    assert reserves.payments == pytest.approx([15.75 + 27.5 + 120, 12.375 + 45, 20.25])


def test_exclusions_and_latest_ratios():
    assert estimate(excluded=[(1, 0)]).development.factors[0] == pytest.approx(380 / 240)
    assert estimate(recent_origins=2).development.factors[0] == pytest.approx(500 / 340)
    alone = estimate(recent_origins=1)
    assert alone.development.factors[0] == pytest.approx(220 / 140)
    assert alone.mack.total > estimate().mack.total
    with pytest.raises(InputError, match="No link ratio is left from 36 to 48 months"):
        estimate(excluded=[(0, 2)])


def test_a_given_tail_scales_every_ultimate_and_is_paid_over_its_years():
    reserves = estimate(tail="given", tail_factor=1.1, tail_years=4)
    assert reserves.ultimate == pytest.approx(1.1 * estimate().ultimate)
    assert len(reserves.payments) == 3 + 4
    assert reserves.payments.sum() == pytest.approx(reserves.reserve)


def test_a_fitted_tail_continues_an_exact_decay():
    row = np.cumprod([100, *(1 + 0.5 ** np.arange(1, 5))])
    reserves = estimate([row[: 5 - n] for n in range(5)], tail="exponential", tail_years=3)
    assert reserves.development.tail_steps == pytest.approx(1 + 0.5 ** np.arange(5, 8))
    with pytest.raises(InputError, match="do not decay"):
        estimate([(1, 2, 6), (1, 2), (1,)], tail="exponential")


def test_bornhuetter_ferguson_and_cape_cod_by_hand():
    developed = 1 / np.array([1, 1.05, 1.05 * 1.125, 1.05 * 1.125 * 1.5])
    prior = estimate(premiums=PREMIUMS, method="bornhuetter_ferguson", loss_ratio=0.8)
    assert prior.by_origin == pytest.approx(0.8 * (1 - developed) * PREMIUMS)
    cape_cod = estimate(premiums=PREMIUMS, method="cape_cod")
    assert cape_cod.loss_ratio == pytest.approx(964 / (developed @ PREMIUMS))
    assert cape_cod.ultimate.sum() == pytest.approx(cape_cod.loss_ratio * sum(PREMIUMS))


def test_zeros_count_in_the_factors_and_are_explained():
    reserves = estimate([(0, 160, 180), (200, 280), (0,)])
    assert reserves.development.factors[0] == pytest.approx(440 / 200)
    assert "2001: payments that follow a zero" in " ".join(reserves.warnings)
    assert "2003: nothing is paid yet" in " ".join(reserves.warnings)
    late = estimate(
        [(0, 160, 200), (0, 280), (0,)], premiums=(1, 1, 100), method="bornhuetter_ferguson"
    )
    assert late.by_origin[-1] == pytest.approx(75)


def test_residuals_have_unit_variance_in_each_step():
    residuals = standardised_residuals(develop(reserving_of(noisy(8, 1))))
    assert np.nansum(residuals**2, axis=0) == pytest.approx([6, 5, 4, 3, 2, 1, 0])


@pytest.mark.parametrize("stride", [1, 4])
def test_the_one_year_error_is_that_of_reserving_again_a_year_later(stride):
    """Simulates Mack's model for a year, parameters included, and refits the chain ladder."""
    reserves = estimate(noisy(6, 2, stride=stride), months=(12, 12 // stride))
    fit, rng, paths = reserves.development, np.random.default_rng(3), 20_000
    true = fit.factors + fit.factor_error * rng.standard_normal((paths, len(fit.factors)))
    square = np.tile(fit.cumulative, (paths, 1, 1))
    for step in range(len(fit.factors)):
        before = square[:, :, step]
        noise = fit.sigma[step] * np.sqrt(before) * rng.standard_normal(before.shape)
        future, seen = fit.ends <= step, fit.ends + stride > step
        after = np.where(future, before * true[:, [step]] + noise, square[:, :, step + 1])
        refitted = after[:, seen].sum(axis=1) / before[:, seen].sum(axis=1)
        square[:, :, step + 1] = np.where(seen, after, before * refitted[:, None])
    assert square[:, :, -1].sum(axis=1).std() == pytest.approx(reserves.one_year.total, rel=0.02)
    assert square[:, :, -1].std(axis=0) == pytest.approx(
        reserves.one_year.by_origin, rel=0.02, abs=1e-6
    )


def test_quarters_make_an_accident_year():
    # Each quarter pays a quarter of its claims in each of its first four quarters.
    quarterly = reserving_of([(1, 2, 3, 4)[: 4 - n] for n in range(4)], months=(3, 3))
    assert yearly_pattern(quarterly.triangle, develop(quarterly)) == pytest.approx(
        [10 / 16, 6 / 16]
    )
    assert estimate_reserves(quarterly).payments == pytest.approx([6])
    mixed = reserving_of([range(1, 9), range(1, 5)], months=(12, 3))
    assert yearly_pattern(mixed.triangle, develop(mixed)) == pytest.approx([0.5, 0.5])
