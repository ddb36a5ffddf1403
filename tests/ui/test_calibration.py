import pytest

from tests.ui.pages import charts, checked, open_page, study_of


@pytest.mark.parametrize(
    ("view", "chart", "key", "model"),
    [
        ({"fit": "history", "model": "vasicek"}, "back-test", "rates", "vasicek"),
        ({"fit": "history", "asset": "property"}, "back-test", "property", "lognormal"),
        ({"fit": "rates", "instrument": "caps"}, "quotes-fit", "rates", "hull_white"),
        ({"fit": "equity"}, "quotes-fit", "equity", "merton"),
        ({"fit": "credit"}, "quotes-fit", "credit", "lmn"),
    ],
)
def test_each_calibration_opens_on_a_fit_that_can_be_applied(view, chart, key, model):
    page = open_page("scenarios", tab="calibration", **view)
    before = study_of(page).value(f"market.{key}")
    assert charts(page)[chart]["data"]
    checked(page.button(key="apply:calibration").click().run())
    after = study_of(page).value(f"market.{key}")
    assert after.model == model and after != before
