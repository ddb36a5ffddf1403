"""The picks in the life or the non-life projection."""

import numpy as np
import streamlit as st

from alm_engine.allocation.efficient import efficient_mask
from alm_engine.allocation.picks import solve
from alm_engine.allocation.universe import Universe
from alm_engine.api.portfolio import problem_of
from alm_engine.api.projected_picks import INDICATORS, ProjectedPicks, class_mapping, hand_over
from alm_engine.section import Unit
from alm_engine.ui import kit as ui
from alm_engine.ui.allocation.picks import adopt_buttons
from alm_engine.units import money, percent
from alm_engine.views.charts.allocation import NAMES, alm_chart, indicator_chart

_TITLES = {
    "life": ("Financial margin", "Book yield", "Market value", "Profit share"),
    "non_life": ("Financial result", "Book yield", "Market value", "Dividends"),
}


def show() -> None:
    with ui.inputs():
        ui.field(
            "portfolio.handover.projection",
            labels={"non_life": "Non-life fund", "life": "Life euro fund"},
        )
        ui.field(
            "portfolio.handover.allocations",
            labels={"picks": "The three picks", "efficient": "The efficient set"},
        )
        ui.field("portfolio.handover.years", "Horizon")
        ui.field(
            "portfolio.handover.adverse_share",
            disabled=ui.study().portfolio.handover.projection == "life",
        )
    point = ui.view("point")
    handed = hand_over(ui.study(), int(point) if point.isdecimal() and len(point) < 6 else None)
    problem = problem_of(ui.study())
    _verdict(handed)
    if ui.study().portfolio.source != "scenarios" or handed.projection == "life":
        ui.note("“Today” is this page's allocation, which other pages may not share.")
    if len(handed.sent.mean) > len(NAMES):
        _efficient_set(handed, problem.universe)
    _indicators(handed)
    _mapping(problem.universe, handed.projection)
    adopt_buttons(problem, solve(problem), handed.projection)


def _verdict(handed: ProjectedPicks) -> None:
    central, adverse = (case.value[: len(NAMES)] for case in (handed.central, handed.adverse))
    verdict = "departs from" if handed.reversals else "does not contradict"
    first, second = NAMES[central.argmax()], NAMES[adverse.argmax()]
    ui.answer(
        f"**The projection {verdict} the asset-only ranking.** {first} does best in the central "
        f"case, and {'also' if second == first else second} in the adverse one."
    )
    ui.headlines(
        [
            ui.Headline(
                f"{name}: {handed.value_label.lower()}",
                float(value),
                "€m",
                note=f"Adverse case: {money(low)}",
                help=f"{handed.value_label}, in the central case.",
            )
            for name, value, low in zip(NAMES, central, adverse, strict=True)
        ]
    )
    if handed.reversals:
        ui.warn("  \n".join(handed.reversals))
    if handed.projection == "life":
        ui.note(f"{handed.value_label}, in the Life savings page's two scenarios.")
        return
    ui.note(
        f"{handed.value_label}: the mean over all scenarios, and over the "
        f"{percent(ui.study().portfolio.handover.adverse_share)} in which today's investments earn "
        "least. Differences carry a Monte Carlo error of up to "
        f"{money(handed.central.noise.max())} and {money(handed.adverse.noise.max())}; a reversal "
        "must exceed twice its own."
    )
    if (adverse > central).any():
        ui.note(_why_adverse_is_higher(handed, int((adverse - central).argmax())))


def _why_adverse_is_higher(handed: ProjectedPicks, row: int) -> str:
    central, adverse = handed.central.evenly_discounted, handed.adverse.evenly_discounted
    opening = f"**{NAMES[row]} is worth more in the adverse case**"
    if central is None or adverse is None or adverse[row] >= central[row]:
        return f"{opening}, whose scenarios are chosen on today's investments alone."
    return (
        f"{opening}, because low returns also discount future profits less. With the same "
        f"discount factors in every scenario it would be worth {money(adverse[row])}, against "
        f"{money(central[row])} in the central case."
    )


def _efficient_set(handed: ProjectedPicks, classes: Universe) -> None:
    values = {"central": handed.central.value, "adverse": handed.adverse.value}
    efficient = efficient_mask(-values["adverse"], values["central"])
    selected = handed.followed[-1] if len(handed.followed) > len(NAMES) else None
    figure = alm_chart(
        classes.names, handed.sent.weights, values, efficient, selected, handed.value_label
    )
    ui.chart(figure, key="allocation-alm", select="point")
    others = efficient[len(NAMES) :]
    ui.note(
        f"{others.sum()} of the {len(others)} efficient allocations stay efficient in the "
        "projection. Click one to follow it below."
    )


def _indicators(handed: ProjectedPicks) -> None:
    titles = dict(zip(INDICATORS, _TITLES[handed.projection], strict=True))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = ui.choice("Indicator", titles, key="indicator", buttons=True)
        relative = ui.switch("Against today's allocation", key="relative")
    unit: Unit = "%" if name == "book_yield" else "€m"
    cases = {"central": handed.central, "adverse": handed.adverse}
    for column, (word, case) in zip(st.columns(2), cases.items(), strict=True):
        with column:
            title = f"{titles[name]}, {word} case"
            figure = indicator_chart(
                case.indicators[name], title=title, unit=unit, against_today=relative
            )
            ui.chart(figure, key=f"allocation-{word}", height=300)
    if name == "market_value":
        ui.note("After shareholders have taken the result or made good a loss.")
    ui.heading("Yearly averages")
    averages = {
        title: np.concatenate([case.indicators[key].mean(axis=1) for case in cases.values()])
        for key, title in titles.items()
    }
    names = [*NAMES, "Selected"][: len(handed.followed)]
    labels = {"Case": np.repeat(["Central", "Adverse"], len(names)), "Allocation": names * 2}
    units: dict[str, Unit] = dict.fromkeys(averages, "€m")
    ui.table(labels | averages, units | {"Book yield": "%"}, {"Book yield": 2})


def _mapping(classes: Universe, projection: str) -> None:
    ui.heading("What each class becomes")
    mapping = class_mapping(classes, projection)
    used = {
        label: np.where(shares > 0, shares, np.nan)
        for label, shares in zip(mapping.labels, mapping.shares.T, strict=True)
        if shares.any()
    }
    ui.table({"Class": classes.names, **used}, dict.fromkeys(used, "%"), dict.fromkeys(used, 0))
    ui.note("Only the weights are sent: the projection earns the returns of the market models.")
