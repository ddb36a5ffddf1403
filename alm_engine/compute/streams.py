"""Blocks of scenarios and their random streams."""

import hashlib
from typing import NamedTuple

import numpy as np

from alm_engine.section import Section, param

# Part of the results: another size gives other draws. A power of two suits Sobol points.
BLOCK_SIZE = 128
MAX_SCENARIOS = 100_000


class Simulation(Section):
    scenarios: int = param(1000, "Scenarios", "count", 1, MAX_SCENARIOS)
    """Number of simulated paths."""
    seed: int = param(2026, "Seed", "count", 0, 2**32 - 1)
    """Fixes every random draw."""


class Block(NamedTuple):
    """Scenarios `start` to `start + size` of a simulation.

    Models draw `BLOCK_SIZE` paths and keep the first `size`, so that a longer run starts with
    the paths of a shorter one.
    """

    seed: int
    number: int
    size: int

    @property
    def start(self) -> int:
        return self.number * BLOCK_SIZE

    def stream(self, factor: str) -> np.random.Generator:
        """The draws of one risk factor in this block, independent of all others."""
        name = int.from_bytes(hashlib.sha256(factor.encode()).digest()[:8], "little")
        return np.random.default_rng(
            np.random.SeedSequence(self.seed, spawn_key=(name, self.number))
        )


def blocks(simulation: Simulation) -> list[Block]:
    return [
        Block(simulation.seed, number, min(BLOCK_SIZE, simulation.scenarios - start))
        for number, start in enumerate(range(0, simulation.scenarios, BLOCK_SIZE))
    ]
