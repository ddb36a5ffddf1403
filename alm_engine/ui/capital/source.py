"""What the tabs share: where the module amounts come from, and how they are shown."""

from alm_engine.capital.section import METHODS
from alm_engine.solvency.rules import rule_set
from alm_engine.solvency.section import RULE_SETS
from alm_engine.ui import kit as ui

METHOD_LABELS: dict[str, str] = {method: method.capitalize() for method in METHODS}


def decimals(total: float) -> int:
    """For a table in €m, so that a small company keeps its digits."""
    return 1 if total >= 5e7 else 3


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


def rule_choice(disabled: bool = False) -> None:
    labels = {name: rule_set(name).title for name in RULE_SETS}
    ui.field("solvency.rules", labels=labels, disabled=disabled)
