"""Root finding for prices, on the path of every first answer.

Importing SciPy's optimisers for it would add over 10% to a whole `alm frontier` or `alm plan`.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from alm_engine.arrays import Floats


def falling_root(
    excess: Callable[[Floats], tuple[Any, Any]], start: Any, low: Any, high: Any
) -> Floats:
    """Where falling functions cross zero, or the nearer bound. `excess` gives values and slopes.

    This is Newton's method, which bisects wherever a step would leave the bracket.
    """
    root = np.asarray(start, float)
    for _ in range(100):
        value, slope = excess(root)
        low, high = np.where(value > 0, root, low), np.where(value < 0, root, high)
        guess = root - value / np.minimum(slope, -1e-200)
        previous, root = root, np.where((low <= guess) & (guess <= high), guess, (low + high) / 2)
        if np.all(np.abs(root - previous) < 1e-13):
            break
    return root
