"""Says when an edit brings in money that the user may not have meant to add."""

import math

from alm_engine.api.liabilities import central_case
from alm_engine.study.document import Study
from alm_engine.ui import kit as ui
from alm_engine.ui.liabilities.chosen_line import Chosen
from alm_engine.ui.workspace import workspace
from alm_engine.units import money

_NOTICEABLE = 0.005  # share of the opening provisions


def mention_side_effects(chosen: Chosen) -> None:
    """Against the baseline, or else the study before the last edit."""
    space = workspace()
    before = space.baseline or (space.history[-1] if space.history else space.study)
    if before.liabilities == space.study.liabilities:
        return
    if before.liabilities.names == space.study.liabilities.names:
        effects = [_repriced(before, chosen), _restated(before, space.study)]
        if any(effects):
            ui.warn(" ".join(filter(None, effects)))


def _repriced(before: Study, chosen: Chosen) -> str:
    old, new = before.liabilities.lines[chosen.position], chosen.line
    resized = (old.policies, old.loading) != (new.policies, new.loading)
    if resized or math.isclose(old.premium, new.premium):
        return ""
    return (
        f"The premium of {ui.text(new.name)} follows its expected claims, from "
        f"{money(old.premium)} to **{money(new.premium)}**. To keep it, move its loss ratio."
    )


def _restated(before: Study, study: Study) -> str:
    old, new = central_case(before).provisions[-1], central_case(study).provisions[-1]
    if before.company.equity != study.company.equity or abs(new - old) <= _NOTICEABLE * abs(old):
        return ""
    direction, event = ("rise", "loss") if new > old else ("fall", "gain")
    return (
        f"Opening provisions {direction} by **{money(abs(new - old))}** at the same equity, so the "
        f"opening assets {direction} with them. If this is a {event} for shareholders, change the "
        "equity too."
    )
