"""Whether the difference between two simulated figures is more than Monte Carlo noise."""

from collections.abc import Callable

import numpy as np
from scipy.special import stdtrit

from alm_engine.arrays import Floats, Ints
from alm_engine.compute.estimates import mean

CONFIDENCE = 0.95
_BATCHES = 20


def paired_margin(
    samples: Floats,
    others: Floats,
    groups: Ints | None = None,
    statistic: Callable[[Floats], float] | None = None,
) -> float:
    """Half the confidence interval of `statistic(samples) − statistic(others)`.

    Both are (scenario,), drawn with the same random numbers, so what they share cancels out.
    The statistic is the mean unless given; any other gets a jackknife that leaves out one batch
    of whole replicates at a time. A single replicate tells nothing: its margin is infinite.
    """
    labels = np.arange(len(samples)) if groups is None else groups
    replicate = np.unique(labels, return_inverse=True)[1]
    count = int(replicate.max()) + 1
    if count < 2:
        return np.inf
    if statistic is None:
        error = float(mean(samples - others, groups).error)
    else:
        count = min(count, _BATCHES)
        kept = (replicate % count != batch for batch in range(count))
        differences = [statistic(samples[rows]) - statistic(others[rows]) for rows in kept]
        error = float(np.sqrt((count - 1) * np.var(differences)))
    return error * float(stdtrit(count - 1, (1 + CONFIDENCE) / 2))
