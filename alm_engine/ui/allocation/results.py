"""The tabs of the Asset allocation page that show a result."""

from functools import partial

import streamlit as st

from alm_engine.allocation.projected import INDICATORS
from alm_engine.api.portfolio import allocate, invests_life_fund, universe
from alm_engine.api.projected_picks import adoption, project_picks
from alm_engine.ui import kit as ui
from alm_engine.views.charts.allocation import NAMES
from alm_engine.views.picks import markowitz_view, measures_view, picks_view
from alm_engine.views.projected_picks import TITLES, projected_view
from alm_engine.views.robustness import SHOCKED, estimation_view, shocks_view, sobol_view

_TESTS = {
    "estimation": "Estimation risk",
    "shocks": "Shocks to the inputs",
    "sobol": "Sobol indices",
}
_PROJECTIONS = {"non_life": "Non-life fund", "life": "Life euro fund"}
_SENT = {"picks": "The three picks", "efficient": "The efficient set"}
_KEY = "portfolio.handover"


def picks() -> None:
    ui.show(picks_view)
    if ui.study().portfolio.source == "scenarios":
        _adopt_buttons("life" if invests_life_fund(ui.study()) else "non_life")


def measures() -> None:
    shown = ui.Shown(measures_view)
    shown.opening()
    for column, chart in zip(st.columns(2), shown.view.charts, strict=False):
        with column:
            shown.chart(chart.key, baseline=chart.key == "allocation-quantiles")
    shown.cautions()
    shown.table("picks")


def markowitz() -> None:
    with ui.inputs():
        ui.field("portfolio.risk_free")
    ui.show(markowitz_view)


def robustness() -> None:
    test, study = ui.choice("Test", _TESTS, key="test", default="shocks", buttons=True), ui.study()
    if test != "shocks":
        ui.show(sobol_view(study) if test == "sobol" else estimation_view(study))
        return
    classes = universe(study)
    with st.container(horizontal=True):
        shocked = ui.choice("Shock", SHOCKED, key="shock")
        pick = ui.choice("Pick", dict(enumerate(NAMES[1:])), key="pick", default=1)
        richest = classes.names[int(classes.returns.mean(axis=0).argmax())]
        names = st.multiselect("Classes shocked", classes.names, [richest])
    ui.show(shocks_view(study, tuple(sorted(map(classes.names.index, names))), shocked, pick))


def projection() -> None:
    study = ui.study()
    with ui.inputs():
        if study.has_life and not study.has_non_life:
            study = study.with_values({f"{_KEY}.projection": "life"})
        else:
            ui.field(f"{_KEY}.projection", labels=_PROJECTIONS)
        model = study.portfolio.handover.projection
        ui.field(f"{_KEY}.allocations", labels=_SENT)
        ui.field(f"{_KEY}.years", "Horizon")
        ui.field(f"{_KEY}.adverse_share", disabled=model == "life")
    point = ui.view("point")
    found = project_picks(study, int(point) if point.isdecimal() and len(point) < 6 else None)
    above = st.container()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        titles = dict(zip(INDICATORS, TITLES[model], strict=True))
        indicator = INDICATORS.index(ui.choice("Indicator", titles, key="indicator", buttons=True))
        relative = ui.switch("Against today's allocation", key="relative")
    shown = ui.Shown(projected_view(study, found, indicator, relative))
    with above:
        shown.opening()
        shown.cautions()
        shown.notes()
        for chart in shown.view.charts[2:]:
            shown.chart(chart.key, select="point")
            ui.note("Click an allocation to follow it below.")
    shown.charts(st.columns(2))
    shown.table("averages")
    shown.table("mapping")
    _adopt_buttons(model)


def _adopt_buttons(model: str) -> None:
    study = ui.study()
    owner = "the life fund's target" if model == "life" else "the company's allocation"
    done, hint = f"It is now {owner}.", f"Make it {owner}, on every page."
    with st.container(horizontal=True):
        for name, weights in zip(NAMES[1:], allocate(study).named.weights[1:], strict=True):
            adopt = partial(adoption, study, universe(study), weights, model)
            ui.apply_button(f"Adopt {name.lower()}", adopt, f"adopt-{name}", done, help=hint)
