"""A class added through the study alone, which no code names, is found in every result."""

import pytest

from alm_engine import load_study, save_study
from tests.commands.alm import alm

LABEL = "Toll-road debt"
CLASS = {
    "label": LABEL,
    "risk_premium": 0.02,
    "volatility": 0.04,
    "correlations": {"credit": -0.5},
    "income_yield": 0.04,
    "duration": 4,
    "rating": "BBB",
    "treatment": "corporate",
}
SMALL = {"simulation.scenarios": 64, "frontier.step": 0.25, "life.horizon": 10}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    study = load_study("demo").with_values(
        SMALL
        | {
            "asset_classes.roads": CLASS,
            "company.weights.bonds": 0.6,
            "company.weights.roads": 0.2,
            "frontier.classes": ["bonds", "roads"],
            "life.assets.target.roads": 0.1,
        }
    )
    path = tmp_path_factory.mktemp("own-class") / "study.toml"
    save_study(study, path)
    return path


def test_the_frontier_earns_its_premium(path):
    found = alm("frontier", path, "--json").json
    assert found["max_return"]["weights"]["roads"] == 1
    assert LABEL in alm("frontier", path).out


def test_the_plan_charges_its_spread_risk_and_books_its_income(path):
    from alm_engine import run_plan

    study = load_study(path)
    plan = run_plan(study)
    position = study.asset_classes.position("roads")
    held = plan.exposures.value[0, 0, position]
    assert held == pytest.approx(0.2 * plan.exposures.value[0, 0].sum())
    # Art. 176: 2.5% for each year of modified duration, at credit quality step 3.
    duration = 4 / (1 + study.market.curve.spot(4))
    spread = plan.capital.requirement.sub_modules["spread"][0, 0]
    assert spread == pytest.approx(0.025 * duration * held, rel=1e-6)
    assert plan.income.investment_income[0, 1, position] == pytest.approx(0.04 * held, rel=0.04)
    assert LABEL in alm("plan", path, "--accounts").out


def test_it_is_a_player_in_the_shapley_split(path):
    found = alm("capital", path, "--by", "asset_class", "--json").json
    (share,) = [amount for key, amount in found["shapley"].items() if "roads" in key]
    assert 0 < share < found["total"] == pytest.approx(sum(found["shapley"].values()))
    assert LABEL in alm("capital", path, "--by", "asset_class").out


def test_the_life_fund_holds_it_and_is_charged_for_it(path):
    def scr(rating):
        found = alm("life", path, "--set", f"asset_classes.roads.rating={rating}", "--json").json
        return found["total"]["scr"]

    assert scr("AAA") < scr("BBB") < scr("B")


def test_a_report_shows_it(path, tmp_path):
    page = tmp_path / "report.html"
    assert alm("report", path, "--output", page).code == 0
    recommendation = page.read_text("utf-8").split('id="recommendation"')[1].split("</section>")[0]
    assert LABEL in recommendation
