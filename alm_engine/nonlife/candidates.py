"""Which allocations the search for the fund's frontier tries."""

from contextlib import suppress

import numpy as np

from alm_engine.allocation.grid import WeightRange, count_grid, sample_grid, simplex_grid
from alm_engine.arrays import Floats
from alm_engine.assets.classes import AssetClasses
from alm_engine.errors import InputError
from alm_engine.nonlife.section import FrontierSearch

MAX_ALLOCATIONS = 200_000
_USUAL_STEPS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.25)
_LEEWAY = 5  # a whole grid reaches the corners, so it is preferred to a sample of a fifth its size


def weight_range(search: FrontierSearch, classes: AssetClasses, current: Floats) -> WeightRange:
    """A class that is never traded keeps its `current` share, whether it is listed or not."""
    traded = np.array([row.traded for row in classes.rows])
    lower, upper = search.minimum.vector(classes), search.maximum.vector(classes)
    for position in np.flatnonzero(~traded & ((current < lower - 1e-9) | (current > upper + 1e-9))):
        raise InputError(
            f"The class {classes.rows[position].label} is not traded, and its share of "
            f"{current[position] * 100:.4g}% lies outside frontier.minimum and frontier.maximum."
        )
    chosen = traded & np.isin(classes.names, search.classes)
    found = WeightRange(lower * chosen, upper * chosen, current * ~traded)
    free = 1 - found.kept.sum()
    whole = f"the {free * 100:.4g}% that can be traded" if found.kept.any() else "100%"
    if found.lower.sum() > free + 1e-9:
        raise InputError(f"The lowest weights (frontier.minimum) add up to more than {whole}.")
    if found.upper.sum() < free - 1e-9:
        raise InputError(
            "The highest weights (frontier.maximum) of the chosen classes (frontier.classes) add "
            f"up to less than {whole}."
        )
    return found


def step_for(weights: WeightRange, finest: float, allocations: int) -> float:
    """The finest usual step that gives at most that many allocations, or the coarsest with any."""
    found = finest
    for step in _USUAL_STEPS:
        with suppress(InputError):  # the bounds leave no allocation at this step
            count, found = count_grid(step, *weights.bounds(step)), step
            if step >= finest and count <= allocations:
                break
    return found


def whole_grid(weights: WeightRange, step: float) -> Floats:
    bounds = weights.bounds(step)
    try:
        count = count_grid(step, *bounds)
    except InputError as error:
        aside = weights.aside(step).sum()
        note = f" The classes that are not traded take {aside * 100:g}% of that grid."
        raise InputError(f"{error}{note if aside else ''}") from None
    if count > MAX_ALLOCATIONS:
        coarser = step_for(weights, step, MAX_ALLOCATIONS)
        fits = count_grid(coarser, *weights.bounds(coarser)) <= MAX_ALLOCATIONS
        raise InputError(
            f"A step of {step * 100:g}% gives {count:,} allocations, above the limit of "
            f"{MAX_ALLOCATIONS:,}. Refine to 1% instead (frontier.refine), or take "
            + f"a step of {coarser * 100:g}% (frontier.step), "
            * fits
            + "fewer classes (frontier.classes) or tighter bounds (frontier.minimum and "
            "frontier.maximum)."
        )
    return simplex_grid(step, *bounds, MAX_ALLOCATIONS)


def thin_grid(weights: WeightRange, finest: float, allocations: int) -> Floats:
    """A grid of about that many allocations, or a sample where even the coarsest has far more."""
    step = step_for(weights, finest, allocations)
    if count_grid(step, *weights.bounds(step)) > _LEEWAY * allocations:
        return sample_grid(step, *weights.bounds(step), allocations)
    return whole_grid(weights, step)
