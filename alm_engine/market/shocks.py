"""The standard normal draws behind a block of scenarios. Arrays are (step, scenario)."""

from functools import cache

import numpy as np

from alm_engine.arrays import Floats, Ints
from alm_engine.compute.streams import BLOCK_SIZE, Block
from alm_engine.market.correlation import lower_root
from alm_engine.market.section import FACTORS, Dependence

SOBOL_POINTS = 64
GROUP_SIZES = {"random": 1, "antithetic": 2, "sobol": SOBOL_POINTS}


def groups(block: Block, group_size: int) -> Ints:
    return np.arange(block.start, block.start + block.size) // group_size


class Shocks:
    """Draws on demand, each named series from its own stream and in date order, so that neither
    the choice of models nor the horizon changes the others."""

    central = False

    def __init__(self, block: Block, steps: int, sampling: str, dependence: Dependence) -> None:
        self.shape = (steps, block.size)
        self._block, self._sampling, self._dependence = block, sampling, dependence
        self._drawn: dict[str, Floats] = {}
        self._root = _root(dependence.correlations)
        self._joined: dict[str, Floats] = {}

    def independent(self, name: str) -> Floats:
        if name not in self._drawn:
            self._drawn[name] = self._draw(name)[:, : self._block.size]
        return self._drawn[name]

    def correlated(self, factor: str, series: str = "shock") -> Floats:
        weights = self._root[FACTORS.index(factor)]
        total = np.zeros(self.shape)
        for other in np.flatnonzero(weights):
            total += weights[other] * self.independent(f"{FACTORS[other]} {series}")
        return total

    def step(self, factor: str) -> Floats:
        """The factor's Brownian increment over each step, divided by √step."""
        if self._dependence.copula == "gaussian":
            return self.correlated(factor)
        if not self._joined:
            from alm_engine.market.copulas import joined  # SciPy is slow to import.

            self._joined = joined(self, self._dependence)
        return self._joined[factor]

    def bridge(self, factor: str) -> Floats:
        """How late within each step that increment came; independent of the increment itself."""
        return self.correlated(factor, "bridge")

    def _draw(self, name: str) -> Floats:
        stream, steps = self._block.stream(f"market {name}"), self.shape[0]
        # A study of one date or one quantile may take all its paths as a single wide block.
        width = -(-self.shape[1] // BLOCK_SIZE) * BLOCK_SIZE
        if self._sampling == "antithetic":
            half = stream.standard_normal((steps, width // 2))
            return np.stack([half, -half], axis=-1).reshape(steps, width)
        if self._sampling == "sobol" and name.endswith(" shock"):
            from alm_engine.market.sobol import scrambled_normals

            factor = FACTORS.index(name.removesuffix(" shock"))
            dimensions = factor + len(FACTORS) * np.arange(steps)
            return scrambled_normals(stream, dimensions, SOBOL_POINTS, width // SOBOL_POINTS)
        return stream.standard_normal((steps, width))


class NoShocks(Shocks):
    """One path on which nothing random happens."""

    central = True

    def __init__(self, steps: int) -> None:
        super().__init__(Block(0, 0, 1), steps, "random", Dependence())

    def _draw(self, name: str) -> Floats:
        return np.zeros(self.shape)


@cache
def _root(correlations: tuple[tuple[float, ...], ...]) -> Floats:
    return lower_root(correlations)
