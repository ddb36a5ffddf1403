"""The reserving tab: a triangle, its projection, and what it would give the line."""

import streamlit as st

from alm_engine.api.reserving import apply_triangle, bootstrap, reserve, starting_choices
from alm_engine.claims.reserving.estimate import Reserves
from alm_engine.errors import InputError
from alm_engine.readers.triangles.reader import TEMPLATE, read_triangle
from alm_engine.study.document import Study
from alm_engine.ui import kit as ui
from alm_engine.ui.reserving.choices import CLICKED, chosen_reserving
from alm_engine.ui.upload.widget import emptying, upload
from alm_engine.views import reserving as views
from alm_engine.views.charts.reserving import Against
from alm_engine.views.view import View

_IN_VIEW = ("triangle", "line", "line2", "unit", "form")
_UPLOAD = "triangle"
_PLOTS = {"development": "Development", "residuals": "Residuals", "bootstrap": "Bootstrap"}
_FIGURES = {"origins": "By origin", "triangle": "Triangle", "ratios": "Link ratios"}
_AGAINST: dict[Against, str] = {
    "calendar": "By period of payment",
    "origin": "By origin",
    "development": "By development",
}


def reserving_tab(line_index: int) -> None:
    with st.expander("Import a triangle", icon=":material/upload:", key="import-triangle"):
        hint = "Long or wide, cumulative or incremental, yearly or quarterly."
        uploaded = upload(
            _UPLOAD, "Triangle of claims paid", read_triangle, hint, TEMPLATE, _IN_VIEW
        )
    with ui.inputs():
        choices = chosen_reserving(starting_choices(ui.study(), line_index, uploaded), line_index)
    with ui.guard():
        reserves = reserve(**choices)
        shown = ui.Shown(views.reserve_view(reserves))  # Only tried, so the baseline has none.
        shown.opening()
        with ui.inputs():
            applied = _offer(line_index, reserves)
        shown.cautions()
        with ui.guard():
            _plot(reserves, shown.view, applied)
        figures = ui.tabs(_FIGURES, key="figures")
        if figures == "origins":
            shown.table("origins", titled=False)
            return
        tabulate = views.triangle_table if figures == "triangle" else views.link_ratio_table
        table = tabulate(reserves)
        ui.note(f"{table.title}.")
        ui.show_table(table)


def _offer(line_index: int, reserves: Reserves) -> View | None:
    """The button that applies the triangle, with what that would change."""

    def changed(study: Study) -> Study:
        return apply_triangle(study, line_index, **dict(reserves.reserving))

    try:
        old, new = (x.liabilities.lines[line_index] for x in (ui.study(), changed(ui.study())))
    except InputError as error:
        ui.warn(ui.text(str(error)))
        return None
    label = "Applied to the line" if new == old else "Apply to the line"
    done = "The line's pattern, opening reserves and reserve volatility come from the triangle."
    apply = emptying(_UPLOAD, changed)
    ui.apply_button(label, apply, "triangle", done, primary=True, disabled=new == old)
    shown = ui.Shown(views.applied_triangle_view(old, new))
    if new != old:
        ui.note(ui.text(shown.view.sentence))
    shown.cautions()
    return shown.view


def _plot(reserves: Reserves, view: View, applied: View | None) -> None:
    plot = ui.tabs(_PLOTS | ({"pattern": "Pattern"} if applied else {}), key="plot")
    above = st.container()
    if plot == "residuals":
        against = ui.choice("Residuals", _AGAINST, "against", buttons=True)
        view = views.reserve_view(reserves, against)
        ui.note(f"Click a point to leave its ratio out or put it back. {views.CALENDAR_TREND}")
    elif plot == "bootstrap":
        view = views.bootstrap_view(reserves, bootstrap(reserves, seed=ui.study().simulation.seed))
        ui.note(ui.text(view.sentence))
    elif plot == "pattern" and applied:
        view = applied
    with above:
        select = CLICKED if plot == "residuals" else None
        ui.Shown(view).chart(f"reserving-{plot}", select=select)
