"""The scenario generator: against pyesg, on the frontier's grid, and streaming at full size."""

import json
import subprocess
import sys
from functools import partial

import numpy as np
import pyesg

from alm_engine.arrays import Floats
from alm_engine.compute.execution import map_blocks
from alm_engine.compute.streams import Block, Simulation, blocks
from alm_engine.market.curve import Curve
from alm_engine.market.draws import Draws
from alm_engine.market.gaussian import accumulated
from alm_engine.market.generator import generate
from alm_engine.market.scenarios import Grid
from alm_engine.market.section import FACTORS, Market
from benchmarks.harness import Row, timed

PATHS, STEPS = 10_000, 30
MARKET = Market()
# In a process of its own, so that the peak memory is this job's alone.
_STREAMING = """
import json, re, time
from pathlib import Path
from alm_engine.compute.cache import no_cache
from alm_engine.compute.streams import Simulation
from alm_engine.market.section import Market
from alm_engine.market.validation.verdicts import validate
start = time.perf_counter()
with no_cache():
    result = validate(Market(), Simulation(scenarios=100_000), "risk_neutral")
peak = int(re.search(r"VmHWM:\\s*(\\d+)", Path("/proc/self/status").read_text())[1]) / 1024
print(json.dumps([time.perf_counter() - start, peak, len(result.failed)]))
"""


def _brownian_block(block: Block) -> Floats:
    """(date, factor, path), from the draws and the running sum that `generate` uses."""
    shocks = Draws(block, STEPS, "random", MARKET.dependence)
    return accumulated(shocks.correlated().swapaxes(0, 1))


def _ours() -> list[Floats]:
    """In one thread, like pyesg, and in the blocks of 128 that every projection takes."""
    return [_brownian_block(block) for block in blocks(Simulation(scenarios=PATHS))]


def _theirs() -> Floats:
    count = len(FACTORS)
    correlations = np.array(MARKET.dependence.correlations)
    process = pyesg.JointWienerProcess([0.0] * count, [1.0] * count, correlations)
    return process.scenarios(np.zeros(count), 1.0, PATHS, STEPS, random_state=1)


def _require_law(final: Floats) -> None:
    """`final` is (factor, path); the band is five standard errors of a variance."""
    gap = np.abs(np.cov(final) / STEPS - MARKET.dependence.correlations).max()
    assert gap < 5 * np.sqrt(2 / PATHS), gap


def _final_cash(market: Market, grid: Grid, block: Block) -> Floats:
    return generate(market, grid, block).cash[:, -1]


def _whole_sets(market: Market, grid: Grid, scenarios: int) -> list[Floats]:
    work = blocks(Simulation(scenarios=scenarios))
    return list(map_blocks(partial(_final_cash, market, grid), work, "Scenarios"))


def run() -> list[Row]:
    theirs, their_seconds = timed(_theirs, repeats=5)
    ours, seconds = timed(_ours, repeats=5)
    _require_law(theirs[:, -1].T)
    _require_law(np.hstack([part[-1] for part in ours]))
    task = "Eight correlated factors, 10,000 × 30 steps"
    note = "Brownian paths on both sides, ours in one thread; curves and indices are the next row"
    rows = [Row(task, seconds, "pyesg", their_seconds, note)]

    _, seconds = timed(partial(_whole_sets, MARKET, Grid(STEPS, 1, 10), PATHS))
    note = "nominal and real curves to 10 years, CPI, equity, property, six ratings"
    rows.append(Row("Whole scenario sets, 10,000 × 30 steps", seconds, note=note))
    fresh = iter(Market(curve=Curve.flat(rate)) for rate in (0.02, 0.025, 0.03))
    _, seconds = timed(lambda: _whole_sets(next(fresh), Grid(15, 2, 40), 1000))
    rows.append(Row("New curve: lattice and 1,000 × 30 steps × 80 maturities", seconds))

    done = subprocess.run([sys.executable, "-c", _STREAMING], capture_output=True, check=True)
    seconds, peak, failed = json.loads(done.stdout)
    assert peak < 1024 and not failed, (peak, failed)
    note = f"peak memory {peak:.0f} MB"
    return [*rows, Row("Generate and validate 100,000 scenarios of 30 years", seconds, note=note)]


if __name__ == "__main__":
    for row in run():
        print(row)
