"""The standard normal draws behind a block of scenarios. Arrays are (step, scenario)."""

from functools import lru_cache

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
        # A study of one date or one quantile may take all its paths as a single wide block.
        self._width = -(-block.size // BLOCK_SIZE) * BLOCK_SIZE
        self._root = _root(dependence.correlations)
        self._drawn: dict[str, Floats] = {}
        self._joined: dict[str, Floats] = {}

    def independent(self, name: str) -> Floats:
        if name not in self._drawn:
            self._drawn[name] = self._draw(name, np.empty((self.shape[0], self._width)))
        return self._drawn[name][:, : self.shape[1]]

    def correlated(self, factor: str, series: str = "shock") -> Floats:
        weights = self._root[FACTORS.index(factor)]
        total = np.zeros(self.shape)
        for other in np.flatnonzero(weights):
            total += weights[other] * self.independent(f"{FACTORS[other]} {series}")
        return total

    def all_correlated(self) -> Floats:
        """(factor, step, scenario): `correlated` for every factor at once."""
        draws = np.empty((len(FACTORS), self.shape[0], self._width))
        for factor, row in zip(FACTORS, draws, strict=True):
            self._drawn[f"{factor} shock"] = self._draw(f"{factor} shock", row)
        # Step by step, the products are too small for BLAS to start threads of its own.
        mixed = self._root @ draws.swapaxes(0, 1)
        return mixed.swapaxes(0, 1)[..., : self.shape[1]]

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

    def _draw(self, name: str, out: Floats) -> Floats:
        stream, (steps, width) = self._block.stream(f"market {name}"), out.shape
        if self._sampling == "antithetic":
            out[:, ::2] = stream.standard_normal((steps, width // 2))
            out[:, 1::2] = -out[:, ::2]
        elif self._sampling == "sobol" and name.endswith(" shock"):
            from alm_engine.market.sobol import scrambled_normals

            factor = FACTORS.index(name.removesuffix(" shock"))
            dimensions = factor + len(FACTORS) * np.arange(steps)
            out[:] = scrambled_normals(stream, dimensions, SOBOL_POINTS, width // SOBOL_POINTS)
        else:
            stream.standard_normal(out=out)
        return out


class NoShocks(Shocks):
    """One path on which nothing random happens."""

    central = True

    def __init__(self, steps: int) -> None:
        super().__init__(Block(0, 0, 1), steps, "random", Dependence())

    def _draw(self, name: str, out: Floats) -> Floats:
        return np.zeros_like(out)


@lru_cache(maxsize=16)
def _root(correlations: tuple[tuple[float, ...], ...]) -> Floats:
    return lower_root(correlations)
