"""Allocations and their figures in the words that every view of the frontier uses."""

from collections.abc import Sequence
from typing import NamedTuple

from alm_engine.allocation.frontier import Frontier
from alm_engine.arrays import Floats
from alm_engine.assets.classes import AssetClasses
from alm_engine.section import Unit
from alm_engine.study.document import Study
from alm_engine.units import listed, lower_first
from alm_engine.views.charts.fund import RISK_AXES
from alm_engine.views.view import Number


class FrontierFigure(NamedTuple):
    """(allocation,) values, with their errors if they are simulated."""

    label: str
    unit: Unit
    values: Floats
    errors: Floats | None = None

    def at(self, position: int) -> Number:
        if self.errors is None:
            return Number(float(self.values[position]), self.unit, decimals=0)
        return Number(float(self.values[position]), self.unit, float(self.errors[position]))


def figures_of(study: Study, frontier: Frontier) -> dict[str, FrontierFigure]:
    figures = {"mean": FrontierFigure("Shareholder value", "€m", *frontier.mean)}
    for name, axis in RISK_AXES.items():
        level = f" at {study.frontier.confidence * 100:g}%" * (name in ("var", "tvar"))
        found = getattr(frontier, name)
        parts = found if isinstance(found, tuple) else (found,)
        figures[name] = FrontierFigure(axis.title + level, axis.unit, *parts)
    return figures


def classes_held(frontier: Frontier, positions: Sequence[int]) -> dict[str, Floats]:
    """By label, the weights at those positions of each class that any of them holds."""
    columns = zip(frontier.asset_classes.rows, frontier.weights[positions].T, strict=True)
    return {row.label: weights for row, weights in columns if weights.any()}


def mix_in_words(classes: AssetClasses, weights: Floats) -> str:
    """Such as "60% government bonds and 40% equity"; beyond five classes the smallest are one."""
    held = sorted(zip(weights.tolist(), classes.rows, strict=True), key=lambda pair: -pair[0])
    parts = [(share, lower_first(row.label)) for share, row in held if share]
    if len(parts) > 5:
        parts[4:] = [(sum(share for share, _ in parts[4:]), f"in {len(parts) - 4} other classes")]
    return listed([f"{share * 100:.3g}% {label}" for share, label in parts])


def trade_in_words(classes: AssetClasses, shifts: Floats) -> str:
    """Such as "15% of the assets from equity into property and cash", the largest first."""

    def named(sizes: Floats) -> str:
        order = (-sizes.round(12)).argsort(kind="stable")
        labels = [lower_first(classes.rows[n].label) for n in order if sizes[n] > 1e-9]
        if len(labels) > 3:
            labels[2:] = [f"{len(labels) - 2} other classes"]
        return listed(labels)

    size = shifts[shifts > 0].sum()
    return f"{size * 100:.3g}% of the assets from {named(-shifts)} into {named(shifts)}"
