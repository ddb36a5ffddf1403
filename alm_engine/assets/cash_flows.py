"""What bonds pay, and when. Every projection lays these flows on its own grid."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Bools, Floats
from alm_engine.assets.bond import Bond

# Years left to a bond of no maturity, which still pays its last coupon.
DUE_TODAY = 1e-12


class CashFlows(NamedTuple):
    """Flow 0 falls at maturity, and flow k that many years before it."""

    years: Floats  # (bond, flow) from today; 0 for a flow that is already past
    coupons: Floats  # (..., bond, flow) for one euro of principal
    principal: Floats  # (flow,)

    @property
    def amounts(self) -> Floats:
        return self.coupons + self.principal


def terms_of(bonds: Sequence[Bond]) -> Floats:
    """(3, bond) nominal, coupon and maturity."""
    return np.reshape([(bond.nominal, bond.coupon, bond.maturity) for bond in bonds], (-1, 3)).T


def cash_flows(maturity: Floats, coupon: Floats, paying: Bools | bool = True) -> CashFlows:
    """Of bullet bonds with yearly coupons; `maturity` is (bond,) and `coupon` (..., bond).

    A floater's `coupon` is its margin. Where few bonds are `paying` any, the arrays are shorter.
    """
    earlier = np.arange(np.ceil(np.max(maturity * paying, initial=1.0)))
    years = np.maximum(maturity[:, None] - earlier, 0.0)
    return CashFlows(years, coupon[..., None] * (years > 0), (earlier == 0) * 1.0)
