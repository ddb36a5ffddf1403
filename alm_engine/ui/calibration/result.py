"""What every fit shows: its parameters beside the study's, and the button that applies them."""

from collections.abc import Mapping, Sequence
from typing import Any

from alm_engine.market.calibration.likelihood import Estimated, Parameter
from alm_engine.study.document import Study
from alm_engine.ui import kit as ui


def show_parameters(
    study: Study,
    found: Estimated,
    changes: Mapping[str, Any],
    notes: Sequence[str] = (),
    *,
    illustrative: bool,
) -> None:
    def in_study(parameter: Parameter) -> str:
        keys = [key for key in changes if key.endswith(f".{parameter.key}")]
        return parameter.text(study.value(keys[0])) if keys else ""

    for warning in found.warnings:
        ui.warn(warning)
    ui.table(
        {
            "Parameter": [item.label for item in found.parameters],
            "Fitted": [item.text(item.value) for item in found.parameters],
            "Standard error": [item.text(item.error) for item in found.parameters],
            "In the study": [in_study(item) for item in found.parameters],
        }
    )
    ui.apply_button(
        "Apply to the study",
        changes,
        key="calibration",
        done="The scenarios now use this fit.",
        help="Selects this model and sets its parameters.",
        primary=not illustrative,
    )
    for note in (*found.notes, *notes):
        ui.note(note)
