import pytest

from alm_engine.study.document import Study
from alm_engine.study.file import example
from tests.ui.pages import charts, checked, open_page, study_of

SMALL = {
    "portfolio.step": 0.04,
    "portfolio.resamples": 10,
    "portfolio.draws": 512,
    "simulation.scenarios": 128,
}
SEVEN = example("seven-classes").with_values(SMALL)


@pytest.mark.parametrize(
    ("view", "chart"),
    [
        ({"tab": "measures"}, "allocation-domain"),
        ({"tab": "markowitz"}, "markowitz"),
        ({"tab": "robustness", "test": "shocks"}, "allocation-shocks"),
        ({"tab": "robustness", "test": "estimation"}, "allocation-estimation"),
        ({"tab": "robustness", "test": "sobol"}, "allocation-sobol"),
        ({"tab": "alm"}, "allocation-adverse"),
    ],
)
def test_every_tab_draws_its_chart(view, chart):
    assert charts(open_page("allocation", SEVEN, **view))[chart]["data"]


def test_adopting_a_pick_changes_the_companys_allocation():
    study = example("demo").with_values(SMALL)
    page = open_page("allocation", study)
    assert "allocation-frontier" in charts(page)
    checked(page.button(key="apply:adopt-Aggressive").click().run())
    assert study_of(page).company.weights.equity == pytest.approx(
        study.company.weights.equity + 0.08
    )


def test_a_typed_class_can_be_added():
    page = open_page("allocation", SEVEN, tab="classes")
    page.text_input(key="allocation-new-class").set_value("*Gold*").run()
    checked(page.button(key="apply:add-class").click().run())
    assert study_of(page).portfolio.typed.classes[-1].name == "*Gold*"


def test_without_a_history_the_page_asks_for_one():
    page = open_page("allocation", SEVEN.with_values({"portfolio.source": "history"}))
    assert any("Import a table" in item.value for item in page.markdown)


@pytest.mark.parametrize(
    ("tab", "reason"),
    [("alm", "low returns also discount"), ("markowitz", "risk-free return set at 0")],
)
def test_a_surprising_figure_comes_with_its_reason(tab, reason):
    page = open_page("allocation", example("three-lines").with_values(SMALL), tab=tab)
    assert any(reason in note.value.replace("\\", "") for note in page.caption)


@pytest.mark.parametrize("source", ["typed", "scenarios"])
def test_a_study_with_nothing_in_it_is_offered_typed_classes(source):
    study = Study.from_values({"format_version": 2}).with_values(
        SMALL | {"portfolio.source": source}
    )
    page = open_page("allocation", study)
    checked(page.button(key="apply:start-typed").click().run())
    assert "allocation-frontier" in charts(page)
