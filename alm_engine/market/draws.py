"""The standard normal draws behind a block of scenarios. Arrays are (step, scenario)."""

from functools import lru_cache

import numpy as np

from alm_engine.arrays import Floats, Ints
from alm_engine.compute.streams import BLOCK_SIZE, Block
from alm_engine.market.correlation import lower_root
from alm_engine.market.scenarios import Measure
from alm_engine.market.section import FACTORS, Dependence, Market

SOBOL_POINTS = 64
GROUP_SIZES = {"random": 1, "antithetic": 2, "sobol": SOBOL_POINTS}
_root = lru_cache(maxsize=16)(lower_root)


def groups(block: Block, group_size: int) -> Ints:
    return np.arange(block.start, block.start + block.size) // group_size


class Draws:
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
        self._mixed: dict[str, Floats] = {}
        self._joined: dict[str, Floats] = {}

    def independent(self, name: str) -> Floats:
        if name not in self._drawn:
            self._drawn[name] = self._draw(name)
        return self._drawn[name][:, : self.shape[1]]

    def correlated(self, series: str = "shock") -> Floats:
        """(factor, step, scenario) Gaussian draws, shared between callers: do not write to them."""
        if series not in self._mixed:
            draws = [self.independent(f"{factor} {series}") for factor in FACTORS]
            # Not a matrix product, for which BLAS would start threads of its own.
            self._mixed[series] = np.einsum("fg,gds->fds", self._root, draws)
        return self._mixed[series]

    def step(self, factor: str) -> Floats:
        """The factor's Brownian increment over each step, divided by √step."""
        if self._dependence.copula == "gaussian":
            return self.correlated()[FACTORS.index(factor)]
        if not self._joined:
            from alm_engine.market.copulas import joined  # SciPy is slow to import.

            self._joined = joined(self.correlated(), self.independent, self._dependence)
        return self._joined[factor]

    def bridge(self, factor: str) -> Floats:
        """How late within each step that increment came; independent of the increment itself."""
        return self.correlated("bridge")[FACTORS.index(factor)]

    def _draw(self, name: str) -> Floats:
        """(step, width)."""
        stream, steps = self._block.stream(f"market {name}"), self.shape[0]
        if self._sampling == "antithetic":
            halves = stream.standard_normal((steps, self._width // 2))
            return np.stack([halves, -halves], axis=-1).reshape(steps, -1)
        if self._sampling == "sobol" and name.endswith(" shock"):
            from alm_engine.market.sobol import scrambled_normals  # SciPy is slow to import.

            factor = FACTORS.index(name.removesuffix(" shock"))
            dimensions = factor + len(FACTORS) * np.arange(steps)
            return scrambled_normals(stream, dimensions, SOBOL_POINTS, self._width // SOBOL_POINTS)
        if self._sampling == "sobol" and name.startswith("class "):
            from scipy.special import ndtri  # SciPy is slow to import.

            # What is a class's own has no Sobol dimension, so each group is a Latin hypercube.
            shape = (steps, 2, self._width // SOBOL_POINTS, SOBOL_POINTS)
            order, within = stream.random(shape).swapaxes(0, 1)
            levels = np.clip((order.argsort() + within) / SOBOL_POINTS, 1e-16, 1 - 1e-16)
            return ndtri(levels).reshape(steps, -1)
        return stream.standard_normal((steps, self._width))


class NoDraws(Draws):
    """One path on which nothing random happens. Every factor's increment is `drift`."""

    central = True

    def __init__(self, steps: int, drift: float = 0.0) -> None:
        super().__init__(Block(0, 0, 1), steps, "random", Dependence())
        self._drift = drift

    def step(self, factor: str) -> Floats:
        return np.full(self.shape, self._drift)

    def _draw(self, name: str) -> Floats:
        return np.zeros(self.shape)


def block_draws(market: Market, block: Block, steps: int, measure: Measure) -> Draws:
    """Those of the block's paths. An imported set owes nothing to the study's sampling."""
    sampling = "random" if market.imported.drives(measure) else market.sampling
    return Draws(block, steps, sampling, market.dependence.under(measure))
