"""The classes to choose from, and one sample of their returns, whatever its source."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from alm_engine.allocation.section import Portfolio, ReturnHistory, SourceClass
from alm_engine.allocation.statistics import require_independent, require_risky
from alm_engine.arrays import Bools, Floats
from alm_engine.assets.classes import AssetClasses
from alm_engine.errors import InputError, suggestion
from alm_engine.market.calibration.history import History
from alm_engine.market.calibration.periods import ADJECTIVES, Period

MIN_OBSERVATIONS = 8


@dataclass(frozen=True)
class Universe:
    keys: tuple[str, ...]  # the user's names, or the generator's asset classes
    names: tuple[str, ...]
    colours: tuple[str, ...]  # of each one's main ALM class
    returns: Floats  # (observation, class) simple total returns of one period
    period: Period
    today: Floats
    lower: Floats
    upper: Floats
    groups: tuple[str, ...]
    mapping: Floats  # (class, ALM class), each row adding up to one
    unlisted: Bools
    traded: Bools  # the others have today's weight as both bounds
    simulated: bool  # by the generator, so that even the means carry Monte Carlo error


def generated_classes(
    section: Portfolio, classes: AssetClasses, weights: Floats
) -> list[SourceClass]:
    """Those held in `weights` (class,), and those listed."""
    listed = {
        item.asset_class: item.model_dump(exclude={"asset_class"}) for item in section.generated
    }
    return [
        SourceClass(name=row.label, weight=weight, alm_class=key, **listed.get(key, {}))
        for (key, row), weight in zip(classes, weights, strict=True)
        if weight > 0 or key in listed
    ]


def universe_of(
    section: Portfolio, classes: AssetClasses, members: Sequence[SourceClass], returns: Floats
) -> Universe:
    simulated, names = section.source == "scenarios", tuple(item.name for item in members)
    mapping = np.zeros((len(members), len(classes)))
    for row, item in zip(mapping, members, strict=True):
        row[classes.position(item.alm_class)] += item.alm_share
        row[classes.position(item.alm_rest)] += 1 - item.alm_share
    traded: Bools = mapping @ [not row.traded for row in classes.rows] == 0
    if traded.sum() < 2:
        key = "generated" if simulated else f"{section.source}.classes"
        raise InputError(f"Fewer than two classes can be traded. Add another to portfolio.{key}.")
    count, needed = len(returns), max(len(names) + 2, MIN_OBSERVATIONS)
    if count < needed:
        need = f"{len(names)} classes need at least {needed}"
        if simulated:
            raise InputError(f"Too few scenarios: {need}, not {count}.")
        raise InputError(
            f"The history is too short: it holds {count} {ADJECTIVES[section.period]} returns, "
            f"and {need}. Take a shorter return period, a longer history or fewer classes."
        )
    # Some of the generator's classes are mixes of others by design; in a user's data it is a slip.
    (require_risky if simulated else require_independent)(np.cov(returns.T), names)
    _require_known_groups(section, members)
    today, *bounds = np.array([(c.weight, c.minimum, c.maximum) for c in members]).T.copy()
    lower, upper = np.where(traded, bounds, today)
    return Universe(
        keys=tuple(item.alm_class for item in members) if simulated else names,
        names=names,
        colours=tuple(classes.colours[classes.names[main]] for main in mapping.argmax(axis=1)),
        returns=np.ascontiguousarray(returns),
        period=section.period,
        today=today,
        lower=lower,
        upper=upper,
        groups=tuple(item.group for item in members),
        mapping=mapping,
        unlisted=np.array([item.unlisted for item in members]),
        traded=traded,
        simulated=simulated,
    )


def historical_returns(stored: ReturnHistory, period: Period) -> Floats:
    if not stored.classes or not stored.dates:
        raise InputError("The study holds no history of returns. Import a table of them first.")
    names = tuple(item.name for item in stored.classes)
    dates = np.array(stored.dates, dtype="datetime64[D]")
    history = History(names, dates, np.array(stored.returns), "returns", stored.period)
    return history.returns(period).values


def _require_known_groups(section: Portfolio, classes: Sequence[SourceClass]) -> None:
    """A mistyped group would otherwise escape its bounds in silence."""
    known = [group.name for group in section.groups]
    for item in classes:
        if item.group and item.group not in known:
            hint = suggestion(item.group, known) if known else "Add it to the group bounds."
            raise InputError(
                f"'{item.name}' is in the group '{item.group}', which has no bounds. {hint}"
            )
