"""The classes to choose from, and one sample of their returns, whatever its source."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from alm_engine.arrays import Bools, Floats
from alm_engine.assets.opening import as_vector
from alm_engine.assets.section import ASSET_CLASSES, CLASS_LABELS
from alm_engine.errors import InputError, suggestion
from alm_engine.market.calibration.history import History
from alm_engine.market.calibration.periods import ADJECTIVES, Period
from alm_engine.portfolio.generated import generated_returns
from alm_engine.portfolio.section import GeneratedClass, Holding, Portfolio, ReturnHistory
from alm_engine.portfolio.statistics import require_independent
from alm_engine.portfolio.typed import typed_returns

if TYPE_CHECKING:
    from alm_engine.study.document import Study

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


def universe(study: "Study") -> Universe:
    section = study.portfolio
    classes = holdings(study)
    keys = names = tuple(item.name for item in classes)
    if section.source == "scenarios":
        keys = tuple(item.alm_class for item in classes)
        returns = generated_returns(study, section.period)[
            :, [ASSET_CLASSES.index(k) for k in keys]
        ]
    elif section.source == "typed":
        returns = typed_returns(section.typed, section.period, study.simulation.seed)
    else:
        returns = _historical_returns(section.history, section.period)
    _require_length(section, *returns.shape)
    require_independent(np.cov(returns.T), names)
    _require_known_groups(section, classes)
    mapping = np.zeros((len(classes), len(ASSET_CLASSES)))
    for row, item in zip(mapping, classes, strict=True):
        row[ASSET_CLASSES.index(item.alm_class)] += item.alm_share
        row[ASSET_CLASSES.index(item.alm_rest)] += 1 - item.alm_share
    today, lower, upper = np.array([(c.weight, c.minimum, c.maximum) for c in classes]).T.copy()
    return Universe(
        keys=keys,
        names=names,
        returns=np.ascontiguousarray(returns),
        period=section.period,
        today=today,
        lower=lower,
        upper=upper,
        groups=tuple(item.group for item in classes),
        mapping=mapping,
        unlisted=np.array([item.unlisted for item in classes]),
        simulated=section.source == "scenarios",
    )


def holdings(study: "Study") -> Sequence[Holding]:
    """The classes of the study's source of returns."""
    section = study.portfolio
    if section.source != "scenarios":
        return section.typed.classes if section.source == "typed" else section.history.classes
    listed = {item.asset_class: item for item in section.generated}
    classes = [
        Holding(
            name=CLASS_LABELS[key],
            weight=weight,
            alm_class=key,
            **listed.get(key, GeneratedClass(asset_class=key)).model_dump(exclude={"asset_class"}),
        )
        for key, weight in zip(ASSET_CLASSES, as_vector(study.company.weights), strict=True)
        if weight > 0 or key in listed
    ]
    if len(classes) < 2:
        raise InputError("There is one class only. Add another to portfolio.generated.")
    return classes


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


def _require_known_groups(section: Portfolio, classes: Sequence[Holding]) -> None:
    """A mistyped group would otherwise escape its bounds in silence."""
    known = [group.name for group in section.groups]
    for item in classes:
        if item.group and item.group not in known:
            hint = suggestion(item.group, known) if known else "Add it to the group bounds."
            raise InputError(
                f"'{item.name}' is in the group '{item.group}', which has no bounds. {hint}"
            )
