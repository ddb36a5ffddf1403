"""The safest bond duration behind a short-tailed line and behind a long-tailed one."""

from alm_engine.ui import kit as ui
from alm_engine.ui.liabilities.chosen_line import Chosen
from alm_engine.views.liabilities import duration_view


def show(chosen: Chosen) -> None:
    with ui.inputs():
        ui.field("fund.discounting")
        ui.slider(f"{chosen.key}.inflation.beta", 0, 2, label="Claims inflation as a share of CPI")
        ui.field(f"{chosen.key}.pattern")
    ui.show(duration_view)
