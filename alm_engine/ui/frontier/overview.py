"""The Overview page: the recommended allocation against the current one, and why."""

import plotly.graph_objects as go
import streamlit as st

from alm_engine.allocation.frontier import Frontier
from alm_engine.api.class_shifts import SHIFT, shifts_from_current
from alm_engine.assets.section import CLASS_LABELS
from alm_engine.study.document import Study
from alm_engine.ui import kit as ui
from alm_engine.ui.frontier import shared
from alm_engine.units import lower_first, money, percent
from alm_engine.views.charts.frontier import allocations_chart
from alm_engine.views.charts.fund import RISK_AXES
from alm_engine.views.frontier import cautions


def show() -> None:
    shared.inputs()
    frontier = shared.frontier_of(ui.study())
    ui.answer(shared.recommendation(frontier))
    ui.headlines(shared.headline_figures)
    left, right = st.columns([5, 4], gap="large")
    with left:
        ui.chart(_allocations, key="recommended-allocation", height=270, pure=True)
        shared.adopt_button(
            "Adopt the recommendation", frontier.allocation(frontier.optimal), "adopt"
        )
    with right:
        ui.heading("Why")
        st.markdown("\n".join(f"- {reason}" for reason in _reasons(ui.study(), frontier)))
    _shifts(shared.as_shown(ui.study()))
    ui.note(" ".join([ui.text(ui.study().notes), *cautions(ui.study())]))


def _allocations(study: Study) -> go.Figure:
    frontier = shared.frontier_of(study)
    positions = {
        "Current": frontier.current,
        "Recommended": frontier.optimal,
        "Minimum risk": frontier.min_risk,
    }
    return allocations_chart(
        {label: frontier.allocation(position) for label, position in positions.items()},
        study.asset_classes,
        "The recommended allocation beside the current one",
    )


def _reasons(study: Study, frontier: Frontier) -> list[str]:
    best, current = frontier.optimal, frontier.current
    measure = RISK_AXES[frontier.risk_measure]
    limit, least, now, then = (
        shared.risk_in_words(frontier, risk)
        for risk in (frontier.appetite, *frontier.risk[[frontier.min_risk, current, best]])
    )
    name = lower_first(measure.title)
    appetite = f"The appetite allows **{limit}** of {name}"
    if measure.reversed:
        appetite = f"The appetite asks for an {name} of **{limit}**"
    if frontier.risk_measure in ("sd", "var", "tvar"):
        share = f"{study.frontier.appetite * 100:g}%"
        appetite += f": the least possible, {least}, plus {share} of that allocation's value"
    reasons = [f"{appetite}."]

    beyond = (frontier.risk[current] - frontier.appetite) * (-1 if measure.reversed else 1) > 0
    standing = "beyond" if beyond else "within"
    reasons.append(f"The current allocation stands at {now}, **{standing}** the appetite.")
    if best != current:
        gain = frontier.mean.value[best] - frontier.mean.value[current]
        effect = f"adds **{money(gain)}**" if gain >= 0 else f"gives up **{money(-gain)}**"
        reasons.append(f"The recommendation stands at {then}, and {effect} of value.")
        reasons.append(
            f"It takes the SCR from {money(frontier.scr[current])} to {money(frontier.scr[best])}."
        )
    if frontier.coverage[best] < study.policy.target_coverage:
        highest = frontier.coverage[: frontier.searched].max()
        advice = "Set a lowest coverage under *Classes, bounds and constraints* to rule that out."
        if highest < study.policy.target_coverage:
            advice = f"No allocation reaches it: the best gives {percent(highest, 0)}."
        target = percent(study.policy.target_coverage, 0)
        reasons.append(f":orange[Its coverage is below the {target} target.] {advice}")
    return reasons


def _shifts(study: Study) -> None:
    shifts = shifts_from_current(study)
    if not shifts.classes:
        return
    source = lower_first(CLASS_LABELS[shifts.source])
    ui.heading(f"What moving {SHIFT:.0%} of today's assets out of {source} would change")
    columns = {
        "Value": shifts.mean.value,
        "± error": shifts.mean.error,
        "Standard deviation": shifts.sd,
        "SCR": shifts.scr,
    }
    ui.table(
        {"Into": [CLASS_LABELS[name] for name in shifts.classes]} | columns,
        units=dict.fromkeys(columns, "€m"),
        decimals=dict.fromkeys(columns, 2),
    )
