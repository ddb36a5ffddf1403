from pathlib import Path

import pytest

from alm_engine import Study, load_study
from alm_engine.ui.places import PAGES
from tests.ui.pages import checked, open_page, study_of

QUICK = {"simulation.scenarios": 16, "portfolio.draws": 128, "portfolio.step": 0.04}
EMPTY = Study.from_values({"format_version": 2}).with_values(QUICK)
MUTUAL = load_study(Path(__file__).parents[1] / "study" / "mutual.toml").with_values(QUICK)


def words(app):
    return " ".join(each.value for each in app.markdown)


@pytest.mark.parametrize("page", PAGES)
def test_every_page_opens_on_a_study_with_one_business_or_none(page):
    assert ("no life business" in words(open_page(page, MUTUAL))) == (page == "life")
    bare = open_page(page, EMPTY)
    assert not bare.metric or page in ("scenarios", "allocation")
    if PAGES[page].non_life:
        assert "no non-life business" in words(bare)


def test_a_business_is_added_from_what_the_user_states_alone():
    app = open_page("solvency", EMPTY)
    app.button(key="apply:add-business").click().run()
    assert "Fill in" in app.error[0].value and study_of(app) == EMPTY
    app.text_input(key="business:name").set_value("Motor")
    app.selectbox(key="business:segment").set_value("other_motor")
    stated = {"premium": 14, "loss_ratio": 72, "expense_ratio": 22, "opening_reserves": 4}
    for name, value in (stated | {"equity": 12}).items():
        app.number_input(key=f"business:{name}").set_value(float(value))
    for name, value in {"bonds": 60, "corporate": 30, "equity": 10}.items():
        app.number_input(key=f"investments:{name}").set_value(float(value))
    app.run()
    added = study_of(checked(app.button(key="apply:add-business").click().run()))
    assert (added.liabilities, added.company) == (MUTUAL.liabilities, MUTUAL.company)
    assert added.frontier == MUTUAL.frontier
