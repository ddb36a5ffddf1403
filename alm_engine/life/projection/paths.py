"""Market scenarios as the kernel reads them, and the curves on which they are laid."""

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from alm_engine.arrays import Floats, Ints
from alm_engine.assets.classes import MAX_CLASSES
from alm_engine.assets.returns import class_returns
from alm_engine.compute.execution import map_blocks
from alm_engine.compute.lanes import WIDTH
from alm_engine.compute.streams import Block, Simulation, blocks
from alm_engine.life.assets import UnitFund
from alm_engine.life.pools import ClassAxis
from alm_engine.life.projection.layout import AMOUNT, MOVE, PRICE, Paths
from alm_engine.life.projection.records import Records
from alm_engine.market.generator import generate
from alm_engine.market.scenarios import RATINGS, Grid, Measure, ScenarioSet
from alm_engine.market.section import Market

# Finds arrays (..., path) on the paths of one block.
Work = Callable[[Paths, Block], Iterable[Floats]]


def by_lane(values: np.ndarray) -> np.ndarray:
    """(path, ...) as (group, ..., lane); the last path fills any spare lanes."""
    if spare := -len(values) % WIDTH:
        values = np.concatenate([values, np.repeat(values[-1:], spare, axis=0)])
    return np.moveaxis(values.reshape(len(values) // WIDTH, WIDTH, *values.shape[1:]), 1, -1)


def by_path(values: Floats) -> Floats:
    """(group, ..., lane) as (path, ...)."""
    return np.moveaxis(values, -1, 1).reshape(len(values) * WIDTH, *values.shape[1:-1])


def packed(dtype: np.dtype, **fields: Floats) -> Records:
    """Lane records (group, ...) from fields (path, ...)."""
    arranged = {name: by_lane(values) for name, values in fields.items()}
    records = np.zeros(next(iter(arranged.values())).shape[:-1], dtype)
    for name, values in arranged.items():
        records[name] = values
    return records


def _model_opening(market: Market, maturity: int, measure: Measure) -> ScenarioSet:
    return generate(market, Grid(1, 1, maturity), Block(0, 0, 1), measure)


def opening_market(market: Market, maturity: int) -> ScenarioSet:
    """One path whose first date is today's market."""
    prices = market.rates.model != "nelson_siegel" or market.imported.drives("risk_neutral")
    return _model_opening(market, maturity, "risk_neutral" if prices else "real_world")


def break_even(opening: ScenarioSet) -> Floats:
    """(maturity,) the price index that today's curves imply."""
    return opening.real_discount[0, 0] / opening.discount[0, 0]


class Generator:
    """Draws blocks of paths on one grid."""

    def __init__(
        self, market: Market, axis: ClassAxis, units: UnitFund, grid: Grid, measure: Measure
    ) -> None:
        self.market, self.axis, self.units = market, axis, units
        self.grid, self.measure = grid, measure
        opening = _model_opening(market, grid.years + grid.max_maturity, measure)
        self.nominal, self.real = opening.discount[0, 0], opening.real_discount[0, 0]

    def draw(self, block: Block) -> tuple[Paths, Ints]:
        """With the labels of the independent replicates."""
        scenarios = generate(self.market, self.grid, block, self.measure)
        return self.paths(scenarios, block), scenarios.groups

    def draw_all(self, simulation: Simulation) -> tuple[Paths, Ints]:
        drawn = map_blocks(self.draw, blocks(simulation), "Drawing scenarios")
        paths, groups = zip(*drawn, strict=True)
        return joined(paths), np.concatenate(groups)

    def simulate(self, work: Work, simulation: Simulation, label: str) -> list[np.ndarray]:
        """The arrays that `work` finds, over all blocks; then the labels of the replicates."""
        parts = map_blocks(partial(self._simulate_block, work), blocks(simulation), label)
        return [np.concatenate(arrays, axis=-1) for arrays in zip(*parts, strict=True)]

    def _simulate_block(self, work: Work, block: Block) -> list[np.ndarray]:
        paths, groups = self.draw(block)
        return [*(array[..., : block.size] for array in work(paths, block)), groups]

    def paths(self, scenarios: ScenarioSet, block: Block | None = None) -> Paths:
        """Without the `block` that they were drawn for, classes earn their mean."""
        nominal, real, units, axis = self.nominal, self.real, self.units, self.axis
        dates, maturities = scenarios.discount.shape[1:]
        forward = nominal[: dates - 1] / nominal[1:dates]

        def forward_prices(discount: Floats) -> Floats:
            return sliding_window_view(discount, maturities)[:dates] / discount[:dates, None]

        def returns(index: Floats) -> Floats:
            return index[:, 1:] / index[:, :-1] / forward

        mix, credit = units.as_class().follows, scenarios.credit[..., RATINGS.index(units.rating)]
        growth = class_returns(axis.classes, axis.line_keys, self.market, scenarios, block).total
        ladders = axis.rows[: len(axis.ladders)]
        # Risk-neutral bonds lose their whole spread to defaults, so it is held still.
        moving = [row.is_credit and scenarios.measure == "real_world" for row in ladders]
        spreads = scenarios.spread[..., [RATINGS.index(row.rating) for row in ladders]] * moving
        return Paths(
            packed(
                PRICE,
                nominal=scenarios.discount / forward_prices(nominal),
                real=scenarios.real_discount / forward_prices(real),
            ),
            packed(
                MOVE,
                deflator=1 / returns(scenarios.cash),
                inflation=returns(scenarios.cpi) * real[: dates - 1] / real[1:dates],
                units=mix.equity * returns(scenarios.equity)
                + mix.property * returns(scenarios.property)
                + mix.credit * returns(credit),
            ),
            packed(AMOUNT, amount=growth / forward[:, None]),
            packed(AMOUNT, amount=np.exp(-np.diff(spreads, axis=1))),
        )


def joined(parts: Iterable[Paths]) -> Paths:
    return Paths(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))


def forward_path(years: int, maturity: int) -> Paths:
    """The certainty equivalent: every asset earns the forward rates."""
    return Paths(
        np.ones((1, years + 1, maturity + 1), PRICE),
        np.ones((1, years), MOVE),
        np.ones((1, years, MAX_CLASSES), AMOUNT),
        np.ones((1, years, 3 * MAX_CLASSES), AMOUNT),  # A class has up to three ladders.
    )
