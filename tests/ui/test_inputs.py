"""The shared widgets, on small pages of their own."""

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

from alm_engine.study.file import example
from alm_engine.study.stories import moved
from alm_engine.ui import grids
from alm_engine.ui import kit as ui
from alm_engine.ui.headlines import NOISE, change
from alm_engine.ui.progress import refine
from alm_engine.ui.workspace import KEY, Workspace, workspace
from alm_engine.views.view import Headline
from tests.ui.pages import checked, study_of

DEMO = example("demo").with_values({"company.equity": 150e6, "company.tax_rate": 0.25})


def run(page, study=DEMO, baseline=None, **view):
    def draw():
        workspace().drawn, workspace().refinements = set(), {}
        page()
        refine()

    app = AppTest.from_string("import streamlit as st\nst.session_state.draw()", default_timeout=60)
    app.session_state["draw"] = draw
    app.session_state[KEY] = Workspace(study, baseline, views={"": view})
    return checked(app.run())


def enter(app, key, value):
    return checked(app.number_input(key=f"field:{key}").set_value(value).run(), allow_errors=True)


def errors(app):
    return [error.value.replace("\\", "") for error in app.error]


def test_numbers_are_typed_in_their_units_and_stored_as_files_hold_them():
    app = run(lambda: ui.fields("company"))
    assert app.number_input(key="field:company.equity").value == 150
    enter(enter(app, "company.equity", 162.3), "company.tax_rate", 7.0)
    assert study_of(app) == DEMO.with_values({"company.equity": 162.3e6, "company.tax_rate": 0.07})


def test_an_invalid_edit_is_explained_and_blocks_no_other():
    app = enter(run(lambda: ui.fields("company")), "company.tax_rate", 120.0)
    assert errors(app) == [
        "Tax rate: must be between 0% and 90%. The last valid value still applies."
    ]
    enter(app, "company.equity", 200.0)
    assert study_of(app) == DEMO.with_values({"company.equity": 200e6})
    assert app.error
    assert not enter(app, "company.tax_rate", 30.0).error


def test_weights_apply_once_they_add_up_again():
    app = run(lambda: ui.fields("company.weights"))
    weights = DEMO.company.weights
    enter(app, "company.weights.equity", weights.equity * 100 + 5)
    assert "not 105%" in errors(app)[0]
    assert study_of(app) == DEMO
    assert not enter(app, "company.weights.bonds", weights.bonds * 100 - 5).error
    assert study_of(app).company.weights.equity == pytest.approx(weights.equity + 0.05)


def test_inputs_follow_a_change_made_elsewhere_even_beyond_their_range():
    def page():
        ui.slider("company.bond_duration", 0, 10)
        ui.apply_button("Adopt", {"company.bond_duration": 15.0}, key="good")
        ui.apply_button("Overdo", {"company.bond_duration": 99.0}, key="bad")

    app = run(page)
    app.slider[0].set_value(2.0).run()
    assert checked(app.button(key="apply:good").click().run()).slider[0].value == 15
    app.button(key="apply:bad").click().run()
    assert "Nothing was changed" in errors(app)[0]
    assert study_of(app).company.bond_duration == 15


def test_a_plain_input_on_the_rate_shift_reprices_the_bonds_held():
    app = enter(run(lambda: ui.field("market.curve.shift")), "market.curve.shift", 100.0)
    assert study_of(app) == moved(DEMO, DEMO, {"rates": 0.01})
    assert "Rate shift: must be between" in errors(enter(app, "market.curve.shift", 1e5))[0]
    assert study_of(enter(app, "market.curve.shift", 0.0)) == DEMO


def test_every_field_of_the_study_has_an_input_and_drawing_changes_nothing():
    def unfold(key):
        ui.fields(key)
        for name, value in DEMO.value(key):
            if hasattr(value, "model_dump"):
                unfold(f"{key}.{name}")

    def page():
        for key in [name for name, value in DEMO if hasattr(value, "model_dump")]:
            unfold(key)
        unfold("liabilities.lines.0")

    app = run(page)
    assert len(app.number_input) > 100
    assert study_of(app) == DEMO


def edited(key, study=DEMO, **state):
    result = []

    def page():
        sheet = grids._sheet(key, (), ())
        edits = {"edited_rows": {}, "added_rows": [], "deleted_rows": []} | state
        result.append({key: sheet.value(grids.edited_rows(sheet, edits))})

    run(page, study)
    return study.with_values(result[0])


def test_a_table_edit_keeps_the_digits_of_the_other_cells():
    study = DEMO.with_values({"fund.glide": (1 / 3, 0.5, 0.6)})
    cells = {"edited_rows": {1: {"fund.glide": 55}}, "added_rows": [{"fund.glide": 70}, {}]}
    assert edited("fund.glide", study, deleted_rows=[2], **cells).fund.glide == (1 / 3, 0.55, 0.7)


def test_a_symmetric_matrix_stays_symmetric():
    key = "market.dependence.correlations"
    matrix = edited(key, edited_rows={0: {"3": 0.01}}).value(key)
    assert matrix[0][3] == matrix[3][0] != DEMO.value(key)[0][3]


def test_a_list_of_sections_keeps_what_its_table_does_not_show():
    study = edited("liabilities.lines", edited_rows={1: {"name": "=1+1"}})
    assert study == DEMO.with_values({"liabilities.lines.1.name": "=1+1"})


@pytest.mark.parametrize(("given", "read"), [("3", 3), ("99", 2), ("nonsense", 2), ("nan", 2)])
def test_a_view_from_the_address_is_checked(given, read):
    seen = []

    def page():
        seen.append(ui.number("Year", 1, 5, 2, key="year"))
        seen.append(ui.choice("Size", [1, 2, 3], key="size", default=2))

    run(page, year=given, size=given)
    assert seen == [read, read]


@pytest.mark.parametrize(("shift", "noise"), [(0.01, True), (0.5, False)])
def test_a_change_is_judged_on_paired_draws(shift, noise):
    # Each figure's own error is about 3, so only pairing can show that 0.5 is real.
    common, own = np.random.default_rng(1).normal(size=(2, 1000))
    old, new = (
        Headline("Value", samples.mean(), key="value", samples=samples, better="higher")
        for samples in (100 * common, 100 * common + own - own.mean() + shift)
    )
    shown = change(new, old)
    assert shown["delta"] == f"+{shift:.2f}"
    assert shown["delta_description"] == (NOISE if noise else None)
    assert shown["delta_color"] == ("off" if noise else "green")


def test_a_preview_compares_coarse_with_coarse_and_ends_even_if_nothing_is_cached():
    result = ui.progressive(lambda _: "full", lambda _: "coarse", lambda s: s is DEMO)
    drawn = []
    study = DEMO.with_values({"company.equity": 1e6})
    run(lambda: drawn.append((result(DEMO), result(study), ui.previewing())), study, DEMO)
    assert drawn == [("coarse", "coarse", True), ("full", "full", False)]


def test_a_bound_that_was_never_stated_is_blank_and_can_be_set_to_zero():
    key = "capital.optimiser.assets.most"
    app = run(lambda: ui.fields(key), DEMO.with_values({"frontier.classes": ("bonds", "floaters")}))
    assert app.number_input(key=f"field:{key}.floaters").value is None
    stated = enter(app, f"{key}.floaters", 0.0).session_state[KEY].study.value(key)
    assert dict(stated)["floaters"] == 0
