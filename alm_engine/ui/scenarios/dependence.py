"""The Dependence tab: correlations, copulas and what they do to the company's tail."""

from typing import Any

from alm_engine.market.correlation import nearest_correlation
from alm_engine.market.section import FACTOR_LABELS
from alm_engine.ui import kit as ui
from alm_engine.ui.workspace import workspace
from alm_engine.views.scenario_models import tail_effect_view

_MATRIX = "market.dependence.correlations"


def show_dependence() -> None:
    with ui.inputs():
        ui.field("market.dependence.copula")
        ui.slider("market.dependence.degrees_of_freedom", 2, 20, 0.5)
        ui.slider("market.dependence.clayton_theta", 0.1, 5, 0.1)
    ui.show(tail_effect_view)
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
