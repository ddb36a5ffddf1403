import pytest

from alm_engine.api.life import life_capital
from alm_engine.study.file import example, load_study
from alm_engine.units import money
from tests.life.studies import EVERY_CLASS, MUTUAL, small
from tests.ui.pages import charts, open_page, study_of

TINY = {
    "simulation.scenarios": 16,
    "life.horizon": 3,
    "life.nested": {"outer": 200, "orsa_paths": 200, "orsa_years": 1},
    "life.allocations": {"equity": (0.0, 0.2), "property": (0.05,), "corporate": (0.2,)},
}
CHARTS = {
    "value": "life-value",
    "scr": "life-shocks",
    "run-off": "life-run-off",
    "projection": "life-outlook",
    "frontier": "life-frontier",
    "sensitivities": "life-sensitivity",
    "one-year": "life-one-year",
    "orsa": "life-orsa",
    "hedge": "life-hedge",
    "data": None,
}


@pytest.mark.parametrize("tab", CHARTS)
@pytest.mark.parametrize("name", ["demo", "pension"])
def test_each_tab_draws_its_chart_under_the_leakage_test(name, tab):
    page = open_page("life", small(TINY, base=example(name)), tab=tab)
    if CHARTS[tab] and (name, tab) != ("pension", "hedge"):
        assert CHARTS[tab] in charts(page)
    assert any("Leakage test" in text.value for text in page.caption)


def test_the_scr_follows_the_equity_slider():
    page = open_page("life", small(TINY), tab="scr")
    before = life_capital(study_of(page)).total.scr
    page.slider(key="field:life.assets.target.equity").set_value(20).run()
    after = float(life_capital(study_of(page)).total.scr)
    assert after > before
    assert page.metric[0].value.replace("\\", "").startswith(money(after))


def test_no_two_classes_share_a_colour():
    page = open_page("life", small(TINY), tab="frontier")
    colours = [bar["marker"]["color"] for bar in charts(page)["life-allocations"]["data"]]
    assert len(set(colours)) == len(colours) == 10


def test_a_user_s_class_is_on_the_frontier():
    page = open_page("life", small(TINY, EVERY_CLASS), tab="frontier")
    assert "Infrastructure debt" in [x["name"] for x in charts(page)["life-allocations"]["data"]]


@pytest.mark.parametrize(
    ("changes", "words"),
    [({}, "no life business"), ({"life.savings": [{"age": 40, "euro": 1e6}]}, "no assets")],
)
def test_an_incomplete_business_is_offered_the_upload_and_the_grid(changes, words):
    page = open_page("life", load_study(MUTUAL).with_values(changes))
    assert any(words in text.value for text in page.markdown)
    assert page.get("file_uploader") and page.dataframe and not charts(page)
