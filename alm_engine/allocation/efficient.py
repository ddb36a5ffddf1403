"""The allocations that no other beats."""

import numpy as np

from alm_engine.arrays import Bools, Floats, Ints


def efficient_mask(risk: Floats, reward: Floats) -> Bools:
    """True where no other point has no more risk and no less reward, and is better in one.

    Equal points share their verdict. A point with a NaN or an infinity is never efficient and
    beats none.
    """
    risk, reward = np.asarray(risk, dtype=float), np.asarray(reward, dtype=float)
    usable = np.flatnonzero(np.isfinite(risk) & np.isfinite(reward))
    order = usable[np.lexsort((-reward[usable], risk[usable]))]
    risks, rewards = risk[order], reward[order]
    best_so_far = np.concatenate([[-np.inf], np.maximum.accumulate(rewards)])
    leader = np.searchsorted(risks, risks)  # the first point at each one's risk
    mask = np.zeros(len(risk), dtype=bool)
    mask[order] = (rewards == rewards[leader]) & (rewards > best_so_far[leader])
    return mask


def corners(risk: Floats, reward: Floats) -> Ints:
    """Positions, by rising risk, of the efficient points that no blend of two others beats."""
    efficient = np.flatnonzero(efficient_mask(risk, reward))
    hull: list[int] = []
    for point in efficient[np.unique(risk[efficient], return_index=True)[1]].tolist():
        while len(hull) > 1:
            run, further = risk[[hull[-1], point]] - risk[hull[-2]]
            rise, higher = reward[[hull[-1], point]] - reward[hull[-2]]
            if rise * further > higher * run:
                break
            hull.pop()
        hull.append(point)
    return np.array(hull, np.int64)
