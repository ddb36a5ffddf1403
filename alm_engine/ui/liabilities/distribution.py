"""The distribution of a year's claims, and what the size of the book does to it."""

import streamlit as st

from alm_engine.claims.profile import book_sizes, yearly_claims
from alm_engine.claims.section import Line
from alm_engine.ui import kit as ui
from alm_engine.ui.liabilities.chosen_line import Chosen, size_inputs
from alm_engine.units import money, percent
from alm_engine.views.charts.liabilities import book_size_chart, yearly_claims_chart


def show_distribution(chosen: Chosen) -> None:
    with ui.inputs():
        size_inputs(chosen)
        _spread_inputs(chosen)
        if ui.field(f"{chosen.key}.skew") == "chosen":
            ui.slider(f"{chosen.key}.skewness", 0, 4)
    if has_no_claims(chosen):
        return
    claims = yearly_claims(chosen.line, with_net=False)
    ui.answer(
        f"A year's claims on {chosen.name} average **{money(claims.mean[0])}**, and exceed "
        f"**{money(claims.quantile[0])}** one year in 200."
    )
    ui.headlines(lambda study: _distribution_figures(chosen.of(study)))
    ui.chart(lambda study: yearly_claims_chart(chosen.of(study)), key="yearly-claims")
    ui.note(
        "The compound distribution of the opening book, by fast Fourier transform: no simulation, "
        "and neither inflation nor reserve risk."
    )
    _mention_chosen_skew(chosen.line)


def show_book_size(chosen: Chosen) -> None:
    with ui.inputs():
        ui.field(f"{chosen.key}.policies")
        _spread_inputs(chosen)
        ui.field(f"{chosen.key}.dispersion")
    if has_no_claims(chosen):
        return
    line, sizes = chosen.line, book_sizes(chosen.line)
    ui.answer(
        f"A year's claims on {chosen.name} vary by **{percent(sizes.variation[-1])}** with its "
        f"{line.policies:,.0f} policies, against {percent(sizes.variation[0], 0)} with "
        f"{sizes.policies[0]:,.0f}. "
        + (
            f"No size takes this below the systematic **{percent(line.systematic_volatility)}**."
            if line.systematic_volatility
            else "With no systematic risk, size takes it as low as one likes."
        )
    )
    ui.headlines(lambda study: _size_figures(chosen.of(study)))
    left, right = st.columns(2)
    with left:
        ui.chart(lambda study: book_size_chart(chosen.of(study), False), key="volatility-by-size")
    with right:
        ui.chart(lambda study: book_size_chart(chosen.of(study), True), key="skew-by-size")
    ui.note("Exact moments of the gross claims, at opening prices.")
    _mention_chosen_skew(line)


def has_no_claims(chosen: Chosen) -> bool:
    """Says so, if it is the case."""
    if not chosen.line.claim_count:
        ui.answer(f"{chosen.name} expects no new claims: it has no policies, or no frequency.")
    return not chosen.line.claim_count


def _spread_inputs(chosen: Chosen) -> None:
    ui.slider(f"{chosen.key}.systematic_volatility", 0, 0.3)
    ui.slider(f"{chosen.key}.severity.variation", 0, 15)


def _mention_chosen_skew(line: Line) -> None:
    if line.skew == "chosen":
        ui.warn(
            "This is the natural shape. The projections keep its mean and variance, and give it "
            f"the chosen skewness of {line.skewness:g}."
        )


def _distribution_figures(line: Line) -> list[ui.Headline]:
    claims = yearly_claims(line, with_net=False)
    return [
        ui.Headline("Mean", claims.mean[0], "€m", better="lower"),
        ui.Headline("99.5% quantile", claims.quantile[0], "€m", better="lower"),
        ui.Headline("Mean beyond it", claims.tail_mean[0], "€m", better="lower", help="TVaR."),
        *_size_figures(line)[2:],
    ]


def _size_figures(line: Line) -> list[ui.Headline]:
    sizes = book_sizes(line)
    return [
        ui.Headline("Policies", line.policies, "count"),
        ui.Headline("Claims a year", line.claim_count, "count"),
        ui.Headline(
            "Volatility",
            sizes.variation[-1],
            "%",
            better="lower",
            help="Standard deviation of a year's claims over their mean.",
        ),
        ui.Headline("Skewness", sizes.skewness[-1], better="lower", decimals=2),
    ]
