"""The Asset allocation page."""

from alm_engine.allocation.section import MEASURE_LABELS
from alm_engine.ui import kit as ui
from alm_engine.ui.allocation import classes, results

_TABS = {
    "picks": ("Three picks", results.picks),
    "classes": ("Classes and bounds", classes.show),
    "measures": ("Risk measures", results.measures),
    "markowitz": ("Markowitz", results.markowitz),
    "robustness": ("Robustness", results.robustness),
    "alm": ("In the ALM model", results.projection),
}
_SOURCES = {"scenarios": "Scenario generator", "typed": "Typed assumptions", "history": "History"}
_IN_TABS = ("groups", "generated", "typed", "history", "handover", "risk_free")


def show() -> None:
    tab = ui.tabs({key: label for key, (label, _) in _TABS.items()})
    with ui.inputs():
        ui.field("portfolio.source", labels=_SOURCES)
        measure = ui.field("portfolio.measure", labels=MEASURE_LABELS)
        ui.field("portfolio.confidence", disabled=measure == "volatility" and tab != "measures")
        ui.field("portfolio.period")
        ui.slider("portfolio.turnover", 0, 0.6, 0.01)
        ui.field("portfolio.scr_cap")
        ui.section("portfolio", "More assumptions", skip=_IN_TABS)
        ui.asset_classes()
    # Until there are classes, every tab can only ask for them.
    if not classes.asked_for():
        _TABS[tab][1]()
