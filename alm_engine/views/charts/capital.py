"""Figures of the capital allocation, the risk budgets and the optimiser."""

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from alm_engine.assets.classes import AssetClasses
from alm_engine.capital.budgets import Budgets
from alm_engine.capital.consumption import Consumption
from alm_engine.capital.optimise import Optimum
from alm_engine.solvency.aggregation import LABELS, SUB_MODULES
from alm_engine.views.charts import theme

_SYMBOLS = {"euler": "diamond", "marginal": "circle", "proportional": "square"}
_MODULE_OF = {name: module for module, names in SUB_MODULES.items() for name in names}
_OUTLINE = {"color": theme.INK, "width": 1.5}
_NO_GHOST = {"baseline": False}


def _amounts(name: str, amounts: ArrayLike, rows: list[str], labels: list[str]) -> dict:
    """The arguments of a trace with one amount for each row."""
    hover = f"%{{hovertext}}<br>{name}: {theme.hover('x', '€m')}<extra></extra>"
    x = theme.shown(amounts, "€m")
    return {"name": name, "x": x, "y": rows, "hovertext": labels, "hovertemplate": hover}


def allocation_chart(shared: Consumption, classes: AssetClasses) -> go.Figure:
    """Shapley values as bars inside the stand-alone amounts, and the other methods as marks."""
    allocation = shared.allocation
    shown = np.flatnonzero((allocation.alone != 0) | (allocation.amounts["shapley"] != 0))
    names = [theme.label(allocation.players[i]) for i in shown]
    keys = [theme.label(shared.keys[i]) for i in shown]
    colours = [
        classes.colours.get(shared.keys[i]) or _colour(shared.keys[i], int(i)) for i in shown
    ]
    figure = theme.figure(
        f"What each needs alone, and its share of the {shared.measure}",
        x=theme.axis("Capital", "€m"),
        y=theme.axis(type="category", autorange="reversed", tickvals=keys, ticktext=names),
        barmode="overlay",
        height=max(theme.HEIGHT, 100 + 24 * shown.size),
    )

    def trace(name: str, amounts: np.ndarray) -> dict:
        return _amounts(name, amounts[shown], keys, names)

    alone = trace("Alone", allocation.alone)
    figure.add_bar(
        **alone, orientation="h", marker_color=theme.faded(theme.MUTED, 0.3), meta=_NO_GHOST
    )
    error = {"array": theme.shown(1.96 * allocation.error[shown], "€m"), "color": theme.INK}
    figure.add_bar(
        **trace("Shapley", allocation.amounts["shapley"]),
        orientation="h",
        width=0.5,
        marker_color=colours,
        error_x=None if allocation.exact else error,
    )
    for method, symbol in _SYMBOLS.items():
        figure.add_scatter(
            **trace(method.capitalize(), allocation.amounts[method]),
            mode="markers",
            marker={"symbol": symbol, "size": 9, "color": theme.DIVERGING[1], "line": _OUTLINE},
            meta=_NO_GHOST,
        )
    return figure


def budget_chart(budgets: Budgets, after: dict[str, float] | None = None) -> go.Figure:
    """Each module against its budget; with `after`, before and after the optimiser."""
    modules = [name for name, used in budgets.modules.items() if used or (after and after[name])]
    names = [LABELS[name] for name in modules]
    colours = [theme.colour(name) for name in modules]
    figure = theme.figure(
        "Each module against its budget",
        x=theme.axis("Capital alone", "€m"),
        y=theme.axis(autorange="reversed"),
        bargap=0.4,
    )

    def trace(name: str, amounts: dict[str, float]) -> dict:
        return _amounts(name, [amounts[module] for module in modules], names, names)

    if after:
        before = trace("Before", budgets.modules)
        figure.add_bar(**before, orientation="h", marker_color=theme.faded(theme.MUTED, 0.5))
    used = trace("After", after) if after else trace("Used", budgets.modules)
    figure.add_bar(**used, orientation="h", marker_color=colours)
    size = min(64, 130 / max(len(modules), 1))
    mark = {"symbol": "line-ns-open", "size": size, "color": theme.INK, "line_width": 3}
    figure.add_scatter(**trace("Budget", budgets.budgets), mode="markers", marker=mark)
    return figure


def candidates_chart(optimum: Optimum, result_name: str) -> go.Figure:
    """Result against SCR for the candidates tried, and the way from the plan to the optimum."""
    figure = theme.figure(
        f"From the plan to the {'nearest miss' if optimum.conflict else 'optimum'}",
        x=theme.axis(f"SCR at the end of {optimum.year}", "€m"),
        y=theme.axis(result_name, "€m"),
    )
    hover = f"SCR {theme.hover('x', '€m')}<br>Result {theme.hover('y', '€m')}"
    for name, kept, colour in (
        ("Breaks a limit", ~optimum.cloud_allowed, theme.MUTED),
        ("Within the limits", optimum.cloud_allowed, theme.PRIMARY),
    ):
        result, scr = theme.shown(optimum.cloud[kept].T, "€m")
        figure.add_scatter(
            x=scr,
            y=result,
            name=name,
            mode="markers",
            marker={"size": 4, "color": theme.faded(colour, 0.45)},
            hovertemplate=hover,
            meta=_NO_GHOST,
        )
    names, results, scrs = zip(
        ("Plan", optimum.before.result, optimum.before.scr), *optimum.steps, strict=True
    )
    x, y = theme.shown(scrs, "€m"), theme.shown(results, "€m")
    figure.add_scatter(
        x=x,
        y=y,
        name="Steps",
        mode="lines+markers",
        line={"color": theme.ACCENT, "width": 2},
        hovertext=names,
        hovertemplate=f"%{{hovertext}}<br>{hover}<extra></extra>",
        meta=_NO_GHOST,
    )
    for name, at, symbol, colour in (
        ("Before", 0, "circle", theme.INK),
        ("After", -1, "star", theme.BAD if optimum.conflict else theme.GOOD),
    ):
        figure.add_scatter(
            x=[x[at]],
            y=[y[at]],
            name=name,
            text=[name],
            textposition="top left" if at else "bottom right",
            mode="markers+text",
            marker={"symbol": symbol, "size": 15, "color": colour},
            hovertemplate=hover,
            showlegend=False,
            cliponaxis=False,
        )
    return figure


def _colour(key: str, position: int) -> str:
    """A market risk has its own colour, and any other sub-module that of its module."""
    module = _MODULE_OF.get(key, "market")
    if key in ("insurance", "investments"):
        return theme.colour("non_life" if key == "insurance" else "market")
    if key.startswith("line:"):
        return theme.colour("non_life")
    return theme.colour(key if module == "market" else module, position)
