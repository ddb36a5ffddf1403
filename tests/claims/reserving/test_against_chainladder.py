"""Our reader and our estimates, on the files and against the results of chainladder-python."""

from pathlib import Path

import chainladder as cl
import numpy as np
import pytest

from alm_engine.claims.reserving.estimate import estimate_reserves
from alm_engine.claims.reserving.section import Reserving
from alm_engine.readers.table.file import UserFile
from alm_engine.readers.triangles.reader import read_triangle

pytestmark = pytest.mark.filterwarnings("ignore:::chainladder")


def ours(name, options=None, **choices):
    path = Path(cl.__file__).parent / "utils" / "data" / f"{name}.csv"
    triangle = read_triangle(UserFile.open(path, options))
    return estimate_reserves(Reserving(triangle=triangle, **choices))


def developed(triangle, **settings):
    return cl.Development(sigma_interpolation="mack", **settings).fit_transform(triangle)


def by_origin(triangle):
    return np.nan_to_num(triangle.values[0, 0, :, -1])


def assert_same_as_mack(reserves, theirs):
    mack = cl.MackChainladder().fit(theirs)
    assert reserves.by_origin == pytest.approx(by_origin(mack.ibnr_), rel=1e-8, abs=1e-6)
    assert reserves.mack.by_origin == pytest.approx(by_origin(mack.mack_std_err_), rel=1e-8)
    assert reserves.mack.total == pytest.approx(mack.total_mack_std_err_.values.item(), rel=1e-8)


@pytest.mark.parametrize(
    "name", ["abc", "genins", "mortgage", "mw2008", "mw2014", "raa", "ukmotor"]
)
def test_reserves_and_mack_errors(name):
    assert_same_as_mack(ours(name), developed(cl.load_sample(name)))


@pytest.mark.parametrize(
    ("name", "column"), [("mcl", "paid"), ("mcl", "incurred"), ("usaa", "paid")]
)
def test_one_of_several_columns(name, column):
    assert_same_as_mack(ours(name, {"amount": column}), developed(cl.load_sample(name)[column]))


def test_falling_amounts_keep_their_parameter_error():
    """chainladder 0.10 reports none when every factor is below one, so Mack's formula checks it."""
    theirs = developed(cl.load_sample("usaa")["incurred"])
    sigma, error = theirs.sigma_.values.ravel()[-1], theirs.std_err_.values.ravel()[-1]
    latest = by_origin(theirs.latest_diagonal)[1]
    expected = np.sqrt(sigma**2 * latest + (error * latest) ** 2)
    assert ours("usaa", {"amount": "incurred"}).mack.by_origin[1] == pytest.approx(expected)


def test_exclusions():
    theirs = developed(cl.load_sample("raa"), drop=[("1982", 12), ("1984", 36)])
    assert_same_as_mack(ours("raa", excluded=[(1, 0), (3, 2)]), theirs)
    assert_same_as_mack(
        ours("raa", recent_origins=4), developed(cl.load_sample("raa"), n_periods=4)
    )


def test_tails():
    theirs = developed(cl.load_sample("genins"))
    given = cl.TailConstant(1.05).fit_transform(theirs)
    assert_same_as_mack(ours("genins", tail="given", tail_factor=1.05), given)
    fitted = cl.TailCurve("exponential", extrap_periods=20).fit_transform(theirs)
    assert_same_as_mack(ours("genins", tail="exponential", tail_years=20), fitted)


def test_yearly_origins_with_quarterly_development():
    theirs = cl.Chainladder().fit(cl.load_sample("quarterly")["paid"])
    assert ours("quarterly").by_origin == pytest.approx(by_origin(theirs.ibnr_), rel=1e-8, abs=1e-6)


def test_bornhuetter_ferguson_and_cape_cod():
    sample = cl.load_sample("ia_sample")
    premium = {"premium": "exposure"}
    for model, choices in (
        (cl.BornhuetterFerguson(0.8), {"method": "bornhuetter_ferguson", "loss_ratio": 0.8}),
        (cl.CapeCod(), {"method": "cape_cod"}),
    ):
        model.fit(sample["loss"], sample_weight=sample["exposure"].latest_diagonal)
        assert ours("ia_sample", premium, **choices).by_origin == pytest.approx(
            by_origin(model.ibnr_)
        )
