"""French statutory rules shared by the projections.

Each works on floats and NumPy arrays from Python, and on floats and lanes inside a kernel.
"""

from typing import Any

import numpy as np
from numba.extending import register_jitable

from alm_engine.errors import Unbalanced

_ROUNDING = 1e-7


def require_balanced(gap: float) -> None:
    """`gap` is the largest difference between the two sides of the books, as a share of assets."""
    if gap > _ROUNDING:
        raise Unbalanced(
            f"The books are out of balance by {gap * 100:.2g}% of assets, so there is no result. "
            "This is a fault in the model: please report it with the study."
        )


@register_jitable
def liquidity_provision(previous: Any, unrealised_gain: Any) -> Any:
    """The PRE (R343-5): a third of the net loss on assets other than bonds is added each year."""
    loss = np.maximum(-unrealised_gain, 0.0)
    return np.minimum(loss, previous + loss * (1 / 3))


@register_jitable
def reserve_movement(reserve: Any, bond_gains: Any, tax_rate: Any) -> Any:
    """The move of the capitalisation reserve (R343-14): net of tax, and never below empty."""
    return np.maximum(bond_gains * (1 - tax_rate), -reserve)


@register_jitable
def corporate_tax(result: Any, credit: Any, tax_rate: Any) -> tuple[Any, Any]:
    """The tax paid and the credit carried forward. A loss adds its tax to the credit."""
    due = tax_rate * result - credit
    return np.maximum(due, 0.0), np.maximum(-due, 0.0)
