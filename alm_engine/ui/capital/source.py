"""The inputs that say where the module amounts come from."""

from alm_engine.capital.section import METHODS
from alm_engine.solvency.rules import rule_set
from alm_engine.solvency.section import RULE_SETS
from alm_engine.ui import kit as ui

METHOD_LABELS: dict[str, str] = {method: method.capitalize() for method in METHODS}


def source_choice() -> bool:
    """Whether the amounts are typed in."""
    labels = {"plan": "From the plan", "entered": "Typed in"}
    return ui.field("capital.source", labels=labels) == "entered"


def source_inputs(entered: bool, skip: tuple[str, ...] = ()) -> None:
    if entered:
        ui.fields("capital.entered", skip=skip)
        return
    ui.slider("capital.year", 0, ui.study().plan.years)
    rule_choice()


def rule_choice() -> None:
    ui.field("solvency.rules", labels={name: rule_set(name).title for name in RULE_SETS})
