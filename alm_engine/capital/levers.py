"""What an optimiser may move: a mix with a fixed total, or independent rates."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from alm_engine.allocation.grid import simplex_grid
from alm_engine.arrays import Floats
from alm_engine.errors import InputError


@dataclass(frozen=True)
class SearchAxis:
    """Fractions between bounds. Those of a mix add up to 1."""

    name: str
    lower: Floats
    upper: Floats
    is_mix: bool
    steps: int
    max_grid: int = 6000

    def nearest(self, point: Floats) -> Floats:
        """The closest setting within the bounds."""

        def moved(shift: float) -> Floats:
            return np.clip(point + shift, self.lower, self.upper)

        if not self.is_mix or abs(moved(0.0).sum() - 1) < 1e-13:
            return moved(0.0)
        if self.lower.sum() >= 1 or self.upper.sum() <= 1:
            return self.lower if self.lower.sum() >= 1 else self.upper
        return moved(brentq(lambda shift: moved(shift).sum() - 1, -2, 2, xtol=1e-15))

    def grid(self) -> Floats:
        """Settings (candidate, entry) to try before refining; coarser where there are too many."""
        from scipy.stats import qmc  # Slow to import, and the first page needs none of it.

        if not self.is_mix:
            size = self.lower.size
            spread = qmc.Halton(size, scramble=False).random(self.steps * size)
            return self.lower + (self.upper - self.lower) * np.vstack([spread, np.ones(size)])
        spare = 1 - self.lower.sum()
        if spare < 1e-9:
            return self.lower[None]
        nothing, room = np.zeros_like(self.lower), np.minimum((self.upper - self.lower) / spare, 1)
        for steps in range(self.steps, 0, -1):
            # This grid may be too large, or have no point within the bounds, where another does.
            with suppress(InputError):
                return self.lower + spare * simplex_grid(1 / steps, nothing, room, self.max_grid)
        return np.empty((0, self.lower.size))
