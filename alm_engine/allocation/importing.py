"""Puts an imported history, or a new list of typed classes, into the Study."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from alm_engine.allocation.section import MAX_CLASSES, Portfolio, SourceClass, Typed
from alm_engine.allocation.statistics import class_statistics
from alm_engine.arrays import Floats
from alm_engine.errors import InputError
from alm_engine.market.calibration.history import History
from alm_engine.market.calibration.periods import PER_YEAR


def history_changes(
    section: Portfolio, history: History, origin: str, income_yield: float = 0.0
) -> dict[str, Any]:
    """Changes for `Study.with_values`. Only the dates that all the series share are kept.

    If the study's history already has these classes, their holdings and bounds stay; otherwise
    they start at equal weights. Returns are measured monthly, or as recorded if that is longer.
    """
    names = history.names
    if not 2 <= len(names) <= MAX_CLASSES:
        raise InputError(f"An allocation takes 2 to {MAX_CLASSES} series, not {len(names)}.")
    returns = history.select(names).returns(history.period, income_yield)
    if not len(returns.dates):
        raise InputError("These series have no period in common.")
    known = {item.name: item for item in section.history.classes}
    same = set(known) == set(names)
    classes = [
        known[name] if same else SourceClass(name=name, weight=1 / len(names)) for name in names
    ]
    stored = {
        "origin": origin,
        "period": returns.period,
        "classes": classes,
        "dates": np.datetime_as_string(returns.dates).tolist(),
        "returns": returns.values.round(12).tolist(),
    }
    period = "month" if PER_YEAR[returns.period] > 12 else returns.period
    return {"portfolio.source": "history", "portfolio.period": period, "portfolio.history": stored}


def typed_like(members: Sequence[SourceClass], returns: Floats) -> Mapping[str, Any]:
    """Changes that type these classes with the sample's means, volatilities and correlations.

    Where nothing is held they start at equal weights.
    """
    if not 2 <= len(members) <= MAX_CLASSES:
        raise InputError(f"List 2 to {MAX_CLASSES} classes in portfolio.generated to start from.")
    found, held = class_statistics(returns), any(item.weight for item in members)
    classes = []
    for item, (mean, volatility) in zip(members, np.round(found.moments[:2], 4).T, strict=True):
        weight = item.weight if held else 1 / len(members)
        classes.append(dict(item, mean=float(mean), volatility=float(volatility), weight=weight))
    # Typed classes may not follow exactly from one another, as the generator's can.
    correlations = np.nan_to_num(0.99 * found.correlations).round(4)
    np.fill_diagonal(correlations, 1)
    return _typed_changes(classes, correlations.tolist())


def with_class(typed: Typed, name: str) -> Mapping[str, Any]:
    """Changes that add a typed class, held at zero and uncorrelated with the others."""
    matrix = np.eye(len(typed.classes) + 1)
    matrix[:-1, :-1] = typed.correlations
    return _typed_changes([*typed.classes, {"name": name}], matrix.tolist())


def without_class(typed: Typed, position: int) -> Mapping[str, Any]:
    """Changes that remove a typed class; the others share its weight pro rata."""
    kept = [row for row in range(len(typed.classes)) if row != position]
    weights = np.array([typed.classes[row].weight for row in kept])
    weights = weights / weights.sum() if weights.any() else np.full(len(kept), 1 / len(kept))
    shared = zip(kept, weights.tolist(), strict=True)
    classes = [dict(typed.classes[row], weight=weight) for row, weight in shared]
    return _typed_changes(classes, np.array(typed.correlations)[np.ix_(kept, kept)].tolist())


def _typed_changes(classes: Sequence[Any], correlations: list[list[float]]) -> Mapping[str, Any]:
    return {"portfolio.typed.classes": classes, "portfolio.typed.correlations": correlations}
