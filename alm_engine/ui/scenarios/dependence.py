"""The Dependence tab: correlations, copulas and what they do to the company's tail."""

from typing import Any

from alm_engine.assets.section import CREDIT_RATINGS
from alm_engine.market.correlation import nearest_correlation
from alm_engine.market.scenarios import RATINGS
from alm_engine.market.section import FACTOR_LABELS
from alm_engine.market.tail_effect import COPULAS, PATHS, Mix, TailEffect, tail_effect
from alm_engine.study.document import Study
from alm_engine.ui import kit as ui
from alm_engine.ui.scenarios import shared
from alm_engine.ui.workspace import workspace
from alm_engine.units import percent
from alm_engine.views.charts.scenarios import copula_chart

_MATRIX = "market.dependence.correlations"


def show_dependence() -> None:
    with ui.inputs():
        copula = ui.field("market.dependence.copula")
        ui.slider("market.dependence.degrees_of_freedom", 2, 20, 0.5)
        ui.slider("market.dependence.clayton_theta", 0.1, 5, 0.1)
    shared.imported_notice("real_world")
    effect = _effect(ui.study())
    position = COPULAS.index(copula)
    other = len(COPULAS) - 1 if copula == "gaussian" else 0
    ui.answer(
        f"Once in 200 years the company's assets lose **{percent(effect.loss[position])}** in a "
        f"year with the {copula.capitalize()} copula, against {percent(effect.loss[other])} with "
        f"the {COPULAS[other].capitalize()}."
    )
    ui.headlines(_headlines)
    ui.chart(copula_chart(effect), key="copulas", height=320)
    ui.heading("Correlations of the shocks")
    ui.grid(_MATRIX, rows=FACTOR_LABELS)
    _offer_nearest(workspace().pending.get(_MATRIX))
    ui.note(
        "One-factor rate models read only the short rate's row. Curvature belongs to dynamic "
        "Nelson-Siegel and liquidity to Longstaff-Mithal-Neis. Clayton replaces the correlations "
        "of equity, property and credit, and ties their losses to rising rates. Risk-neutral "
        "scenarios always use the Gaussian copula."
    )


def _offer_nearest(refused: Any) -> None:
    size = len(FACTOR_LABELS)
    if refused and all(len(row) == size and None not in row for row in refused):
        nearest = nearest_correlation(refused).tolist()
        label = "Use the nearest valid matrix"
        ui.apply_button(
            label, {_MATRIX: nearest}, key="nearest", done="Matrix repaired.", primary=True
        )


def _effect(study: Study) -> TailEffect:
    company, weights = study.company, study.company.weights
    held: dict[str, float] = {
        rating: getattr(weights, name) for name, rating in CREDIT_RATINGS.items()
    }
    mix = Mix(
        bonds=weights["bonds"],
        equity=weights["equity"],
        property=weights["property"],
        bond_maturity=company.bond_duration,
        linkers=weights["linkers"],
        linker_maturity=company.linker_duration,
        cash=weights["cash"],
        credit=tuple(held.get(rating, 0.0) for rating in RATINGS),
    )
    return tail_effect(study.market, mix, study.simulation.seed)


def _headlines(study: Study) -> list[ui.Headline]:
    effect = _effect(study)
    hint = f"One-year 99.5% loss of the current allocation's market value, on {PATHS:,} paths."
    return [
        ui.Headline(
            f"Loss, {copula.capitalize()}", loss, "%", error=error, better="lower", help=hint
        )
        for copula, loss, error in zip(COPULAS, effect.loss, effect.error, strict=True)
    ]
