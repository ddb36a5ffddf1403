"""The Targets tab: achieved medians and low quantiles, and calibration to the targets."""

import streamlit as st

from alm_engine.market.targets import QUANTITIES, QUANTITY_LABELS, achieved, calibrate_to_targets
from alm_engine.section import Unit
from alm_engine.ui import kit as ui
from alm_engine.ui.scenarios import shared
from alm_engine.units import percent
from alm_engine.views.charts.scenarios import targets_chart


def show_targets() -> None:
    with ui.inputs():
        ui.field("market.targets.horizon", "Horizon")
        ui.field("market.targets.probability")
        for name in QUANTITIES:
            ui.section(f"market.targets.{name}")
    study = ui.study()
    market = study.market
    shared.imported_notice("real_world")
    reached = achieved(market, study.simulation)
    low = f"{market.targets.probability * 100:g}% quantile"
    missed = reached.missed()
    if missed.any():
        row, column = reached.furthest()
        ui.answer(
            f"**{(~missed).sum()} of {missed.size}** targets are met. The furthest is the "
            f"{low if column else 'median'} of *{QUANTITY_LABELS[row]}*: "
            f"{percent(reached.values[row, column], 2)} "
            f"against {percent(reached.targets[row, column], 2)}."
        )
    else:
        ui.answer(f"The scenarios meet **all {missed.size}** targets for the medians and {low}s.")
    ui.chart(targets_chart(reached, market.targets.probability), key="targets", height=260)
    figures = {
        "Median": reached.values[:, 0],
        "± error": reached.errors[:, 0],
        "Target": reached.targets[:, 0],
        low: reached.values[:, 1],
        "± its error": reached.errors[:, 1],
        "Its target": reached.targets[:, 1],
    }
    units: dict[str, Unit] = dict.fromkeys(figures, "%")
    ui.table({"": QUANTITY_LABELS, **figures}, units, dict.fromkeys(figures, 2))
    hint = "Moves the premia, volatilities and mean reversions. It takes a few seconds."
    if st.button(
        "Calibrate to the targets",
        help=hint,
        disabled=market.imported.drives("real_world"),
        key="calibrate-targets",
    ):
        with ui.guard():
            ui.apply(calibrate_to_targets(market))
            st.rerun()
    ui.note(
        "A target is met within two standard errors plus 0.5 points for returns, 10 bp for rates "
        "and 5 bp for the spread."
    )
