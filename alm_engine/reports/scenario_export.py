"""A study's scenarios, or a reduced set of them, written to a file."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import BinaryIO, NamedTuple

from alm_engine.compute.execution import map_blocks
from alm_engine.compute.streams import blocks
from alm_engine.errors import InputError
from alm_engine.market.columns import CREDIT_INDICES, INDICES, SPREADS
from alm_engine.market.generator import generate
from alm_engine.market.reduction import reduced
from alm_engine.market.scenarios import Grid, Measure, ScenarioSet
from alm_engine.readers.scenarios import write_scenarios
from alm_engine.study.document import Study

DEFAULT_MATURITIES = (*range(1, 21), 25, 30, 35, 40, 50)


class Export(NamedTuple):
    measure: Measure
    years: int
    steps_per_year: int = 1
    maturities: Sequence[float] = DEFAULT_MATURITIES  # the one-step maturity is always added
    reduce_to: int | None = None
    as_parquet: bool = False


def exported_values(study: Study, export: Export) -> int:
    """About how many numbers the file will hold."""
    width = len(INDICES + SPREADS + CREDIT_INDICES) + 2 * len(export.maturities)
    rows = (export.reduce_to or study.simulation.scenarios) * export.years * export.steps_per_year
    return rows * width


def export_scenarios(study: Study, export: Export, sink: BinaryIO) -> int:
    """Returns the number of scenarios written."""
    year, market = export.steps_per_year, study.market
    for maturity in export.maturities:
        if not 0 < maturity <= 300 or abs(maturity * year - round(maturity * year)) > 1e-3:
            raise InputError(
                f"A maturity is a whole number of steps ({year} a year) up to 300 years, "
                f"not {maturity:g}."
            )
    steps = sorted({1, *(max(round(maturity * year), 1) for maturity in export.maturities)})
    grid = Grid(export.years, year, -(-steps[-1] // max(year, 1)))
    sets: Iterable[ScenarioSet]
    if export.reduce_to is None:
        task = partial(generate, market, grid, measure=export.measure)
        sets = map_blocks(task, blocks(study.simulation), "Writing scenarios")
    else:
        sets = [reduced(market, grid, study.simulation, export.measure, export.reduce_to)]
    return write_scenarios(sets, steps, sink, export.as_parquet)
