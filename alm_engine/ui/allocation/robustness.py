"""What the picks depend on: the weights, the inputs, and the luck of one history."""

import streamlit as st

from alm_engine.allocation.picks import Problem, solve
from alm_engine.allocation.robustness import SHOCKS, Shocked, shocked_picks, sobol
from alm_engine.api.portfolio import estimation_risk, problem_of
from alm_engine.market.calibration.periods import ADJECTIVES
from alm_engine.ui import kit as ui
from alm_engine.units import percent
from alm_engine.views.charts.allocation import NAMES, estimation_chart, shock_chart, sobol_chart

_VIEWS = {
    "estimation": "Estimation risk",
    "shocks": "Shocks to the inputs",
    "sobol": "Sobol indices",
}
_SHOCKED: dict[Shocked, str] = {"mean": "Means", "volatility": "Volatilities"}


def show() -> None:
    view = ui.choice("Test", _VIEWS, key="test", default="shocks", buttons=True)
    problem = problem_of(ui.study())
    {"estimation": _estimation, "shocks": _shocks, "sobol": _sobol}[view](problem)


def _sobol(problem: Problem) -> None:
    indices = sobol(problem)
    leader = int(indices.total.argmax())
    ui.answer(
        f"The weight of **{ui.text(problem.universe.names[leader])}** accounts for "
        f"{percent(indices.total[leader], 0)} of the variance of the {problem.risk.phrase}."
    )
    ui.chart(sobol_chart(problem, indices), key="allocation-sobol")
    ui.note(
        f"Each weight moves by up to {percent(indices.width)} from today's, never below zero, and "
        "the allocation is scaled back to 100%."
    )


def _shocks(problem: Problem) -> None:
    classes = problem.universe
    with st.container(horizontal=True):
        shocked = ui.choice("Shock", _SHOCKED, key="shock")
        pick = ui.choice("Pick", dict(enumerate(NAMES[1:])), key="pick", default=1)
        richest = classes.names[int(classes.returns.mean(axis=0).argmax())]
        names = st.multiselect("Classes shocked", classes.names, [richest])
    chosen = tuple(sorted(classes.names.index(name) for name in names))
    weights = shocked_picks(problem, chosen, shocked)[:, pick]
    moved = abs(weights - weights[SHOCKS.index(0.0)]).sum(axis=1).max() / 2
    name, what = NAMES[1 + pick].lower().replace(" ", "-"), _SHOCKED[shocked].lower()
    ui.answer(
        f"Scaling these {what} by up to {percent(SHOCKS[-1], 0)} moves at most "
        f"**{percent(moved)}** of the assets in the {name} pick."
    )
    title = f"How the {name} pick changes when the {what} are scaled"
    ui.chart(shock_chart(classes, weights, title), key="allocation-shocks")
    ui.heading(f"Weights of the {name} pick, with the {what} multiplied by")
    columns = {f"× {1 + shock:g}": row for shock, row in zip(SHOCKS, weights, strict=True)}
    ui.table({"Class": classes.names, **columns}, dict.fromkeys(columns, "%"))


def _estimation(problem: Problem) -> None:
    found, resampled = solve(problem), estimation_risk(ui.study())
    classes, equal = problem.universe, resampled.equal_weights
    better = (resampled.mean[:, 1] > found.named.mean[0]).mean()
    ui.answer(
        f"Chosen on {resampled.observations:,} {ADJECTIVES[classes.period]} returns, the same-risk "
        f"pick promises {percent(resampled.promised_mean[:, 1].mean(), 2)} and delivers "
        f"**{percent(resampled.mean[:, 1].mean(), 2)}**. It earns more than today's allocation in "
        f"{percent(better, 0)} of {len(resampled.mean)} resampled histories."
    )
    ui.chart(estimation_chart(problem, found, resampled), key="allocation-estimation")
    blank = float("nan")
    figures = {
        "Mean promised": [*resampled.promised_mean.mean(axis=0), blank],
        "Mean delivered": [*resampled.mean.mean(axis=0), *equal.mean],
        "Risk promised": [*resampled.promised_risk.mean(axis=0), blank],
        "Risk delivered": [*resampled.risk.mean(axis=0), *equal.risk],
    }
    ui.table(
        {"Pick": [*NAMES[1:], "1/N"], **figures},
        dict.fromkeys(figures, "%"),
        dict.fromkeys(figures, 2),
    )
    ui.note(
        "A pick promises what its own history shows, and delivers what the whole sample shows. "
        "1/N holds equal weights: it needs no estimate, and ignores the constraints."
    )
    spread = {
        f"{name}, {word}": values
        for name, weights in zip(NAMES[1:], resampled.weights.swapaxes(0, 1), strict=True)
        for word, values in (
            ("average", weights.mean(axis=0)),
            ("deviation", weights.std(axis=0, ddof=1)),
        )
    }
    ui.table({"Class": classes.names, **spread}, dict.fromkeys(spread, "%"))
