"""The picks under each risk measure, their quantile functions and the Cornish-Fisher domain."""

import pandas as pd
import streamlit as st

from alm_engine.allocation.cornish_fisher import is_valid
from alm_engine.allocation.measures import moments
from alm_engine.allocation.picks import Allocation, picks_by_measure
from alm_engine.allocation.section import MEASURE_LABELS
from alm_engine.api.portfolio import allocate, problem_of
from alm_engine.ui import kit as ui
from alm_engine.units import percent
from alm_engine.views.charts.allocation import NAMES, domain_chart, quantile_chart


def show() -> None:
    problem = problem_of(ui.study())
    classes, results = problem.universe, picks_by_measure(problem)
    found = {name: result for name, result in results.items() if isinstance(result, Allocation)}
    normal, bent = found["gaussian_var"], found["cornish_fisher_var"]
    shape = moments(bent.named.weights @ classes.returns.T)
    place = "inside" if is_valid(shape.skewness[0], shape.kurtosis[0]) else "outside"
    ui.answer(
        f"Today's {problem.risk.confidence * 100:g}% VaR is {percent(normal.named.risk[0], 2)} "
        f"under a normal law and **{percent(bent.named.risk[0], 2)}** with its skewness and "
        f"kurtosis, which lie {place} the Cornish-Fisher domain."
    )
    ui.headlines(
        [
            ui.Headline(
                MEASURE_LABELS[name], float(result.named.risk[0]), "%", decimals=2, note="today"
            )
            for name, result in found.items()
        ]
    )
    left, right = st.columns(2)
    with left, ui.guard():
        ui.chart(lambda s: quantile_chart(problem_of(s), allocate(s)), key="allocation-quantiles")
    with right:
        chosen = found.get(problem.risk.measure, bent)
        ui.chart(domain_chart(classes, chosen.moments), key="allocation-domain")
    ui.heading("The picks under each measure")
    labels = [
        (MEASURE_LABELS[name].replace("Fisher VaR", "Fisher"), pick)
        for name in found
        for pick in NAMES[1:]
    ]
    rows = [
        (result.named.mean[row], result.named.risk[row], *result.named.weights[row])
        for result in found.values()
        for row in range(1, len(NAMES))
    ]
    # The spaces keep a class that is called Mean or Risk apart from those columns.
    columns = ["Mean", "Risk", *(f"{name} " for name in classes.names)]
    table = pd.concat(
        [pd.DataFrame(labels, columns=["Measure", "Pick"]), pd.DataFrame(rows, columns=columns)],
        axis=1,
    )
    ui.table(table, dict.fromkeys(columns, "%"), {"Mean": 2, "Risk": 2})
    for reason in results.values():
        if isinstance(reason, str):
            ui.note(ui.text(reason))
