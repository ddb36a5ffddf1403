from functools import partial

import pytest

from alm_engine.api import liabilities
from alm_engine.api.reserving import starting_choices
from alm_engine.errors import InputError, MissingBusiness
from alm_engine.study.assumed import assumed
from alm_engine.study.document import Study

LINES = [
    {"name": "Motor", "premium": 14e6, "loss_ratio": 0.72, "reserve_volatility": 0},
    {"name": "Home", "premium": 6e6, "loss_ratio": 0.6},
]
COMPANY = {"equity": 12e6, "weights": {"bonds": 1}}
MUTUAL = Study.from_values(
    {"format_version": 2, "company": COMPANY, "liabilities": {"lines": LINES}}
)


def without_reserve_risk(study):
    names = enumerate(study.liabilities.names)
    keys = assumed(study)
    return [name for n, name in names if f"liabilities.lines.{n}.reserve_volatility" in keys]


@pytest.mark.parametrize(
    "entry",
    [
        liabilities.central_case,
        liabilities.liability_outlook,
        partial(liabilities.line_at, position=0),
        partial(starting_choices, line_index=0, triangle=None),
    ],
)
def test_a_study_with_no_lines_is_told_so(entry):
    with pytest.raises(MissingBusiness):
        entry(Study.from_values({"format_version": 2}))


def test_a_new_line_brings_no_money_until_it_has_a_premium():
    added = liabilities.with_line_added(MUTUAL)
    before, after = map(liabilities.central_case, (MUTUAL, added))
    assert after.premium[-1] == pytest.approx(20e6)
    assert (after.provisions[-1], after.result[-1]) == (before.provisions[-1], before.result[-1])
    assert added.with_values({"liabilities.lines.2.premium": 1e6}).liabilities.premium == 21e6


def test_what_was_assumed_of_a_line_follows_it():
    assert without_reserve_risk(liabilities.without_line(MUTUAL, 0)) == ["Home"]
    assert without_reserve_risk(liabilities.with_line_added(MUTUAL, 0)) == ["Home"]
    assert without_reserve_risk(liabilities.with_line_added(MUTUAL, 1)) == ["Home", "Home 2"]
    assert without_reserve_risk(liabilities.with_line_added(MUTUAL)) == ["Home", "New line"]


def test_the_last_line_stays():
    with pytest.raises(InputError, match="Home is the only line"):
        liabilities.without_line(liabilities.without_line(MUTUAL, 0), 0)
