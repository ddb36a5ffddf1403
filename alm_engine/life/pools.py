"""The kernel's class axis, which holds only the asset classes in use.

A pool is what one class holds in one form. Most classes have a single pool.
"""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats, Ints
from alm_engine.assets.bond import Bond
from alm_engine.assets.classes import AssetClasses
from alm_engine.assets.opening import class_of
from alm_engine.life.assets import Assets

# In the order of the axis. The first three are ladders of bonds, and are named as `Bond.kind`.
_FORMS = ("fixed", "indexed", "floating", "lines", "cash")
_FORM_BOUGHT = {
    "government": "fixed",
    "credit": "fixed",
    "linkers": "indexed",
    "floating": "floating",
    "cash": "cash",
}


class Pool(NamedTuple):
    key: str
    form: str


def pool_of(bond: Bond, targeted: Collection[str]) -> Pool:
    """Corporate bonds that name no class are pooled, unless the fund targets their rating's."""
    if bond.asset_class or (bond.kind == "fixed" and class_of(bond) in targeted):
        return Pool(class_of(bond), bond.kind)
    by_issuer = "bonds" if bond.government else "corporate"
    return Pool({"indexed": "linkers", "floating": "floaters"}.get(bond.kind, by_issuer), bond.kind)


def pooled_classes(assets: Assets, targeted: Collection[str] = ()) -> set[str]:
    """The classes whose bonds count in another, for want of a target of their own."""
    bonds = [bond for bond in assets.bonds if bond.kind == "fixed"]
    return {class_of(bond) for bond in bonds if pool_of(bond, targeted).key != class_of(bond)}


def shares_within(groups: Ints, values: Floats) -> Floats:
    """Each value's share of its group; a group that is worth nothing is shared evenly."""
    weights = np.where(np.bincount(groups, values)[groups] > 0, values, 1.0)
    return weights / np.bincount(groups, weights)[groups]


class ClassAxis:
    """Government bonds come first, then the other ladders, the pools of lines, and cash."""

    def __init__(self, classes: AssetClasses, assets: Assets, targeted: Collection[str]) -> None:
        pools = {Pool("bonds", "fixed"), Pool("cash", "cash")}
        pools |= {pool_of(bond, targeted) for bond in assets.bonds if bond.nominal > 0}
        pools |= {Pool(line.kind, "lines") for line in assets.holdings}
        for key in set(targeted) - {pool.key for pool in pools}:
            pools.add(Pool(key, _FORM_BOUGHT.get(classes[key].model, "lines")))
        self.classes = classes
        self.pools = sorted(pools, key=lambda x: (_FORMS.index(x.form), classes.position(x.key)))
        self.ladders = [pool for pool in self.pools if pool.form in _FORMS[:3]]
        self.line_keys = [pool.key for pool in self.pools if pool.form == "lines"]
        self.rows = [classes[pool.key] for pool in self.pools]
        # (pool,) in the study's table
        self.positions = np.array([classes.position(pool.key) for pool in self.pools])

    def by_class(self, amounts: Floats) -> Floats:
        """(class,) on the study's table, from (pool,)."""
        return np.bincount(self.positions, amounts, len(self.classes)).astype(float)

    def targets(self, weights: Floats, held: Floats) -> Floats:
        """(..., pool) shares of the assets that are traded, from `weights` (..., class).

        The pools of one class share its weight as they share the `held` values (pool,).
        """
        shares = shares_within(self.positions, np.maximum(held, 0.0))
        targets = weights[..., self.positions] * shares * [row.traded for row in self.rows]
        targets[..., -1] += ~targets.any(axis=-1)  # With nothing to buy, all stays in cash.
        return targets / targets.sum(axis=-1, keepdims=True)
