import pytest

from alm_engine.study.file import example
from tests.ui.pages import charts, checked, open_page, study_of

STACKED = (
    "Motor\n;1;2;3;4\n2022;100;160;180;189\n2023;200;280;315\n2024;140;220\n2025;240\n\n"
    "Home\n;1;2;3\n2023;10;15;16\n2024;11;17\n2025;12"
)


def tab(**view):
    return open_page("liabilities", tab="reserving", **view)


def paste(app, text):
    return checked(app.text_area[0].set_value(text).run(), allow_errors=True)


def box(app, label):
    return next(widget for widget in app.selectbox if widget.label == label)


def reserve(app):
    return next(metric.value for metric in app.metric if metric.label == "Reserve")


@pytest.mark.parametrize(
    ("plot", "figures"),
    [
        ("development", "origins"),
        ("residuals", "triangle"),
        ("bootstrap", "ratios"),
        ("pattern", ""),
    ],
)
def test_every_view_opens_on_an_illustration(plot, figures):
    app = tab(plot=plot, figures=figures, against="calendar", method="cape_cod", tail="given")
    assert charts(app)[f"reserving-{plot}"]["data"]
    assert ["made up" in warning.value for warning in app.sidebar.warning] == [True]
    assert any("illustrative" in text.value for text in app.markdown)


def test_paste_pick_correct_and_apply():
    app = paste(tab(), STACKED)
    assert "holds 2 triangles" in app.info[0].value
    checked(box(app, "Triangle").set_value("1").run())
    assert reserve(app) == "€241"
    assert "Check the unit" in app.sidebar.warning[0].value
    checked(box(app, "Amounts in").set_value("thousands").run())
    checked(app.multiselect[0].set_value(["1-0"]).run())
    assert study_of(app) == example("demo")

    checked(app.button(key="apply:triangle").click().run())
    line = study_of(app).liabilities.lines[0]
    assert line.reserving.excluded == ((1, 0),)
    assert line.opening_reserves == pytest.approx(55_625 + 240e3 * (380 / 240 * 1.18125 - 1))
    assert app.button(key="apply:triangle").disabled
    assert app.multiselect[0].value == ["1-0"]


def test_a_failed_import_changes_nothing():
    app = tab()
    before = reserve(app)
    paste(app, "origin;1;2;3\n2023;10;15;16\n2024;11;1x\n2025;12")
    assert "row 3" in app.error[0].value
    assert (study_of(app), reserve(app)) == (example("demo"), before)
    assert not app.button(key="upload:triangle:remove").click().run().error


def test_a_click_on_a_residual_leaves_its_ratio_out_and_a_bad_address_is_ignored():
    assert tab(ratio="0-0", excluded="1-1.99-0.x").multiselect[0].value == ["1-1", "0-0"]
    assert tab(ratio="1-1", excluded="1-1").multiselect[0].value == []
