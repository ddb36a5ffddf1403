import pytest

from alm_engine.claims.section import Line
from alm_engine.nonlife.duration import duration_cases
from alm_engine.study.file import example
from alm_engine.ui.liabilities.assumptions import GROUPS
from tests.ui.pages import charts, checked, open_page, study_of

TABS = [
    "projection",
    "distribution",
    "size",
    "reinsurance",
    "frequency",
    "severity",
    "duration",
    "assumptions",
]
SMALL = example("demo").with_values({"simulation.scenarios": 128})


@pytest.mark.parametrize("tab", TABS)
def test_every_tab_draws_beside_a_baseline_that_lacks_the_line(tab):
    baseline = SMALL.with_values({"liabilities.lines": SMALL.liabilities.lines[:1]})
    assert charts(open_page("liabilities", SMALL, baseline=baseline, tab=tab, line=1))


@pytest.mark.parametrize("tab", TABS)
def test_every_tab_copes_with_no_business(tab):
    empty = {"liabilities.lines": (Line(name="<b>*x*", policies=0),), "simulation.scenarios": 1}
    assert open_page("liabilities", SMALL.with_values(empty), tab=tab).markdown


def test_every_field_of_a_line_has_an_input():
    assert {*" ".join(GROUPS.values()).split(), "reserving"} == Line.model_fields.keys()


def test_loss_ratio_input_keeps_the_premium_and_refuses_nonsense():
    app = open_page("liabilities", SMALL, tab="distribution")
    key = "derived:liabilities.lines.0:Loss ratio"
    line = study_of(checked(app.number_input(key=key).set_value(80).run())).liabilities.lines[0]
    assert (line.loss_ratio, line.premium) == pytest.approx(
        (0.8, SMALL.liabilities.lines[0].premium)
    )
    app.number_input(key=key).set_value(-5).run()
    assert "between 1% and 1,000%" in app.error[0].value.replace("\\", "")
    assert study_of(app).liabilities.lines[0] == line


def test_lines_are_added_and_removed():
    app = open_page("liabilities", SMALL, tab="size")
    checked(app.button(key="apply:copy-line").click().run())
    assert study_of(app).liabilities.names[3] == "Home 2"
    checked(app.button(key="apply:remove-line").click().run())
    assert study_of(app).liabilities.names == SMALL.liabilities.names


@pytest.mark.parametrize("seed", [1, 2])
def test_a_long_tail_calls_for_longer_bonds(seed):
    study = example("demo").with_values({"simulation.scenarios": 256, "simulation.seed": seed})
    short, long = duration_cases(study)
    assert (short.name, long.name) == ("Home", "General liability")
    assert short.best < long.best
