"""Charts of the non-life fund's frontier and accounts."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from alm_engine.allocation.efficient import corners
from alm_engine.allocation.frontier import Frontier
from alm_engine.arrays import Bools, Floats
from alm_engine.assets.classes import AssetClasses
from alm_engine.nonlife.evaluate import FundAccounts
from alm_engine.solvency.aggregation import LABELS
from alm_engine.units import money
from alm_engine.views.charts import theme
from alm_engine.views.charts.frontier import composition_chart, frontier_chart
from alm_engine.views.charts.plot import ROWS, Axis, Plot, bar_labels

VALUE_AXIS = Axis("Mean shareholder value", "€m")
RISK_AXES = {
    "sd": Axis("Standard deviation", "€m"),
    "var": Axis("Value at risk", "€m"),
    "tvar": Axis("Tail value at risk", "€m"),
    "default_probability": Axis("Default probability", "%"),
    "scr": Axis("Opening SCR", "€m"),
    "coverage": Axis("Opening coverage", "%", reversed=True),
}
ALLOCATION_LABELS = {
    "current": "Current",
    "optimal": "Recommended",
    "min_risk": "Minimum risk",
    "max_return": "Maximum return",
}


def point_name(weights: Floats) -> str:
    """An allocation as it appears in addresses, such as 60-5-20-15: the same on every grid."""
    shares = weights.tolist()
    while not shares[-1]:
        shares.pop()
    return "-".join(f"{share * 100:.10f}".rstrip("0").rstrip(".") for share in shares)


def named_point(name: str, classes: AssetClasses) -> Floats | None:
    """The weights behind a `point_name`, or None if it is not one."""
    try:
        shares = np.array([float(part) for part in name.split("-")]) / 100
    except ValueError:
        return None
    if len(shares) > len(classes) or not abs(shares.sum() - 1) < 1e-10:
        return None
    return np.pad(shares, (0, len(classes) - len(shares)))


def fund_frontier_chart(
    frontier: Frontier, selected: int | None = None, tied: Bools | None = None
) -> go.Figure:
    # The last are drawn on top.
    order = ("min_risk", "max_return", "current", "optimal")
    named = {ALLOCATION_LABELS[name]: getattr(frontier, name) for name in order}
    held = np.flatnonzero(frontier.weights.any(axis=0))
    return frontier_chart(
        frontier.risk,
        frontier.mean.value,
        frontier.efficient,
        frontier.weights[:, held],
        [frontier.asset_classes.rows[column].label for column in held],
        named=named if selected is None else named | {"Selected": selected},
        risk_axis=RISK_AXES[frontier.risk_measure],
        reward_axis=VALUE_AXIS,
        title=f"Value against risk for {frontier.searched:,} allocations",
        appetite=frontier.appetite,
        tied=tied,
        identify=lambda position: point_name(frontier.weights[position]),
    )


def fund_composition_chart(frontier: Frontier) -> go.Figure:
    # On a grid the efficient set is a staircase, and its inner steps would only make noise.
    risk = -frontier.risk if RISK_AXES[frontier.risk_measure].reversed else frontier.risk
    shown = corners(risk, np.where(frontier.efficient, frontier.mean.value, np.nan))
    return composition_chart(
        frontier.risk,
        np.isin(np.arange(len(risk)), shown),
        dict(zip(frontier.asset_classes.names, frontier.weights.T, strict=True)),
        frontier.asset_classes,
        risk_axis=RISK_AXES[frontier.risk_measure],
        appetite=frontier.appetite,
    )


def payout_chart(accounts: FundAccounts) -> go.Figure:
    means = {name: item.mean(axis=0) for name, item in accounts.items.items()}
    years = np.arange(1, len(means["dividend"]) + 1)
    title = "What shareholders receive and pay in, on average"
    plot = Plot(
        title, Axis("Year"), Axis("Amount", "€m"), barmode="relative", hovermode="x unified"
    )
    plot.bars("Dividends", years, means["dividend"], theme.PRIMARY)
    plot.bars("Injections", years, -means["injection"], theme.BAD)
    return plot.line("Net result", years, means["net_result"], theme.ACCENT, mode=None)


def capital_split_chart(by_module: Mapping[str, float], total: float) -> go.Figure:
    keys = [key for key, amount in by_module.items() if amount]
    shares, colours = [by_module[key] for key in keys], [theme.colour(key) for key in keys]
    title, x = f"Who uses its {money(total)} of basic SCR", Axis("Shapley share", "€m")
    plot = Plot(title, x, ROWS, showlegend=False, margin_t=34, margin_r=50)
    words = bar_labels(shares, "€m") | {"textposition": "auto", "insidetextanchor": "start"}
    return plot.bars(x.title, shares, [LABELS[key] for key in keys], colours, hover="", **words)
