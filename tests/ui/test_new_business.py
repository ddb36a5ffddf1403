from pathlib import Path
from unittest.mock import patch

import pytest

from alm_engine import Study, load_study
from alm_engine.ui import kit
from alm_engine.ui.places import PAGES
from tests.life.studies import small
from tests.ui.pages import checked, open_page, study_of
from tests.ui.test_life_page import TINY

QUICK = {"simulation.scenarios": 16, "portfolio.draws": 128, "portfolio.step": 0.04}
EMPTY = Study.from_values({"format_version": 2}).with_values(QUICK)
MUTUAL = load_study(Path(__file__).parents[1] / "study" / "mutual.toml").with_values(QUICK)
LIFE = EMPTY.with_values({"life": small(TINY).life})


def words(app):
    return " ".join(each.value for each in app.markdown)


@pytest.mark.parametrize("page", PAGES)
def test_every_page_opens_on_a_study_with_one_business_or_none(page):
    assert ("no life business" in words(open_page(page, MUTUAL))) == (page == "life")
    bare = open_page(page, EMPTY)
    assert not bare.metric or page in ("scenarios", "allocation")
    if PAGES[page].non_life:
        assert "no non-life business" in words(bare)


@pytest.mark.parametrize("page", PAGES)
@pytest.mark.parametrize("study", [EMPTY, MUTUAL, LIFE], ids=["none", "non-life", "life"])
def test_every_tab_opens_beside_a_baseline_with_other_businesses(study, page):
    if page == "scenarios":  # Fewer cannot be validated.
        study = study.with_values({"simulation.scenarios": 256})
    baseline = LIFE if study.has_non_life else MUTUAL
    with patch.object(kit, "tabs", wraps=kit.tabs) as tabs:
        open_page(page, study, baseline=baseline)
    for tab in list(tabs.call_args_list[0].args[0])[1:] if tabs.called else ():
        open_page(page, study, baseline=baseline, tab=tab)


@pytest.mark.parametrize("page", ["frontier", "life", "allocation"])
def test_the_class_editor_is_in_the_sidebar(page):
    study = LIFE if page == "life" else MUTUAL
    assert "Asset classes" in [fold.label for fold in open_page(page, study).sidebar.expander]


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
