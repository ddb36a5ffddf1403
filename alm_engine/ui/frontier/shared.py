"""What every view of the fund's frontier shares: its inputs, its sentence and its figures."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from alm_engine.allocation.frontier import Frontier
from alm_engine.api.frontier import coarse, frontier_is_ready, run_frontier, tied_with_optimal
from alm_engine.api.fund import shareholder_values
from alm_engine.assets.opening import adoption
from alm_engine.assets.section import CLASS_LABELS
from alm_engine.compute.estimates import shortfalls
from alm_engine.study.document import Study
from alm_engine.study.fields import rounded
from alm_engine.ui import kit as ui
from alm_engine.units import listed, lower_first, percent
from alm_engine.views.charts.fund import RISK_AXES, fund_frontier_chart


def _preview(study: Study) -> Frontier:
    return run_frontier(coarse(study))


frontier_of = ui.progressive(run_frontier, _preview, frontier_is_ready)


def as_shown(study: Study) -> Study:
    """The study behind the frontier on screen, so that other figures match a preview."""
    return coarse(study) if ui.previewing() else study


def frontier_figure(study: Study, selected: int | None = None) -> go.Figure:
    """Ties take a run of their own, which a preview and a baseline go without."""
    frontier, plain = frontier_of(study), ui.previewing() or study is not ui.study()
    return fund_frontier_chart(
        frontier, selected, None if plain else tied_with_optimal(study, frontier)
    )


def appetite_slider() -> None:
    measure = ui.study().frontier.risk_measure
    if measure == "default_probability":
        ui.slider("frontier.max_default_probability", 0, 0.1, 0.001)
    elif measure in ("scr", "coverage"):
        ui.slider("frontier.min_coverage", 0, 3, 0.05)
    else:
        ui.slider("frontier.appetite", 0, 0.3, 0.005)


def inputs() -> None:
    with ui.inputs():
        labels = {name: axis.title for name, axis in RISK_AXES.items()}
        ui.field("frontier.risk_measure", labels=labels)
        appetite_slider()
        ui.slider("market.equity.risk_premium", 0, 0.08, 0.0025, "Equity risk premium")
        ui.slider("market.inflation.long_run", 0, 0.06, 0.0025, "Long-run inflation")
        ui.slider("company.bond_duration", 0, 12, 0.5)
        ui.slider("fund.cost_of_capital", 0, 0.12, 0.005)
        ui.section("frontier", "Classes, bounds and constraints")
        ui.section("company", "Company and current allocation", skip=("bonds",))
        ui.section("fund", "Management rules")
        ui.section("simulation", "Simulation")


def in_words(allocation: Mapping[str, float]) -> str:
    held = sorted(allocation.items(), key=lambda item: -item[1])
    parts = [
        f"{share * 100:.3g}% {lower_first(CLASS_LABELS[name])}" for name, share in held if share
    ]
    return listed(parts)


def risk_in_words(frontier: Frontier, risk: float) -> str:
    return rounded(risk, RISK_AXES[frontier.risk_measure].unit)


def recommendation(frontier: Frontier) -> str:
    mix = in_words(frontier.allocation(frontier.optimal))
    if not frontier.within_appetite:
        return f"No allocation is within the risk appetite. The least risky holds **{mix}**."
    if frontier.optimal == frontier.current:
        return f"The company already holds the best allocation within its appetite: **{mix}**."
    return f"The best allocation within the risk appetite holds **{mix}**."


def headline_figures(study: Study) -> list[ui.Headline]:
    """Of the recommended allocation, each with the current one's as its note."""
    frontier = frontier_of(study)
    best, current = frontier.optimal, frontier.current
    values = groups = None
    if ui.baseline() is not None:  # only a comparison needs each scenario's value
        values, groups = shareholder_values(as_shown(study), frontier.weights[best])

    def money(label: str, name: str, **settings: object) -> ui.Headline:
        value, error = getattr(frontier, name)
        note = f"current: {rounded(value[current], '€m')}"
        return ui.Headline(
            label,
            value[best],
            "€m",
            error[best],
            values,
            groups,
            note=note,
            **settings,  # type: ignore[arg-type]
        )

    default, tail = frontier.default_probability, 1 - study.frontier.confidence
    spreads = {
        "sd": lambda paths: float(np.std(paths, ddof=min(len(paths) - 1, 1))),
        "var": lambda paths: float(shortfalls(paths, tail)[0].value),
        "tvar": lambda paths: float(shortfalls(paths, tail)[1].value),
    }
    measure = frontier.risk_measure if frontier.risk_measure in spreads else "sd"
    level = "" if measure == "sd" else f" at {study.frontier.confidence * 100:g}%"
    return [
        money(
            "Shareholder value",
            "mean",
            better="higher",
            help="Mean present value of dividends less injections, with the final surplus (VAN), "
            "under the recommended allocation.",
        ),
        money(
            RISK_AXES[measure].title + level,
            measure,
            statistic=spreads[measure],
            better="lower",
            help="Of shareholder value. VaR and TVaR are shortfalls below the mean.",
        ),
        ui.Headline(
            "Default probability",
            default.value[best],
            "%",
            default.error[best],
            better="lower",
            help="Capital injections (abondements) in each of the first three years.",
            note=f"current: {percent(default.value[current])}",
            decimals=1,
        ),
        ui.Headline(
            "Solvency II coverage",
            frontier.coverage[best],
            "%",
            better="higher",
            help="Eligible own funds over the SCR at the opening, with the recommended allocation.",
            note=f"current: {percent(frontier.coverage[current], 0)}",
            decimals=0,
        ),
    ]


def adopt_button(label: str, allocation: Mapping[str, float], key: str) -> None:
    company = ui.study().company
    held = all(abs(share - allocation.get(name, 0.0)) < 1e-9 for name, share in company.weights)
    ui.apply_button(
        label,
        lambda: adoption(company, allocation),
        key=key,
        done="Adopted. The solvency and capital pages now use this allocation.",
        primary=True,
        disabled=held or ui.previewing(),
    )


def portfolio_table(frontier: Frontier, positions: Mapping[str, int]) -> None:
    rows = list(positions.values())
    weights = {
        CLASS_LABELS[name]: [frontier.allocation(row)[name] for row in rows]
        for name in frontier.classes
        if any(frontier.allocation(row)[name] for row in rows)
    }
    amounts = {
        "Value": frontier.mean.value,
        "Std dev.": frontier.sd.value,
        "VaR": frontier.var.value,
        "TVaR": frontier.tvar.value,
        "SCR": frontier.scr,
    }
    ratios = {"Default": frontier.default_probability.value, "Coverage": frontier.coverage}
    ui.table(
        {"Allocation": list(positions)}
        | weights
        | {name: column[rows] for name, column in (amounts | ratios).items()},
        units=dict.fromkeys([*weights, *ratios], "%") | dict.fromkeys(amounts, "€m"),  # type: ignore[arg-type]
        decimals=dict.fromkeys([*weights, "Coverage"], 0) | {"Default": 1},
    )
