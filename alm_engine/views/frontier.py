"""What the non-life fund's frontier says."""

from alm_engine.study.document import Study
from alm_engine.views.cautions import catastrophe_note

_ENOUGH_TAIL = 5  # scenarios


def cautions(study: Study) -> list[str]:
    """What a reader of this study's frontier should be told, as sentences."""
    notes = [catastrophe_note(study.solvency)]
    tail = study.simulation.scenarios * (1 - study.frontier.confidence)
    if tail < _ENOUGH_TAIL:
        notes.append(f"VaR and TVaR rest on the worst {max(round(tail), 1)} of the scenarios only.")
    return notes
