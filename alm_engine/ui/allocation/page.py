"""The Asset allocation page."""

from alm_engine.allocation.section import MEASURE_LABELS
from alm_engine.ui import kit as ui
from alm_engine.ui.allocation import classes, markowitz, measures, picks, projection, robustness

_TABS = {
    "picks": ("Three picks", picks.show),
    "classes": ("Classes and bounds", classes.show),
    "measures": ("Risk measures", measures.show),
    "markowitz": ("Markowitz", markowitz.show),
    "robustness": ("Robustness", robustness.show),
    "alm": ("In the ALM model", projection.show),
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
    section = ui.study().portfolio
    # Until there is a history, every tab can only ask for one.
    empty = section.source == "history" and not section.history.dates
    _TABS["classes" if empty else tab][1]()
