import pytest

from alm_engine.api.duration import duration_cases
from alm_engine.api.liabilities import central_case, liability_outlook
from alm_engine.claims.line import Line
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


def test_the_distribution_is_drawn_beside_the_baselines():
    baseline = SMALL.with_values({"liabilities.lines.0.loss_ratio": 0.5})
    app = open_page("liabilities", SMALL, baseline=baseline, tab="distribution")
    assert len(charts(app)["yearly-claims"]["data"]) > 1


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


@pytest.mark.parametrize(
    ("tab", "title", "value"),
    [("frequency", "Claim frequency", 7.2), ("severity", "Mean cost", 3300)],
)
def test_more_claims_bring_no_more_premium(tab, title, value):
    app = open_page("liabilities", SMALL, tab=tab)
    checked(app.number_input(key=f"derived:liabilities.lines.0:{title}").set_value(value).run())
    line = study_of(app).liabilities.lines[0]
    assert (line.premium, line.loss_ratio) == pytest.approx((105.6e6, 0.75))
    assert not app.warning


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("opening_reserves", 72e6, "rise by **€44.1m**"),  # 40m with handling and prudence
        ("frequency", 0.072, "from €105.6m to **€126.7m**"),
    ],
)
def test_money_that_an_edit_brings_in_is_pointed_out(name, value, words):
    study = SMALL.with_values({f"liabilities.lines.0.{name}": value})
    assert words in open_page("liabilities", study, baseline=SMALL, tab="size").warning[0].value


def test_the_expected_result_follows_an_inflation_spike_as_the_scenarios_do():
    spike = SMALL.with_values({"market.inflation.initial": 0.06})
    expected = central_case(spike).result[-1] - central_case(SMALL).result[-1]
    after, before = (liability_outlook(study).net.samples[-1].mean() for study in (spike, SMALL))
    assert expected == pytest.approx(after - before, rel=0.02)
    assert expected < -10e6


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
