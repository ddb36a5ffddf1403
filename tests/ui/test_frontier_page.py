import numpy as np
import pytest

from alm_engine.allocation.efficient import corners
from alm_engine.api.frontier import run_frontier
from alm_engine.units import money
from alm_engine.views.charts.fund import named_point, point_name
from tests.nonlife.funds import demo, mix
from tests.ui.pages import charts, checked, open_page, study_of

SMALL = demo(simulation__scenarios=64, frontier__step=0.25, fund__horizon=5)


@pytest.mark.parametrize("measure", ["sd", "tvar", "default_probability", "scr", "coverage"])
@pytest.mark.parametrize(
    ("page", "tab"), [("overview", ""), ("frontier", "frontier"), ("frontier", "composition")]
)
def test_each_view_opens_on_the_recommendation(page, tab, measure):
    study = SMALL.with_values({"frontier.risk_measure": measure})
    frontier = run_frontier(study)
    app = open_page(page, study, tab=tab)
    assert money(frontier.mean.value[frontier.optimal]) in app.metric[0].value.replace("\\", "")


def test_the_four_cases_stand_side_by_side():
    drawn = charts(open_page("frontier", SMALL, tab="cases"))
    assert len(drawn["frontier-cases"]["data"]) == 4


def test_a_selected_point_shows_its_accounts_and_can_be_adopted():
    app = open_page("frontier", SMALL, point="50-0-25-25")
    drawn = charts(app)
    assert "Selected" in [trace["name"] for trace in drawn["frontier"]["data"]]
    assert "fund-payout" in drawn
    next(button for button in app.button if button.label == "Adopt this allocation").click()
    company = study_of(checked(app.run())).company
    assert (company.weights.bonds, company.weights.equity, company.held.bonds) == (0.5, 0.25, 0.8)


@pytest.mark.parametrize("name", ["", "x", "50-60", "nan", "-10-110", "inf-0", "5-" * 19 + "5"])
def test_an_address_that_names_no_allocation_selects_nothing(name):
    assert named_point(name, SMALL.asset_classes) is None


def test_an_allocation_survives_its_address():
    weights = mix(linkers=1 / 3, cash=2 / 3)
    np.testing.assert_allclose(
        named_point(point_name(weights), SMALL.asset_classes), weights, atol=1e-12
    )
    assert point_name(mix(bonds=0.9, equity=0.1)) == "90-0-10"


def test_composition_skips_the_inner_steps_of_the_staircase():
    risk, reward = np.array([[1, 2, 3, 4, 4.5], [1, 1.1, 3, 3.5, 3]])
    assert corners(risk, reward).tolist() == [0, 2, 3]


def test_an_address_cannot_trade_an_untraded_class():
    study = SMALL.with_values({"company.weights": {"bonds": 0.8, "participations": 0.2}})
    app = open_page("frontier", study, point="50-0-50")
    next(button for button in app.button if button.label == "Adopt this allocation").click()
    weights = study_of(checked(app.run())).company.weights
    assert (weights.bonds, weights.equity, weights.participations) == pytest.approx((0.4, 0.4, 0.2))


@pytest.mark.parametrize(
    ("page", "tab"),
    [("overview", ""), ("frontier", ""), ("frontier", "composition"), ("presentation", "")],
)
def test_each_view_cautions_beside_a_baseline_with_other_classes(page, tab):
    own = {"risk_premium": 0.03, "volatility": 0.02, "treatment": "property"}
    study = SMALL.with_values(
        {"asset_classes.forests": own, "frontier.classes": ("bonds", "equity", "forests")}
    )
    app = open_page(page, study, baseline=SMALL, tab=tab)
    assert "5% linkers and 5% property" in app.warning[-1].value.replace("\\", "")
    assert "Forests" in str(charts(app))
