"""Market scenarios as the kernel reads them, and the curves on which they are laid."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from alm_engine.arrays import Floats, Ints
from alm_engine.assets.holding import DIVERSIFIED_EQUITY, PRIVATE_EQUITY_LEVERAGE
from alm_engine.compute.lanes import WIDTH
from alm_engine.compute.streams import Block
from alm_engine.life.assets import UnitFund
from alm_engine.life.projection.layout import AMOUNT, BOND_COUNT, CASH, MOVE, PRICE, Paths
from alm_engine.life.projection.records import Records
from alm_engine.market.generator import generate
from alm_engine.market.scenarios import RATINGS, Grid, Measure, ScenarioSet
from alm_engine.market.section import Market

# Classes that the generator lacks are made of those it has.
CORPORATE_RATING, PRIVATE_DEBT_RATING = "A", "BB"


def by_lane(values: np.ndarray) -> np.ndarray:
    """(path, ...) as (group, ..., lane); the last path fills any spare lanes."""
    if spare := -len(values) % WIDTH:
        values = np.concatenate([values, np.repeat(values[-1:], spare, axis=0)])
    return np.moveaxis(values.reshape(-1, WIDTH, *values.shape[1:]), 1, -1)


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


def opening_market(market: Market, maturity: int) -> tuple[Floats, float]:
    """The break-even price index (maturity,), and the spread of corporate bonds."""
    prices = market.rates.model != "nelson_siegel" or market.imported.drives("risk_neutral")
    opening = _model_opening(market, maturity, "risk_neutral" if prices else "real_world")
    spread = float(opening.spread[0, 0, RATINGS.index(CORPORATE_RATING)])
    return opening.real_discount[0, 0] / opening.discount[0, 0], spread


def as_paths(scenarios: ScenarioSet, nominal: Floats, real: Floats, units: UnitFund) -> Paths:
    """`nominal` and `real` are the set's opening discount factors, out to its last flow."""
    dates, maturities = scenarios.discount.shape[1:]
    forward = nominal[: dates - 1] / nominal[1:dates]

    def forward_prices(discount: Floats) -> Floats:
        return sliding_window_view(discount, maturities)[:dates] / discount[:dates, None]

    def returns(index: Floats) -> Floats:
        return index[:, 1:] / index[:, :-1] / forward

    def credit(rating: str) -> Floats:
        return returns(scenarios.credit[..., RATINGS.index(rating)])

    equity, real_estate, cash = map(returns, (scenarios.equity, scenarios.property, scenarios.cash))
    growth = [
        equity,
        DIVERSIFIED_EQUITY * equity + (1 - DIVERSIFIED_EQUITY) * credit(CORPORATE_RATING),
        real_estate,
        np.maximum(cash + PRIVATE_EQUITY_LEVERAGE * (equity - cash), 0.0),
        credit(PRIVATE_DEBT_RATING),
    ]
    bonds = max(1 - units.equity - units.property, 0.0) * credit(units.rating)
    # Risk-neutral bonds lose their whole spread to defaults, so it is held still.
    moving = scenarios.measure == "real_world"
    spread = scenarios.spread[..., RATINGS.index(CORPORATE_RATING)] * moving
    return Paths(
        packed(
            PRICE,
            nominal=scenarios.discount / forward_prices(nominal),
            real=scenarios.real_discount / forward_prices(real),
        ),
        packed(
            MOVE,
            deflator=1 / cash,
            inflation=returns(scenarios.cpi) * real[: dates - 1] / real[1:dates],
            spread_factor=np.exp(-np.diff(spread)),
            units=units.equity * equity + units.property * real_estate + bonds,
        ),
        packed(AMOUNT, amount=np.stack(growth, axis=-1)),
    )


class Generator:
    """Draws blocks of paths on one grid."""

    def __init__(
        self, market: Market, units: UnitFund, years: int, maturity: int, measure: Measure
    ) -> None:
        self.market, self.units, self.measure = market, units, measure
        self.grid = Grid(years, 1, maturity)
        opening = _model_opening(market, years + maturity, measure)
        self.nominal, self.real = opening.discount[0, 0], opening.real_discount[0, 0]

    def scenarios(self, block: Block) -> ScenarioSet:
        return generate(self.market, self.grid, block, self.measure)

    def paths(self, scenarios: ScenarioSet) -> Paths:
        return as_paths(scenarios, self.nominal, self.real, self.units)

    def draw(self, block: Block) -> tuple[Paths, Ints]:
        """With the labels of the independent replicates."""
        scenarios = self.scenarios(block)
        return self.paths(scenarios), scenarios.groups


def joined(parts: list[Paths]) -> Paths:
    return Paths(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))


def forward_path(years: int, maturity: int) -> Paths:
    """The certainty equivalent: every asset earns the forward rates."""
    return Paths(
        np.ones((1, years + 1, maturity + 1), PRICE),
        np.ones((1, years), MOVE),
        np.ones((1, years, CASH - BOND_COUNT), AMOUNT),
    )
