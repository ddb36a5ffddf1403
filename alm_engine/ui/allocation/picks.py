"""The frontier within reach, and the three allocations picked on it."""

from functools import partial

import streamlit as st

from alm_engine.allocation.picks import Allocation, Problem, solve
from alm_engine.api.portfolio import allocate, asset_scr, problem_of
from alm_engine.api.projected_picks import adoption
from alm_engine.market.calibration.periods import ADJECTIVES
from alm_engine.study.document import Study
from alm_engine.ui import kit as ui
from alm_engine.units import percent
from alm_engine.views.charts.allocation import NAMES, picks_chart, weights_chart

_MEANINGS = (
    "The allocation held.",
    "The least risk within reach.",
    "The best mean at no more than today's risk.",
    "The best mean within reach.",
)


def show() -> None:
    study = ui.study()
    problem = problem_of(study)
    found, classes = solve(problem), problem.universe
    named = found.named
    ui.answer(_sentence(problem, found))
    ui.headlines(_headlines)
    ui.chart(lambda s: picks_chart(problem_of(s), allocate(s)), key="allocation-frontier")
    for note in found.notes:
        ui.note(note)
    ui.chart(weights_chart(classes, named.weights), key="allocation-weights")
    figures = {
        "Mean": named.mean,
        "Volatility": found.moments.volatility,
        problem.risk.label: named.risk,
        "Turnover": found.turnover,
        "Market SCR of the assets": asset_scr(study, classes)(named.weights),
    }
    ui.table(
        {"Allocation": NAMES, **figures}, dict.fromkeys(figures, "%"), dict.fromkeys(figures, 2)
    )
    if study.portfolio.source == "scenarios":
        adopt_buttons(problem, found, "non_life")


def adopt_buttons(problem: Problem, found: Allocation, projection: str) -> None:
    owner = "the life fund's target" if projection == "life" else "the company's allocation"
    with st.container(horizontal=True):
        for name, weights in zip(NAMES[1:], found.named.weights[1:], strict=True):
            ui.apply_button(
                f"Adopt {name.lower()}",
                partial(adoption, ui.study(), problem.universe, weights, projection),
                key=f"adopt-{name}",
                done=f"It is now {owner}.",
                help=f"Make it {owner}, on every page.",
            )


def _sentence(problem: Problem, found: Allocation) -> str:
    mean, risk = (
        [percent(value, 2) for value in row] for row in (found.named.mean, found.named.risk)
    )
    label, period = problem.risk.phrase, ADJECTIVES[problem.universe.period]
    if not found.efficient.matches_today:
        return f"The constraints raise the {label} from {risk[0]} today to at least **{risk[1]}**."
    if not found.turnover[2]:
        return f"**Today's allocation is efficient**: none within reach earns more at its {label}."
    return (
        f"At no more than today's risk, the mean {period} return can go from {mean[0]} to "
        f"**{mean[2]}**; or the {label} can go from {risk[0]} to **{risk[1]}**."
    )


def _headlines(study: Study) -> list[ui.Headline]:
    problem = problem_of(study)
    found, headlines = solve(problem), []
    for row, name in enumerate(NAMES):
        mean_error, risk_error = found.errors[:, row]
        doubt = f" ± {percent(risk_error, 2)}" if risk_error else ""
        headline = ui.Headline(
            f"{name}: mean return",
            float(found.named.mean[row]),
            "%",
            error=round(float(mean_error), 4) or None,
            better="higher",
            help=_MEANINGS[row],
            note=f"Risk: {percent(found.named.risk[row], 2)}{doubt}",
            decimals=2,
        )
        headlines.append(headline)
    return headlines
