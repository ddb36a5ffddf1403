"""What the frequency and severity tabs share: the file, and putting a fit to use."""

from collections.abc import Callable

import streamlit as st

from alm_engine.claims.fitting.frequency import Method
from alm_engine.claims.section import Line
from alm_engine.readers.claims import ClaimsData, read_claims
from alm_engine.ui import kit as ui
from alm_engine.ui.comparing import against
from alm_engine.ui.liabilities.chosen_line import Chosen
from alm_engine.ui.upload.widget import upload
from alm_engine.units import money, percent
from alm_engine.views.view import View

_METHODS: dict[Method, str] = {"likelihood": "Maximum likelihood", "moments": "Moments"}


def claims_file(label: str, template: str) -> ClaimsData | None:
    """One file serves both tabs, since a policy file or a dated listing holds both."""
    help = "A listing with one claim a row, a file with one policy a row, or yearly counts."
    return upload("claims-data", label, read_claims, help=help, template=template)


def choose_method() -> Method:
    return ui.choice("Fit by", _METHODS, key="method")


def show_fit(view: View, chosen: Chosen, fitted: Callable[[bool], Line], key: str) -> None:
    """`fitted` gives the line with the fit, keeping its premium or else its loss ratio."""
    shown = ui.Shown(lambda _: view)
    with against(ui.study()):  # A fit is of the file, so the baseline has no other.
        shown.opening()
    shown.cautions()
    _offer(chosen, fitted, key)
    for chart, cell in zip(view.charts, st.columns(len(view.charts)), strict=True):
        with cell:
            shown.chart(chart.key, baseline=False)
    for table in view.tables:
        shown.table(table.key, titled=False)
    shown.notes()


def _offer(chosen: Chosen, fitted: Callable[[bool], Line], key: str) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        options = {"premium": "Premium", "loss_ratio": "Loss ratio"}
        keep_premium = (
            ui.choice("When applying, keep", options, key="keep", buttons=True) == "premium"
        )
        with ui.guard():
            line, old = fitted(keep_premium), chosen.line
            ui.apply_button(
                f"Apply to {ui.text(old.name)}",
                {chosen.key: line},
                key=key,
                primary=True,
                done="The line now uses the fit",
            )
            ui.note(
                f"Claims a year: {money(old.expected_claims)} → {money(line.expected_claims)}. "
                f"Premium: {money(old.premium)} → {money(line.premium)}. "
                f"Loss ratio: {percent(old.loss_ratio, 0)} → {percent(line.loss_ratio, 0)}."
            )
