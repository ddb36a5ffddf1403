import pytest

from alm_engine.api.capital import optimise
from alm_engine.api.plan import run_plan
from alm_engine.study.file import example
from tests.ui.pages import charts, open_page, study_of

DEMO = example("demo")


@pytest.mark.parametrize(("by", "bars"), [("module", "market"), ("line", "line:Home")])
def test_who_consumes(by, bars):
    traces = charts(open_page("capital", DEMO, by=by))["capital-allocation"]["data"]
    assert [t["name"] for t in traces] == ["Alone", "Shapley", "Euler", "Marginal", "Proportional"]
    assert bars in traces[1]["y"]


def test_typed_amounts_move_the_budgets():
    page = open_page("capital", DEMO.with_values({"capital.source": "entered"}), tab="budgets")
    page.number_input(key="field:capital.entered.own_funds").set_value(360).run()
    envelope = 360 / DEMO.plan.target_coverage + 10
    assert f"€{envelope:.1f}m" in [metric.value.replace("\\", "") for metric in page.metric]


def test_adopting_changes_the_plan():
    page = open_page("capital", DEMO, tab="optimiser")
    next(button for button in page.button if button.label == "Adopt this mix").click().run()
    assert run_plan(study_of(page)).scr[0, 1] == pytest.approx(optimise(DEMO).after.scr)


def test_the_line_whose_retention_moves_is_chosen_by_name():
    study = DEMO.with_values({"capital.optimiser.retention.rule": "one_line"})
    page = open_page("capital", study, tab="optimiser")
    box = page.selectbox(key="field:capital.optimiser.retention.line")
    assert box.options == ["The largest", *DEMO.liabilities.names]
    assert study_of(box.set_value("Home").run()).capital.optimiser.retention.line == "Home"


def test_a_conflict_is_shown_and_cannot_be_adopted():
    changes = {"premium.optimise": False, "retention.rule": "one_line", "assets.optimise": False}
    study = DEMO.with_values(
        {f"capital.optimiser.{key}": value for key, value in changes.items()}
        | {"capital.target_bscr": 1e6}
    )
    page = open_page("capital", study, tab="optimiser")
    assert any("conflicts with the bounds" in warning.value for warning in page.warning)
    assert next(button for button in page.button if button.label == "Adopt this mix").disabled
