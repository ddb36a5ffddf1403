"""The line that the page is about, and the inputs that choose, size, add and remove lines."""

from collections.abc import Callable
from typing import NamedTuple

import streamlit as st

from alm_engine.api.liabilities import with_line_added, without_line
from alm_engine.claims.line import Line
from alm_engine.claims.section import MAX_LINES
from alm_engine.errors import InputError
from alm_engine.section import Unit
from alm_engine.study.document import Study
from alm_engine.study.fields import stored, typed, with_unit
from alm_engine.ui import kit as ui
from alm_engine.ui.edits import attempt, explain_refusal
from alm_engine.ui.workspace import follow, workspace
from alm_engine.views.view import View

Edit = Callable[[float], Line]
_SAME_PREMIUM = "The premium and the opening reserves stay, so the loss ratio moves."
_RATIO = "Claims at opening prices over premium. It changes the frequency, at the same premium."
_TO_ENTER = "Enter its premium, loss ratio and expenses."
_HINTS = {
    "Premium": "Gross premium of the opening book. It changes the number of policies.",
    "Loss ratio": f"{_RATIO} Opening reserves stay. In French: S/P.",
    "Loss ratio, past years too": f"{_RATIO} Reserves that are not entered follow. In French: S/P.",
    "Claim frequency": f"Expected number of claims for a policy in a year. {_SAME_PREMIUM}",
    "Mean cost": f"At opening prices, before any tail replaces the top of the law. {_SAME_PREMIUM}",
}


class Chosen(NamedTuple):
    position: int
    line: Line

    @property
    def key(self) -> str:
        return f"liabilities.lines.{self.position}"

    def row(self, study: Study) -> int:
        """Where the same line is in another study, such as the baseline, even if renamed."""
        names, streams = study.liabilities.names, study.liabilities.streams
        if self.line.name in names:
            return names.index(self.line.name)
        stream = self.line.stream or self.position + 1
        if stream not in streams:
            raise InputError(f"That study has no line '{self.line.name}'.")
        return streams.index(stream)

    def viewed(self, view: Callable[[Study, int], View]) -> Callable[[Study], View]:
        return lambda study: view(study, self.row(study))


def choose_line() -> Chosen:
    lines = ui.study().liabilities.lines
    position = ui.choice("Line", {n: line.name for n, line in enumerate(lines)}, key="line")
    return Chosen(position, lines[position])


def size_inputs(chosen: Chosen, past_too: bool = False) -> None:
    """Premium and loss ratio are what people move, though a line stores policies and a loading."""
    line = chosen.line
    _derived(chosen, "Premium", line.premium, "€m", line.with_premium)
    if past_too:
        _derived(chosen, "Loss ratio, past years too", line.loss_ratio, "%", line.with_loss_ratio)
    else:
        _derived(chosen, "Loss ratio", line.loss_ratio, "%", line.with_future_loss_ratio)


def frequency_input(chosen: Chosen) -> None:
    def changed(frequency: float) -> Line:
        return chosen.line.with_future_claims(frequency=frequency)

    _derived(chosen, "Claim frequency", chosen.line.frequency, "%", changed, 0.1)


def mean_cost_input(chosen: Chosen) -> None:
    def changed(mean: float) -> Line:
        return chosen.line.with_future_claims(severity=dict(chosen.line.severity) | {"mean": mean})

    _derived(chosen, "Mean cost", chosen.line.severity.mean, "€", changed, 100.0)
    workspace().drawn.add(f"{chosen.key}.severity.mean")


def add_and_remove(chosen: Chosen) -> None:
    count = len(ui.study().liabilities.lines)

    def added(copied: int | None) -> Study:
        ui.set_view("line", count)
        return with_line_added(ui.study(), copied)

    def removed() -> Study:
        ui.set_view("line", None)
        return without_line(ui.study(), chosen.position)

    full = count >= MAX_LINES
    with st.container(horizontal=True, gap="xsmall"):
        for label, change, done, help, disabled in (
            ("Add", lambda: added(None), f"added. {_TO_ENTER}", "Add an empty line.", full),
            ("Copy", lambda: added(chosen.position), "copied", "Add a copy of this line.", full),
            ("Remove", removed, "removed", "Remove this line; at least one stays.", count == 1),
        ):
            key, done = f"{label.lower()}-line", f"Line {done}"
            ui.apply_button(label, change, key=key, done=done, help=help, disabled=disabled)


def _derived(
    chosen: Chosen, title: str, value: float, unit: Unit, changed: Edit, step: float = 1.0
) -> None:
    widget = f"derived:{chosen.key}:{title}"

    def entered() -> None:
        if (number := st.session_state[widget]) is not None:
            attempt(widget, lambda: {chosen.key: changed(stored(number, unit))})

    current = float(f"{typed(value, unit):.5g}")
    follow(widget, current)
    label, hint = with_unit(title, unit), _HINTS[title]
    st.number_input(
        label, value=current, step=step, format="%g", key=widget, help=hint, on_change=entered
    )
    explain_refusal(widget)
