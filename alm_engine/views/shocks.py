"""Shocks in words, from what their fields declare."""

from typing import NamedTuple

from alm_engine.shock import IN_POINTS, Shock
from alm_engine.study.changes import Change, changes
from alm_engine.study.document import Study
from alm_engine.study.fields import Field, declared, describe, in_words
from alm_engine.study.stories import at_rest, shock_between


class Move(NamedTuple):
    """One size of a shock."""

    key: str
    size: float
    field: Field

    @property
    def words(self) -> str:
        """The size, with its sign."""
        if self.key == "new_rules":
            return "on"
        text = "+" * (self.size > 0) + in_words(self.size, self.field.unit)
        return text.replace("%", " pt") if self.key in IN_POINTS else text


def moves_of(shock: Shock, study: Study | None = None) -> list[Move]:
    """An amount takes its title and unit from the assumption in the `study`."""
    return [
        Move(key, size, describe(study, shock.assumption))
        if key == "amount" and study
        else Move(key, size, declared(Shock, key))
        for key, size in shock.sizes().items()
    ]


def differences(baseline: Study, study: Study) -> tuple[list[Move], list[Change]]:
    """A size of a shock counts as one change, however many assumptions it moves."""
    rest = at_rest(baseline, study)
    moves = [] if rest is None else moves_of(shock_between(baseline, study))
    return moves, changes(baseline, rest or study)
