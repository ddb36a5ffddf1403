"""The allocations that no other beats."""

import numpy as np

from alm_engine.arrays import Bools, Floats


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
    first_at_this_risk = np.searchsorted(risks, risks)
    mask = np.zeros(len(risk), dtype=bool)
    mask[order] = (rewards == rewards[first_at_this_risk]) & (
        rewards > best_so_far[first_at_this_risk]
    )
    return mask
