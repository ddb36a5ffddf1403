import pytest

from alm_engine.api.fund import shareholder_values
from alm_engine.api.plan import opening_coverage
from alm_engine.api.sensitivity import DRIVERS, sensitivities
from alm_engine.study.file import example
from alm_engine.study.store import Store
from alm_engine.ui.workspace import KEY
from alm_engine.views.sensitivities import driver_label
from tests.ui.pages import charts, checked, open_page, study_of

SMALL = example("demo").with_values(
    {"simulation.scenarios": 64, "frontier.step": 0.25, "fund.horizon": 5}
)


def tell(app, *stories):
    return checked(app.button_group(key="stories:presentation").set_value(list(stories)).run())


def test_stories_pin_the_baseline_move_the_sliders_and_come_off_again():
    app = tell(open_page("presentation", SMALL), "equity_crash", "rates_up")
    assert app.session_state[KEY].baseline == SMALL
    assert [app.slider(key=f"lever:{name}").value for name in ("equity", "rates")] == [-30, 100]
    assert "Baseline: Shapley share" in [t["name"] for t in charts(app)["capital-split"]["data"]]
    fall = opening_coverage(SMALL) - opening_coverage(study_of(app))
    assert app.metric[-1].delta == f"−{fall * 100:.0f} pt"

    assert app.get("popover")[0].proto.popover.label == "What if: 2 changes"

    tell(app, "equity_crash", "rates_up", "rates_down")
    assert app.button_group(key="stories:presentation").value == ["rates_down", "equity_crash"]
    assert study_of(tell(app)) == SMALL


def test_another_seed_is_within_noise_and_a_worse_loss_ratio_is_not():
    def verdict(app):
        return app.metric[0].proto.delta_description

    reseeded = open_page("presentation", SMALL.with_values({"simulation.seed": 1}), baseline=SMALL)
    assert verdict(reseeded) == "within noise"
    assert verdict(tell(open_page("presentation", SMALL), "worse_claims")) == ""


def test_the_tornado_shows_what_each_move_would_do():
    found = sensitivities(SMALL)
    labels = [driver_label(SMALL, driver) for driver in DRIVERS]
    value, coverage = (dict(zip(labels, x, strict=True)) for x in (found.value, found.coverage))
    taxed = SMALL.with_values({"company.tax_rate": SMALL.company.tax_rate + 0.05})
    change = shareholder_values(taxed)[0].mean() - shareholder_values(SMALL)[0].mean()
    assert value["Tax rate ±5 pt"][1] == pytest.approx(change)
    assert value["Loss ratio ±2 pt"][0] > 0 > value["Loss ratio ±2 pt"][1]
    assert coverage["Share prices ±20%"][0] < 0 < coverage["Share prices ±20%"][1]
    assert coverage["Inflation ±2 pt"][1] < 0
    assert not coverage["Equity premium ±1 pt"].any()
    drawn = charts(open_page("presentation", SMALL, tab="drivers"))
    assert set(drawn) == {"value-tornado", "coverage-tornado"}


def test_a_saved_study_is_compared_and_opened():
    other = SMALL.with_values({"name": "**x**", "company.tax_rate": 0.33})
    key = Store().save_named(other)
    app = open_page("studies", SMALL, tab="compare", **{"with": key})
    assert app.dataframe[0].value.to_numpy().tolist() == [["Company › Tax rate", "33%", "25%"]]
    assert app.metric[0].delta.startswith("+")
    app = open_page("studies", SMALL, baseline=SMALL).button(key=f"apply:{key}").click().run()
    assert (study_of(checked(app)), app.session_state[KEY].baseline) == (other, None)


def test_the_page_goes_on_and_says_so_when_the_store_is_out_of_order(monkeypatch, tmp_path):
    monkeypatch.setenv("ALM_HOME", str(tmp_path))
    (tmp_path / "studies.sqlite").mkdir()
    app = open_page("presentation", SMALL)
    assert "frontier" in charts(app)
    assert any("in this tab only" in warning.value for warning in app.warning)
    assert app.query_params["study"] in ("unsaved", ["unsaved"])
