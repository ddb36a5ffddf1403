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
from alm_engine.views.charts.common import FAN_PROBABILITIES, histogram, quantile_fan, waterfall
from alm_engine.views.charts.theme import axis, hover, label, shown

_COVERAGE = "Own funds over SCR"


def coverage_chart(
    plan: Projection, appetite: Policy, adopted: Projection | None = None
) -> go.Figure:
    """`adopted` is the plan with the recommended allocation."""
    coverage = plan.coverage[0]
    title = f"Coverage goes from {percent(coverage[0], 0)} to {percent(coverage[-1], 0)}"
    figure = theme.figure(title, _year_axis(plan.years), axis(_COVERAGE, "%"), showlegend=True)
    _add_line(figure, plan.years, coverage, "Central plan", theme.PRIMARY, labelled=True)
    if plan.own_risks.any():
        _add_line(figure, plan.years, plan.orsa_coverage[0], "With own risks", theme.SERIES[3])
    if adopted is not None:
        _add_line(figure, plan.years, adopted.coverage[0], "With the recommendation", theme.INK)
        figure.data[-1].meta = {"baseline": False}
    return _with_levels(figure, plan.years, appetite.target_coverage, appetite.alert_coverage)


def own_funds_chart(plan: Projection) -> go.Figure:
    title = f"Surplus of {money(plan.surplus[0, -1])} over the SCR in {plan.years[-1]}"
    figure = theme.figure(title, _year_axis(plan.years), axis("Amount", "€m"), barmode="group")
    amounts = (
        ("Eligible own funds", plan.own_funds, theme.PRIMARY),
        ("SCR", plan.scr, theme.ACCENT),
        ("MCR", plan.mcr, theme.MUTED),
    )
    for name, values, colour in amounts:
        _add_bars(figure, plan.years, values[0], name, colour)
    return figure


def result_chart(plan: Projection) -> go.Figure:
    years, income = plan.years[1:], plan.income
    underwriting = plan.underwriting.result[0, 1:]
    before_tax, net = income.result_before_tax[0, 1:], income.net_result[0, 1:]
    title = "Where the result comes from"
    figure = theme.figure(title, _year_axis(years), axis("Result", "€m"), barmode="relative")
    _add_bars(figure, years, underwriting, "Underwriting", theme.ACCENT)
    _add_bars(figure, years, before_tax - underwriting, "Investments", theme.SERIES[4])
    _add_bars(figure, years, net - before_tax, "Tax and reserve", theme.MUTED)
    _add_line(figure, years, net, "Net result", theme.SERIES[7], unit="€m")
    return figure.update_layout(bargap=0.45)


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
    figure = theme.figure(
        f"Each risk on its own, end of {plan.years[date]}",
        axis("Charge before diversification", "€m"),
        axis(type="category", showgrid=False, autorange="reversed", ticklabelstandoff=6),
        barmode="overlay",
    )
    charges = plan.capital.requirement.sub_modules
    for module, names in SUB_MODULES.items():
        if amounts := {LABELS[name]: x for name in names if (x := charges[name][0, date]) > 0.5}:
            figure.add_bar(
                x=shown(list(amounts.values()), "€m"),
                y=list(amounts),
                name=LABELS[module],
                orientation="h",
                marker_color=theme.colour(module),
                text=[money(amount) for amount in amounts.values()],
                textposition="outside",
                cliponaxis=False,
                hovertemplate="%{y}: %{text}<extra></extra>",
            )
    return figure.update_layout(margin_r=60)


def coverage_fan(paths: Distribution) -> go.Figure:
    quantiles = {level: paths.quantile(level).value for level in FAN_PROBABILITIES}
    title = "Coverage under simulated markets and claims"
    figure = quantile_fan(paths.years, quantiles, title=title, y_title=_COVERAGE, unit="%")
    figure.update_xaxes(_year_axis(paths.years), range=paths.years[[0, -1]] + [-0.1, 0.1])
    return _with_levels(figure, paths.years, paths.target, paths.alert)


def coverage_histogram(paths: Distribution, date: int) -> go.Figure:
    return histogram(
        paths.paths.coverage[:, date],
        title=f"Coverage at the end of {paths.years[date]}",
        x_title=_COVERAGE,
        unit="%",
        marks={"Target": paths.target, "Alert": paths.alert},
    )


def stress_chart(result: Stresses, appetite: Policy) -> go.Figure:
    """Each stress in its worst year, as a move from the central plan of that year."""
    order = np.argsort(result.lowest_coverage, kind="stable")
    lowest, dates = result.lowest_coverage[order], result.worst_year[order]
    central, rows = result.central.coverage[0, dates], np.arange(len(order))
    names = [label(result.names[row]) for row in order]
    figure = theme.figure(
        "Lowest coverage under each stress, from the central plan of that year",
        axis(_COVERAGE, "%"),
        axis(tickvals=rows, ticktext=names, autorange="reversed", showgrid=False, zeroline=False),
        height=max(theme.HEIGHT, 100 + 21 * len(order)),
        showlegend=False,
    )
    target, alert = appetite.target_coverage, appetite.alert_coverage
    colours = np.select(
        [below(lowest, alert), below(lowest, target)], [theme.BAD, theme.ACCENT], theme.PRIMARY
    )
    figure.add_bar(
        x=shown(lowest - central, "%"),
        base=shown(central, "%"),
        y=rows,
        name="Change in coverage",
        orientation="h",
        marker_color=colours.tolist(),
        text=[f"{percent(x, 0)} in {result.years[t]}" for x, t in zip(lowest, dates, strict=True)],
        textposition="outside",
        textfont={"shadow": "auto"},  # a halo, where a label crosses the line of a level
        cliponaxis=False,
        hovertemplate="%{text}<extra></extra>",
        meta={"baseline": False},
    )
    for name, level, colour in _levels(target, alert)[:2]:
        line = {"color": colour, "dash": "dash", "width": 1.5}
        span = {"x0": 100 * level, "x1": 100 * level, "y0": 0, "y1": 1, "yref": "paper"}
        figure.add_shape(type="line", line=line, layer="below", opacity=0.6, **span)
        side = "left" if name.startswith("Target") else "right"
        place = {"yref": "paper", "yanchor": "bottom", "xanchor": side, "showarrow": False}
        figure.add_annotation(x=100 * level, y=1, text=name, font_color=colour, **place)
    ends = shown([*lowest, *central, target, alert], "%")
    margin = 0.12 * max(np.ptp(ends), 10)
    return figure.update_xaxes(range=[ends.min() - margin, ends.max() + margin])


def stress_path_chart(result: Stresses, row: int, appetite: Policy) -> go.Figure:
    name = label(result.names[row])
    figure = theme.figure(f"Year by year: {name}", _year_axis(result.years), axis(_COVERAGE, "%"))
    _add_line(figure, result.years, result.central.coverage[0], "Central plan", theme.MUTED)
    _add_line(figure, result.years, result.stressed.coverage[row], name, theme.PRIMARY, True)
    return _with_levels(figure, result.years, appetite.target_coverage, appetite.alert_coverage)


def reverse_chart(result: ReverseStress, limit: str, title: str, unit: Unit) -> go.Figure:
    figure = theme.figure(
        f"{title}, by the year it strikes",
        _year_axis(result.years),
        axis("Size of the shock", unit, rangemode="tozero"),
        barmode="group",
    )
    sizes = np.abs(result.to(limit))
    for position, (scope, size) in enumerate(zip(result.scopes, sizes, strict=True)):
        _add_bars(figure, result.years, size, label(scope), theme.colour("", position), unit)
    return figure


def reform_waterfall(reform: Reform, date: int = 0) -> go.Figure:
    start, end = (float(plan.coverage[0, date]) for plan in (reform.before, reform.after))
    changes = {name: float(change[date]) for name, change in reform.steps.items()}
    figure = waterfall(
        [("2026 rules", start), *changes.items(), ("2027 rules", None)],
        title=f"From the 2026 to the 2027 rules, end of {reform.before.years[date]}",
        y_title=f"{_COVERAGE}, not from zero",
        unit="%",
        colours={"2026 rules": theme.INK},
    )
    steps = [f"{100 * change:+z.1f} pt".replace("-", "−") for change in changes.values()]
    figure.update_traces(text=[percent(start), *steps, percent(end)])
    # The steps are a few points on a ratio near 200%, and would vanish on an axis from zero.
    levels = shown([*np.cumsum([start, *changes.values()]), end], "%")
    margin = max(np.ptp(levels), 1.0)
    return figure.update_yaxes(range=[levels.min() - 0.6 * margin, levels.max() + 0.2 * margin])


def _year_axis(years: Ints) -> dict[str, Any]:
    return axis(tickvals=years.tolist(), tickformat="d", showgrid=False)


def _add_line(
    figure: go.Figure,
    years: Ints,
    values: Floats,
    name: str,
    colour: str,
    labelled: bool = False,
    unit: Unit = "%",
) -> None:
    figure.add_scatter(
        x=years,
        y=shown(values, unit),
        name=name,
        mode="lines+markers+text" if labelled else "lines+markers",
        line={"color": colour, "width": 3 if labelled else 2},
        text=[percent(value, 0) for value in values] if labelled else None,
        textposition="top center",
        cliponaxis=False,
        hovertemplate=f"%{{x}}: {hover('y', unit)}",
    )


def _add_bars(
    figure: go.Figure, years: Ints, values: Floats, name: str, colour: str, unit: Unit = "€m"
) -> None:
    template = f"%{{x}}: {hover('y', unit)}"
    figure.add_bar(
        x=years, y=shown(values, unit), name=name, marker_color=colour, hovertemplate=template
    )


def _levels(target: float, alert: float) -> list[tuple[str, float, str]]:
    return [
        (f"Target {percent(target, 0)}", target, theme.GOOD),
        (f"Alert {percent(alert, 0)}", alert, theme.ACCENT),
        ("SCR 100%", 1.0, theme.BAD),
    ]


def _with_levels(figure: go.Figure, years: Ints, target: float, alert: float) -> go.Figure:
    for name, level, colour in _levels(target, alert):
        figure.add_scatter(
            x=years,
            y=shown(np.full(len(years), level), "%"),
            name=name,
            mode="lines",
            line={"color": colour, "dash": "dash", "width": 1.5},
            hoverinfo="skip",
            meta={"baseline": False},
        )
    return figure.update_layout(legend_traceorder="normal")
