"""Charts of the business plan and its solvency."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from alm_engine.arrays import Floats, Ints
from alm_engine.nonlife.plan.distribution import Distribution
from alm_engine.nonlife.plan.reform import Reform
from alm_engine.nonlife.plan.results import Projection, below
from alm_engine.nonlife.plan.reverse import ReverseStress
from alm_engine.nonlife.plan.stresses import Stresses
from alm_engine.nonlife.policy import Policy
from alm_engine.section import Unit
from alm_engine.solvency.aggregation import LABELS, SUB_MODULES
from alm_engine.units import money, percent
from alm_engine.views.charts import theme
from alm_engine.views.charts.common import FAN_PROBABILITIES, add_fan, histogram, waterfall
from alm_engine.views.charts.plot import (
    DASHED,
    NO_GHOST,
    ROWS,
    Axis,
    Plot,
    bar_labels,
    named_axis,
    shown,
)

_COVERAGE = Axis("Own funds over SCR", "%")
_DOTS: dict[str, Any] = {"mode": "lines+markers", "cliponaxis": False}


def coverage_chart(
    plan: Projection, appetite: Policy, adopted: Projection | None = None
) -> go.Figure:
    """`adopted` is the plan with the recommended allocation."""
    coverage = plan.coverage[0]
    title = f"Coverage goes from {percent(coverage[0], 0)} to {percent(coverage[-1], 0)}"
    plot = Plot(title, _year_axis(plan.years), _COVERAGE, showlegend=True)
    plot.line("Central plan", plan.years, coverage, theme.PRIMARY, **_labelled(coverage))
    if plan.own_risks.any():
        plot.line("With own risks", plan.years, plan.orsa_coverage[0], theme.SERIES[3], **_DOTS)
    if adopted is not None:
        name = "With the recommendation"
        plot.line(name, plan.years, adopted.coverage[0], theme.INK, meta=NO_GHOST, **_DOTS)
    return _with_levels(plot, plan.years, appetite.target_coverage, appetite.alert_coverage)


def own_funds_chart(plan: Projection) -> go.Figure:
    title = f"Surplus of {money(plan.surplus[0, -1])} over the SCR in {plan.years[-1]}"
    plot = Plot(title, _year_axis(plan.years), Axis("Amount", "€m"))
    plot.bars("Eligible own funds", plan.years, plan.own_funds[0], theme.PRIMARY)
    plot.bars("SCR", plan.years, plan.scr[0], theme.ACCENT)
    return plot.bars("MCR", plan.years, plan.mcr[0], theme.MUTED)


def result_chart(plan: Projection) -> go.Figure:
    years, income = plan.years[1:], plan.income
    underwriting = plan.underwriting.result[0, 1:]
    before_tax, net = income.result_before_tax[0, 1:], income.net_result[0, 1:]
    title = "Where the result comes from"
    plot = Plot(title, _year_axis(years), Axis("Result", "€m"), barmode="relative", bargap=0.45)
    plot.bars("Underwriting", years, underwriting, theme.ACCENT)
    plot.bars("Investments", years, before_tax - underwriting, theme.SERIES[4])
    plot.bars("Tax and reserve", years, net - before_tax, theme.MUTED)
    return plot.line("Net result", years, net, theme.SERIES[7], **_DOTS)


def scr_waterfall(plan: Projection, date: int = 0) -> go.Figure:
    required = plan.capital.requirement
    modules = {name: float(amount[0, date]) for name, amount in required.modules.items()}
    steps: list[tuple[str, float | None]] = [(LABELS[k], x) for k, x in modules.items() if x]
    steps += [
        ("Diversification", float(required.diversification[0, date])),
        ("Basic SCR", None),
        ("Operational", float(required.operational[0, date])),
        ("Deferred tax", float(required.tax_adjustment[0, date])),
        ("SCR", None),
    ]
    if own_risks := float(plan.own_risks[0, date]):
        steps += [("Own risks", own_risks), ("ORSA capital", None)]
    colours = {LABELS[name]: theme.colour(name) for name in modules}
    colours |= {"Operational": theme.colour("operational"), "Own risks": theme.SERIES[3]}
    colours |= dict.fromkeys(("Diversification", "Deferred tax"), theme.GOOD)
    title = f"From the risk modules to the SCR, end of {plan.years[date]}"
    return waterfall(steps, title=title, y_title="Capital", unit="€m", colours=colours)


def sub_module_chart(plan: Projection, date: int = 0) -> go.Figure:
    title, x = (
        f"Each risk on its own, end of {plan.years[date]}",
        Axis("Charge before diversification", "€m"),
    )
    plot = Plot(title, x, ROWS, barmode="overlay", margin_r=60)
    charges = plan.capital.requirement.sub_modules
    for module, names in SUB_MODULES.items():
        if charged := [name for name in names if charges[name][0, date] > 0.5]:
            amounts, rows = (
                [charges[name][0, date] for name in charged],
                [LABELS[name] for name in charged],
            )
            words = bar_labels(amounts, "€m") | {"hover": "%{y}: %{text}<extra></extra>"}
            plot.bars(LABELS[module], amounts, rows, theme.colour(module), **words)
    return plot.figure


def coverage_fan(paths: Distribution) -> go.Figure:
    quantiles = np.array([paths.quantile(level).value for level in FAN_PROBABILITIES])
    x = _year_axis(paths.years, range=paths.years[[0, -1]] + [-0.1, 0.1])
    plot = Plot("Coverage under simulated markets and claims", x, _COVERAGE)
    add_fan(plot, paths.years, FAN_PROBABILITIES, quantiles)
    return _with_levels(plot, paths.years, paths.target, paths.alert)


def coverage_histogram(paths: Distribution, date: int) -> go.Figure:
    return histogram(
        paths.paths.coverage[:, date],
        title=f"Coverage at the end of {paths.years[date]}",
        x_title=_COVERAGE.title,
        unit="%",
        marks={"Target": paths.target, "Alert": paths.alert},
    )


def stress_chart(result: Stresses, appetite: Policy) -> go.Figure:
    """Each stress in its worst year, as a move from the central plan of that year."""
    order = np.argsort(result.lowest_coverage, kind="stable")
    lowest, dates = result.lowest_coverage[order], result.worst_year[order]
    central, rows = result.central.coverage[0, dates], np.arange(len(order))
    title = "Lowest coverage under each stress, from the central plan of that year"
    y = named_axis(rows, [result.names[row] for row in order], reversed=True, showgrid=False)
    height = max(theme.HEIGHT, 100 + 21 * len(order))
    plot = Plot(title, _COVERAGE, y, height=height, showlegend=False)
    target, alert = appetite.target_coverage, appetite.alert_coverage
    colours = np.select(
        [below(lowest, alert), below(lowest, target)], [theme.BAD, theme.ACCENT], theme.PRIMARY
    )
    style = {
        "base": shown(central, "%"),
        "text": [
            f"{percent(x, 0)} in {result.years[t]}" for x, t in zip(lowest, dates, strict=True)
        ],
        "textposition": "outside",
        "textfont": {"shadow": "auto"},  # a halo, where a label crosses the line of a level
        "cliponaxis": False,
        "hover": "%{text}<extra></extra>",
    }
    plot.bars(
        "Change in coverage", lowest - central, rows, colours.tolist(), meta=NO_GHOST, **style
    )
    for (name, level, colour), side in zip(_levels(target, alert), ("left", "right"), strict=False):
        plot.mark(name, level, colour, font_color=colour, xanchor=side, yanchor="bottom")
    plot.figure.update_shapes(layer="below", opacity=0.6)
    ends = shown([*lowest, *central, target, alert], "%")
    margin = 0.12 * max(np.ptp(ends), 10)
    return plot.figure.update_xaxes(range=[ends.min() - margin, ends.max() + margin])


def stress_path_chart(result: Stresses, row: int, appetite: Policy) -> go.Figure:
    name, years, stressed = result.names[row], result.years, result.stressed.coverage[row]
    plot = Plot(f"Year by year: {name}", _year_axis(years), _COVERAGE)
    plot.line("Central plan", years, result.central.coverage[0], theme.MUTED, **_DOTS)
    plot.line(name, years, stressed, theme.PRIMARY, **_labelled(stressed))
    return _with_levels(plot, years, appetite.target_coverage, appetite.alert_coverage)


def reverse_chart(result: ReverseStress, limit: str, title: str, unit: Unit) -> go.Figure:
    y = Axis("Size of the shock", unit, rangemode="tozero")
    plot = Plot(f"{title}, by the year it strikes", _year_axis(result.years), y)
    for position, (scope, size) in enumerate(zip(result.scopes, result.to(limit), strict=True)):
        plot.bars(scope, result.years, np.abs(size), theme.series(position))
    return plot.figure


def reform_waterfall(reform: Reform, date: int = 0) -> go.Figure:
    start, end = (float(plan.coverage[0, date]) for plan in (reform.before, reform.after))
    changes = {name: float(change[date]) for name, change in reform.steps.items()}
    figure = waterfall(
        [("2026 rules", start), *changes.items(), ("2027 rules", None)],
        title=f"From the 2026 to the 2027 rules, end of {reform.before.years[date]}",
        y_title=f"{_COVERAGE.title}, not from zero",
        unit="%",
        colours={"2026 rules": theme.INK},
    )
    steps = [f"{100 * change:+z.1f} pt".replace("-", "−") for change in changes.values()]
    figure.update_traces(text=[percent(start), *steps, percent(end)])
    # The steps are a few points on a ratio near 200%, and would vanish on an axis from zero.
    levels = shown([*np.cumsum([start, *changes.values()]), end], "%")
    margin = max(np.ptp(levels), 1.0)
    return figure.update_yaxes(range=[levels.min() - 0.6 * margin, levels.max() + 0.2 * margin])


def _year_axis(years: Ints, **settings: Any) -> Axis:
    return Axis(tickvals=years.tolist(), tickformat="d", showgrid=False, **settings)


def _labelled(coverage: Floats) -> dict[str, Any]:
    """The keywords of a chart's main line, with its values written over it."""
    words = {"text": [percent(value, 0) for value in coverage], "textposition": "top center"}
    return _DOTS | words | {"mode": "lines+markers+text", "line_width": 3}


def _levels(target: float, alert: float) -> list[tuple[str, float, str]]:
    return [
        (f"Target {percent(target, 0)}", target, theme.GOOD),
        (f"Alert {percent(alert, 0)}", alert, theme.ACCENT),
        ("SCR 100%", 1.0, theme.BAD),
    ]


def _with_levels(plot: Plot, years: Ints, target: float, alert: float) -> go.Figure:
    for name, level, colour in _levels(target, alert):
        plot.line(name, years, [level] * len(years), colour, hover="", meta=NO_GHOST, **DASHED)
    return plot.figure.update_layout(legend_traceorder="normal")
