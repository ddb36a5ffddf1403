"""Each class's opening market charges, from a Study to the regulation's figure.

The company holds €100m of the class, at zero rates and spreads, so that a zero-coupon's modified
duration is its maturity and the up shock is one point. Charges are in €m.
"""

import pytest

from alm_engine.api.plan import run_plan
from alm_engine.assets.classes import built_in
from tests.nonlife.funds import USER_CLASS
from tests.nonlife.plan.companies import company, corporate

NO_SPREAD = {"market.credit.maturity": 5} | {
    f"market.credit.{rating}.spread.{level}": 0.0
    for rating in ("aaa", "aa", "a", "bbb", "bb")
    for level in ("initial", "long_run")
}
RISKS = ("interest", "equity", "property", "spread", "concentration", "currency")


def up(years, amount=100):
    return amount * (1 - 1.01**-years)


BY_HAND = {
    "bonds": {"interest": sum(up(half / 2) for half in range(17)) / 17},
    "linkers": {"interest": up(10)},
    "equity": {"equity": 39},
    "property": {"property": 25},
    "corporate": {"interest": up(5), "spread": 5 * 1.4},
    "corporate_bbb": {"interest": up(5), "spread": 5 * 2.5},
    "high_yield": {"interest": up(5), "spread": 5 * 4.5},
    "cash": {},
    "floaters": {"spread": 4 * 1.4},
    "diversified": {"interest": up(5, 50), "equity": 39 / 2, "spread": 5 * 1.4 / 2},
    "private_equity": {"equity": 49},
    "private_debt": {"interest": up(5), "spread": 5 * 3},
    "covered": {"interest": up(5), "spread": 5 * 0.7},
    "non_eea_government": {"interest": up(7)},
    "infrastructure": {"equity": 30},
    "mortgages": {"interest": up(6), "spread": 15 + 1.7},
    "participations": {"equity": 22},
}


def check(key, expected, changes=None):
    study = company().with_values(NO_SPREAD | (changes or {}) | {"company.weights": {key: 1.0}})
    charges = run_plan(study).capital.requirement.sub_modules
    found = {risk: charges[risk][0, 0] / 1e6 for risk in RISKS}
    assert found == pytest.approx(dict.fromkeys(RISKS, 0) | expected, abs=1e-6)


@pytest.mark.parametrize("key", built_in())
def test_a_built_in_class(key):
    check(key, BY_HAND[key])


@pytest.mark.parametrize(
    ("terms", "expected"),
    [
        ({}, {"spread": 12.5 + 3 * 1.5}),
        ({"currency": "USD"}, {"spread": 12.5 + 3 * 1.5, "currency": 25}),
        ({"treatment": "sovereign"}, {"spread": 7 + 3 * 0.7}),
        ({"treatment": "covered", "rating": "AA"}, {"spread": 4.5 + 3 * 0.5}),
        ({"treatment": "covered", "rating": "A"}, {"spread": 7 + 3 * 0.7}),
        ({"treatment": "loan"}, {"spread": 15 + 3 * 1.7}),
        ({"treatment": "government"}, {}),
        ({"treatment": "infrastructure_corporate"}, {"equity": 36}),
    ],
)
def test_a_users_class_of_duration_eight(terms, expected):
    check("own", expected | {"interest": up(8)}, {"asset_classes.own": USER_CLASS | terms})


@pytest.mark.parametrize(
    ("key", "shock"), [("equity", 44), ("infrastructure", 30 + 0.77 * 5), ("participations", 22)]
)
def test_the_symmetric_adjustment_counts_in_full_in_part_or_not_at_all(key, shock):
    check(key, {"equity": shock}, {"solvency.symmetric_adjustment": 0.05})


@pytest.mark.parametrize(
    ("key", "rating", "spread", "concentration"),
    [
        ("corporate", "BBB", 3 * 2.5, 0.27 * (100 - 1.5)),
        ("covered", "AA", 3 * 0.9, 0.12 * (100 - 15)),
        ("non_eea_government", "AA", 0, 0),
        ("non_eea_government", "BBB", 3 * 1.4, 0.21 * (100 - 1.5)),
        ("mortgages", "unrated", 3 * 3, 0.73 * (100 - 1.5)),
    ],
)
def test_a_bond_line_takes_its_classs_treatment_and_its_own_rating(
    key, rating, spread, concentration
):
    line = corporate(1e6, asset_class=key, rating=rating, issuer="One", maturity=3.0, coupon=0.0)
    expected = {"interest": up(3), "spread": spread, "concentration": concentration}
    check(key, expected, {"company.bonds": [line]})
