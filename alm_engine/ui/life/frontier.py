"""The euro fund's allocations, by value and risk."""

from typing import cast

import plotly.graph_objects as go

from alm_engine.api.life import life_frontier
from alm_engine.life.assets import CLASS_LABELS, LIFE_CLASSES
from alm_engine.life.frontier import LifeFrontier, Risk
from alm_engine.life.outlook import adoption
from alm_engine.study.document import Study
from alm_engine.ui import kit as ui
from alm_engine.ui.life.shared import Sidebar
from alm_engine.units import listed, money, percent
from alm_engine.views.charts import theme
from alm_engine.views.charts.frontier import (
    Axis,
    ClassLegend,
    allocations_chart,
    composition_chart,
    frontier_chart,
)

_RISKS = {"scr": Axis("SCR of the euro fund", "€m"), "margin_risk": Axis("Margin risk", "€m")}
_COLOURS = {name: theme.colour(name) for name in LIFE_CLASSES} | {
    "corporate": theme.colour("corporate"),
    "floaters": theme.SEQUENTIAL[-1],
    "diversified": theme.SERIES[6],
    "private_equity": theme.colour("corporate_bbb"),
    "private_debt": theme.colour("high_yield"),
}
_LEGEND = ClassLegend(CLASS_LABELS, _COLOURS)


def show_frontier(sidebar: Sidebar) -> None:
    with sidebar:
        titles = {name: axis.title for name, axis in _RISKS.items()}
        risk = cast(Risk, ui.choice("Risk", titles, key="risk"))
        ui.section("life.allocations", "Allocations tried")
    found = life_frontier(ui.study())
    best, point = found.best_at_current_risk(risk), ui.view("point")
    clicked = point.isdecimal() and int(point) < len(found.value)
    selected = int(point) if clicked else best
    ui.answer(_verdict(found, best, risk))
    ui.headlines(_headlines(found, selected))

    def chart(study: Study) -> go.Figure:
        shown = life_frontier(study)
        named = {"Current": 0, "Recommended": shown.best_at_current_risk(risk)}
        return frontier_chart(
            getattr(shown, risk),
            shown.value,
            shown.efficient(risk),
            shown.weights,
            [CLASS_LABELS[name] for name in LIFE_CLASSES],
            named=named | ({"Selected": selected} if clicked and shown is found else {}),
            risk_axis=_RISKS[risk],
            reward_axis=Axis("Expected value", "€m"),
            title="Value against risk; click an allocation to see it",
        )

    ui.chart(chart, key="life-frontier", select="point")
    name = "Selected" if clicked else "Recommended"
    ui.apply_button(
        f"Adopt the {name.lower()} allocation",
        lambda: adoption(found.allocation(selected)),
        key="life-adopt",
        done="The euro fund now targets this allocation.",
        primary=True,
        disabled=selected == 0,
    )
    mixes = {"Current": found.allocation(0), name: found.allocation(selected)}
    bars = allocations_chart(
        mixes, _LEGEND, f"The {name.lower()} allocation beside the current one"
    )
    ui.chart(bars, key="life-allocations", height=250)
    composition = composition_chart(
        getattr(found, risk),
        found.efficient(risk),
        dict(zip(LIFE_CLASSES, found.weights.T, strict=True)),
        _LEGEND,
        risk_axis=_RISKS[risk],
    )
    ui.chart(composition, key="life-composition")


def _verdict(found: LifeFrontier, best: int, risk: Risk) -> str:
    gain = found.value[best] - found.value[0]
    if gain <= 2 * found.value_error[best] + 0.01:
        return (
            f"At its level of risk the current allocation is **as good as any** of the "
            f"{len(found.value) - 1} tried, within Monte Carlo noise."
        )
    mix = found.allocation(best)
    shares = listed(
        [
            f"{percent(mix[name], 0) if mix[name] else 'no'} {CLASS_LABELS[name].lower()}"
            for name in ("equity", "property", "corporate")
        ]
    )
    limit = "For no higher SCR" if risk == "scr" else "For no more margin risk"
    return f"{limit}, holding **{shares}** would add **{money(gain)}** of value."


def _headlines(found: LifeFrontier, index: int) -> list[ui.Headline]:
    figures = (
        (
            "Expected value",
            found.value,
            "Real-world present value of the euro fund's profits over the projection, before tax.",
        ),
        ("SCR of the euro fund", found.scr, "Net of profit sharing and tax."),
        (
            "Margin risk",
            found.margin_risk,
            "Standard deviation of the discounted financial margin.",
        ),
    )
    losses = found.loss_probability
    return [
        *(
            ui.Headline(label, float(x[index]), "€m", help=meaning, note=f"Current: {money(x[0])}")
            for label, x, meaning in figures
        ),
        ui.Headline(
            "Chance of a loss year",
            float(losses[index]),
            "%",
            note=f"Current: {percent(losses[0])}",
        ),
    ]
