import pytest

from alm_engine.api.plan import run_plan
from alm_engine.study.file import example
from alm_engine.units import percent
from tests.nonlife.plan.companies import company
from tests.ui.pages import charts, checked, open_page, study_of

TABS = ("coverage", "accounts", "scr", "distribution", "stresses", "reverse", "reform")
FEW = {"simulation.scenarios": 128}


@pytest.mark.parametrize("tab", TABS)
def test_each_tab_answers_beside_a_baseline_with_another_horizon(tab):
    study = example("three-lines").with_values(FEW)
    baseline = example("demo").with_values(FEW | {"plan.years": 2, "plan.stresses": ()})
    app = open_page("solvency", study, baseline=baseline, tab=tab, year=5)
    assert len(app.metric) >= 4
    assert charts(app)


@pytest.mark.parametrize("tab", TABS)
def test_an_empty_company_still_has_its_page(tab):
    study = company(changes={"company.equity": 0.0, "simulation.scenarios": 1, "plan.years": 1})
    assert open_page("solvency", study, tab=tab).metric


def test_the_headline_follows_an_edit():
    app = open_page("solvency")
    checked(app.number_input(key="field:company.equity").set_value(60.0).run())
    assert study_of(app).company.equity == 60e6
    coverage = percent(run_plan(study_of(app)).coverage[0, 0], 0)
    assert app.metric[0].value.replace("\\", "") == coverage
    assert any("below **\u2060100" in text.value for text in app.markdown)


def test_missing_catastrophe_risk_is_said():
    app = open_page("solvency", "three-lines", tab="scr")
    assert "no amount is entered" in app.warning[0].value


def test_an_entered_catastrophe_charge_is_shown_on_the_first_tab():
    assert "€15\\.0m for non" in open_page("solvency").warning[0].value


def test_a_refused_stress_leaves_the_table_to_mend_it():
    study = example("demo").with_values({"plan.stresses": [{"line": "Gone"}]})
    app = open_page("solvency", study, tab="stresses", allow_errors=True)
    assert "names no line" in app.error[0].value
    assert app.dataframe
