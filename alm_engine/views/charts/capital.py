"""Figures of the capital allocation, the risk budgets and the optimiser."""

import numpy as np
import plotly.graph_objects as go

from alm_engine.assets.classes import AssetClasses
from alm_engine.capital.budgets import Budgets
from alm_engine.capital.consumption import Consumption
from alm_engine.capital.optimise import Optimum
from alm_engine.solvency.aggregation import LABELS, SUB_MODULES
from alm_engine.views.charts import theme
from alm_engine.views.charts.plot import (
    NO_GHOST,
    ROWS,
    TICK,
    Axis,
    Plot,
    named_axis,
    shown,
)

_SYMBOLS = {"euler": "diamond", "marginal": "circle", "proportional": "square"}
_MODULE_OF = {name: module for module, names in SUB_MODULES.items() for name in names}


def allocation_chart(shared: Consumption, classes: AssetClasses) -> go.Figure:
    """Shapley values as bars inside the stand-alone amounts, and the other methods as marks."""
    allocation, amounts = shared.allocation, shared.allocation.amounts
    rows = np.flatnonzero((allocation.alone != 0) | (amounts["shapley"] != 0)).tolist()
    names, keys = [allocation.players[row] for row in rows], [shared.keys[row] for row in rows]
    colours = [classes.colours.get(shared.keys[n]) or _colour(shared.keys[n], n) for n in rows]
    title = f"What each needs alone, and its share of the {shared.measure}"
    y = named_axis(keys, names, type="category", reversed=True)
    height = max(theme.HEIGHT, 100 + 24 * len(rows))
    plot = Plot(title, Axis("Capital", "€m"), y, barmode="overlay", height=height)
    plot.bars("Alone", allocation.alone[rows], keys, theme.faded(theme.MUTED, 0.3), meta=NO_GHOST)
    error = {"array": shown(1.96 * allocation.error[rows], "€m"), "color": theme.INK}
    whiskers = None if allocation.exact else error
    plot.bars("Shapley", amounts["shapley"][rows], keys, colours, width=0.5, error_x=whiskers)
    for method, symbol in _SYMBOLS.items():
        style = {"marker_symbol": symbol, "marker_line": {"color": theme.INK, "width": 1.5}}
        name, values = method.capitalize(), amounts[method][rows]
        plot.dots(name, values, keys, theme.PALE, 9, meta=NO_GHOST, **style)
    return plot.figure


def budget_chart(budgets: Budgets, after: dict[str, float] | None = None) -> go.Figure:
    """Each module against its budget; with `after`, before and after the optimiser."""
    modules = [name for name, used in budgets.modules.items() if used or (after and after[name])]
    names, colours = [LABELS[name] for name in modules], [theme.colour(name) for name in modules]
    plot = Plot("Each module against its budget", Axis("Capital alone", "€m"), ROWS, bargap=0.4)
    used = [budgets.modules[name] for name in modules]
    if after:
        plot.bars("Before", used, names, theme.faded(theme.MUTED, 0.5))
        plot.bars("After", [after[name] for name in modules], names, colours)
    else:
        plot.bars("Used", used, names, colours)
    limits, size = [budgets.budgets[name] for name in modules], min(64, 130 / max(len(modules), 1))
    return plot.dots("Budget", limits, names, theme.INK, size, **TICK)


def candidates_chart(optimum: Optimum, result_name: str) -> go.Figure:
    """Result against SCR for the candidates tried, and the way from the plan to the optimum."""
    title = f"From the plan to the {'nearest miss' if optimum.conflict else 'optimum'}"
    plot = Plot(title, Axis(f"SCR at the end of {optimum.year}", "€m"), Axis(result_name, "€m"))
    hover = f"SCR {plot.x.hover('x')}<br>Result {plot.y.hover('y')}"
    for name, kept, colour in (
        ("Breaks a limit", ~optimum.cloud_allowed, theme.MUTED),
        ("Within the limits", optimum.cloud_allowed, theme.PRIMARY),
    ):
        result, scr = optimum.cloud[kept].T
        plot.dots(name, scr, result, theme.faded(colour, 0.45), 4, hover=hover, meta=NO_GHOST)
    start = ("Plan", optimum.before.result, optimum.before.scr)
    names, results, scrs = zip(start, *optimum.steps, strict=True)
    steps = {"hovertext": names, "hover": f"%{{hovertext}}<br>{hover}<extra></extra>"}
    plot.line("Steps", scrs, results, theme.ACCENT, mode="lines+markers", meta=NO_GHOST, **steps)
    ends = {"mode": "markers+text", "hover": hover, "showlegend": False, "cliponaxis": False}
    for name, at, symbol, colour, side in (
        ("Before", 0, "circle", theme.INK, "bottom right"),
        ("After", -1, "star", theme.BAD if optimum.conflict else theme.GOOD, "top left"),
    ):
        style = ends | {"text": [name], "textposition": side, "marker_symbol": symbol}
        plot.dots(name, [scrs[at]], [results[at]], colour, 15, **style)
    return plot.figure


def _colour(key: str, position: int) -> str:
    """A market risk has its own colour, and any other sub-module that of its module."""
    module = _MODULE_OF.get(key, "market")
    if key in ("insurance", "investments"):
        return theme.colour("non_life" if key == "insurance" else "market")
    if key.startswith("line:"):
        return theme.colour("non_life")
    return theme.colour(key if module == "market" else module, position)
