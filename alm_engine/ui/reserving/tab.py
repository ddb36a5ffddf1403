"""The reserving tab: a triangle, its projection, and what it would give the line."""

from itertools import pairwise
from typing import Any

import numpy as np
import streamlit as st

from alm_engine.api.reserving import (
    apply_triangle,
    expected_claims_inflation,
    line_values,
    size_mismatch,
    usual_choices,
)
from alm_engine.claims.line import Line
from alm_engine.claims.reserving import illustration
from alm_engine.claims.reserving.bootstrap import DEFAULT_SAMPLES, bootstrap_reserves
from alm_engine.claims.reserving.estimate import METHOD_NAMES, Reserves, estimate_reserves
from alm_engine.claims.reserving.section import Reserving, Triangle
from alm_engine.compute.estimates import mean, standard_deviation
from alm_engine.errors import InputError
from alm_engine.readers.triangles.reader import TEMPLATE, read_triangle
from alm_engine.study.document import Study
from alm_engine.ui import kit as ui
from alm_engine.ui.reserving.choices import CLICKED, chosen_reserving
from alm_engine.ui.upload.widget import forget_upload, upload
from alm_engine.units import money, percent
from alm_engine.views.charts import reserving as charts

_HEIGHT = 330
_IN_VIEW = ("triangle", "line", "line2", "unit", "form")
_UPLOAD = "triangle"
_VIEWS = {
    "development": "Development",
    "residuals": "Residuals",
    "bootstrap": "Bootstrap",
    "pattern": "Pattern",
}
_AGAINST: dict[charts.Against, str] = {
    "calendar": "By period of payment",
    "origin": "By origin",
    "development": "By development",
}


def reserving_tab(line_index: int) -> None:
    study = ui.study()
    line = study.liabilities.lines[line_index]
    with st.expander("Import a triangle", icon=":material/upload:", key="import-triangle"):
        hint = "Long or wide, cumulative or incremental, yearly or quarterly."
        uploaded = upload(
            _UPLOAD, "Triangle of claims paid", read_triangle, hint, TEMPLATE, _IN_VIEW
        )
    start = line.reserving
    if uploaded or not start.has_triangle:
        last_year = study.market.valuation_date.year
        triangle = uploaded or illustration.illustrative_triangle(line, last_year)
        start = Reserving(triangle=triangle, **usual_choices(study, line_index))

    with ui.inputs():
        reserving = chosen_reserving(start, line_index)
    with ui.guard():
        reserves = estimate_reserves(reserving)
        _answer(reserving, reserves)
        with ui.inputs():
            values = _offer(study, line_index, reserving)
        for warning in reserves.warnings:
            ui.warn(ui.text(warning))
        with ui.guard():
            _chart(reserving, reserves, line, values, study.simulation.seed)
        _tables(reserving.triangle, reserves)


def _answer(reserving: Reserving, reserves: Reserves) -> None:
    triangle, development = reserving.triangle, reserves.development
    source = ui.text(triangle.name) or "the triangle"
    if triangle.name == illustration.NAME:
        source = "an illustrative triangle that resembles this line"
    ui.answer(
        f"{METHOD_NAMES[reserving.method]} puts the reserve at **{money(reserves.reserve)}** "
        f"on {source}."
    )
    unit = charts.amount_unit(reserves)

    def error(title: str, size: float, meaning: str) -> ui.Headline:
        if not development.has_errors:
            return ui.Headline(title, "n/a", help=meaning)
        reserve = reserves.chain_ladder_reserve
        share = f"{percent(size / reserve)} of the reserve" if reserve > 0 else ""
        if share and reserving.method != "chain_ladder":
            share = share.replace("reserve", "chain ladder")
        return ui.Headline(title, size, unit, help=meaning, note=share)

    prior = f"loss ratio {percent(reserves.loss_ratio)}" * (reserving.method != "chain_ladder")
    span = f"origins {triangle.origins[0]} to {triangle.origins[-1]}"
    paid = "Paid to date" if triangle.content == "paid" else "Latest diagonal"
    ui.headlines(
        [
            ui.Headline(paid, float(development.latest.sum()), unit, note=span),
            ui.Headline(
                "Reserve",
                reserves.reserve,
                unit,
                help="Undiscounted, without handling costs. In French: PSAP.",
                note=prior or f"tail factor {development.tail:.3f}",
            ),
            error("Error to ultimate", reserves.mack.total, "Mack's standard error."),
            error(
                "Error over one year",
                reserves.one_year.total,
                "Merz and Wüthrich's standard error of next year's revision of the ultimate.",
            ),
        ]
    )


def _offer(study: Study, line_index: int, reserving: Reserving) -> dict[str, Any]:
    """The button that applies the triangle. Returns the line's fields that it would set."""
    line = study.liabilities.lines[line_index]
    try:
        values = line_values(reserving, expected_claims_inflation(study, line_index))
    except InputError as error:
        ui.warn(ui.text(str(error)))
        return {}

    def applied() -> Study:
        changed = apply_triangle(ui.study(), line_index, **dict(reserving))
        forget_upload(_UPLOAD)
        return changed

    done = reserving == line.reserving and all(getattr(line, k) == v for k, v in values.items())
    ui.apply_button(
        "Applied to the line" if done else "Apply to the line",
        applied,
        key="triangle",
        done="The line's pattern, opening reserves and reserve volatility come from the triangle.",
        primary=True,
        disabled=done,
    )
    if not done:
        before = f"{money(line.opening_reserves)} →" if line.opening_reserves else "set to"
        volatility = values.get("reserve_volatility", line.reserve_volatility)
        ui.note(
            f"{ui.text(line.name)}: reserves {before} {money(values['opening_reserves'])}, "
            f"their volatility {percent(line.reserve_volatility)} → {percent(volatility)}, and the "
            "payment pattern. Premiums and new claims stay."
        )
    if mismatch := size_mismatch(reserving, line):
        ui.warn(ui.text(mismatch))
    return values


def _chart(
    reserving: Reserving, reserves: Reserves, line: Line, values: dict[str, Any], seed: int
) -> None:
    triangle = reserving.triangle
    views = {key: name for key, name in _VIEWS.items() if values or key != "pattern"}
    view = ui.tabs(views, key="plot")
    if view == "development":
        ui.chart(
            charts.development_chart(triangle, reserves),
            key="reserving-development",
            height=_HEIGHT,
        )
    elif view == "residuals":
        figure_place = st.container()
        against = ui.choice("Residuals", _AGAINST, "against", buttons=True)
        with figure_place:
            figure = charts.residual_chart(triangle, reserves, against)
            ui.chart(figure, key="reserving-residuals", height=_HEIGHT, select=CLICKED)
        ui.note(
            "Click a point to leave its ratio out or put it back. A trend by period of payment "
            "suggests a change in inflation or claims handling, which the chain ladder ignores."
        )
    elif view == "bootstrap":
        totals = bootstrap_reserves(reserving, DEFAULT_SAMPLES, seed).totals
        ui.chart(
            charts.bootstrap_chart(totals, reserves), key="reserving-bootstrap", height=_HEIGHT
        )
        average = mean(totals)
        ui.note(
            f"{len(totals):,} over-dispersed Poisson samples of the chain ladder: mean "
            f"{money(float(average.value))} (Monte Carlo error {money(float(average.error))}), "
            f"standard deviation {money(float(standard_deviation(totals).value))}."
        )
    else:
        ui.chart(
            charts.pattern_chart(values["pattern"], line.pattern),
            key="reserving-pattern",
            height=_HEIGHT,
        )


def _tables(triangle: Triangle, reserves: Reserves) -> None:
    development, unit = reserves.development, charts.amount_unit(reserves)
    names = {"origins": "By origin", "triangle": "Triangle", "ratios": "Link ratios"}
    view = ui.tabs(names, key="figures")
    origins = {"Origin": list(triangle.origins)}
    if view == "origins":
        amounts = {
            "Latest": np.append(development.latest, development.latest.sum()),
            "Ultimate": np.append(reserves.ultimate, reserves.ultimate.sum()),
            "Reserve": np.append(reserves.by_origin, reserves.reserve),
        }
        if development.has_errors:
            amounts["Error to ultimate"] = np.append(*reserves.mack)
            amounts["Error over one year"] = np.append(*reserves.one_year)
        ui.table({"Origin": [*triangle.origins, "Total"]} | amounts, dict.fromkeys(amounts, unit))
    elif view == "triangle":
        columns = {f"{age} m": development.cumulative[:, n] for n, age in enumerate(triangle.ages)}
        ui.note("Cumulative amounts, by age in months.")
        ui.table(origins | columns, dict.fromkeys(columns, unit))
    else:
        ratios = np.vstack([development.link_ratios, development.factors])
        steps = [f"{start}–{end}" for start, end in pairwise(triangle.ages)]
        columns = dict(zip(steps, ratios.T, strict=True))
        ui.table(
            {"Origin": [*triangle.origins, "Factor"]} | columns, decimals=dict.fromkeys(steps, 3)
        )
