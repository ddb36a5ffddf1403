"""Gross against net: what the treaties cost, and what they take off a bad year."""

from alm_engine.ui import kit as ui
from alm_engine.ui.liabilities.chosen_line import Chosen
from alm_engine.views.liabilities import gross_and_net_view
from alm_engine.views.line_risk import reinsurance_view


def show(chosen: Chosen) -> None:
    key = f"{chosen.key}.reinsurance"
    with ui.inputs():
        ui.slider(f"{key}.quota_share", step=0.05)
        ui.slider(f"{key}.commission", 0, 0.5, step=0.01)
        for name in ("excess_limit", "excess_priority", "excess_loading"):
            ui.field(f"{key}.{name}")
        ui.section(key, "More terms")
    ui.show(chosen.viewed(reinsurance_view))
    ui.show(gross_and_net_view)
