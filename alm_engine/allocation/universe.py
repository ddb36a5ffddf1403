"""The classes to choose from, and one sample of their returns, whatever its source."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from alm_engine.allocation.section import Portfolio, ReturnHistory, SourceClass
from alm_engine.arrays import Bools, Floats
from alm_engine.errors import InputError, suggestion
from alm_engine.market.calibration.history import History
from alm_engine.market.calibration.periods import ADJECTIVES, Period

MIN_OBSERVATIONS = 8


@dataclass(frozen=True)
class Universe:
    keys: tuple[str, ...]  # the user's names, or the generator's asset classes
    names: tuple[str, ...]
    returns: Floats  # (observation, class) simple total returns of one period
    period: Period
    today: Floats
    lower: Floats
    upper: Floats
    groups: tuple[str, ...]
    mapping: Floats  # (class, ALM class), each row adding up to one
    unlisted: Bools
    simulated: bool  # by the generator, so that even the means carry Monte Carlo error


def _historical_returns(stored: ReturnHistory, period: Period) -> Floats:
    if not stored.classes or not stored.dates:
        raise InputError("The study holds no history of returns. Import a table of them first.")
    names = tuple(item.name for item in stored.classes)
    dates = np.array(stored.dates, dtype="datetime64[D]")
    history = History(names, dates, np.array(stored.returns), "returns", stored.period)
    return history.returns(period).values


def _require_length(section: Portfolio, observations: int, classes: int) -> None:
    needed = max(classes + 2, MIN_OBSERVATIONS)
    if observations >= needed:
        return
    if section.source == "scenarios":
        raise InputError(
            f"Too few scenarios: {classes} classes need at least {needed}, not {observations}."
        )
    raise InputError(
        f"The history is too short: it holds {observations} {ADJECTIVES[section.period]} returns, "
        f"and {classes} classes need at least {needed}. Take a shorter return period, a longer "
        "history or fewer classes."
    )


def _require_known_groups(section: Portfolio, classes: Sequence[SourceClass]) -> None:
    """A mistyped group would otherwise escape its bounds in silence."""
    known = [group.name for group in section.groups]
    for item in classes:
        if item.group and item.group not in known:
            hint = suggestion(item.group, known) if known else "Add it to the group bounds."
            raise InputError(
                f"'{item.name}' is in the group '{item.group}', which has no bounds. {hint}"
            )
