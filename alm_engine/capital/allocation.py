"""Four ways to share a capital requirement among the players of a cost game."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import comb

from alm_engine.arrays import Floats
from alm_engine.compute.execution import report

# Takes each player's presence (player, coalition), 1 for in and 0 for out, and gives the capital
# of each coalition. Euler's method also asks for presences near 1. No player means no capital.
Cost = Callable[[Floats], Floats]

MAX_EXACT_PLAYERS = 20
SAMPLED_PAIRS = 1000
_CHUNK = 8192
_NUDGE = 1e-5
_SHOWN = 5


class Objection(NamedTuple):
    """A coalition that is charged more than it would need on its own."""

    members: tuple[str, ...]
    charged: float
    alone: float


@dataclass(frozen=True)
class CapitalSplit:
    players: tuple[str, ...]
    total: float
    alone: Floats  # (player,)
    amounts: dict[str, Floats]  # by method; each adds up to the total
    exact: bool
    error: Floats  # standard error of the Shapley values; zero when exact
    coalitions: int  # how many were valued, and checked for objections
    objections: dict[str, tuple[Objection, ...]]  # by method, the worst few

    @property
    def shares(self) -> Floats:
        """The Shapley values as fractions of the total."""
        return self.amounts["shapley"] / (self.total or 1.0)


def allocate(players: tuple[str, ...], cost: Cost, seed: int = 0) -> CapitalSplit:
    """Shapley values are exact up to `MAX_EXACT_PLAYERS`, and sampled with `seed` above."""
    count = len(players)
    one = np.eye(count)
    probes = np.hstack([one, 1 - one, 1 + _NUDGE * one, 1 - _NUDGE * one, np.ones((count, 1))])
    probed = cost(probes)
    total = float(probed[-1])
    alone, without, more, less = probed[:-1].reshape(4, count)
    proportional = _scaled(alone, total, np.full(count, total / count))
    exact = count <= MAX_EXACT_PLAYERS
    if exact:
        values = coalition_values(count, cost)
        shapley, error = exact_shapley(values), np.zeros(count)
    else:
        shapley, error, seen, values = sampled_shapley(count, cost, np.random.default_rng(seed))
        seen = np.hstack([probes[:, : 2 * count] > 0, seen])
        values = np.concatenate([alone, without, values])
        _, first = np.unique(np.packbits(seen, axis=0), axis=1, return_index=True)
        seen, values = seen[:, first], values[first]
    amounts = {
        "shapley": shapley,
        "euler": _scaled((more - less) / (2 * _NUDGE), total, proportional),
        "marginal": _scaled(total - without, total, proportional),
        "proportional": proportional,
    }
    # A player who costs nothing would repeat each objection, once in and once out.
    idle = 1.0 * ((alone == 0) & (np.abs(shapley) <= 1e-12 * abs(total)))
    relevant = _subset_sums(idle) == 0 if exact else True
    objections = {}
    for method, shares in amounts.items():
        charged = _subset_sums(shares) if exact else shares @ seen
        # Rounding, the numerical derivative and sampling noise must not raise an objection.
        noise = 0.0 if exact or method != "shapley" else 3 * (error @ seen)
        excess = charged - values - noise - 1e-7 * abs(total)
        over = np.flatnonzero((excess > 0) & relevant)
        found = []
        for index in over[np.argsort(-excess[over])[:_SHOWN]]:
            inside = (index >> np.arange(count)) & 1 if exact else seen[:, index]
            members = tuple(players[i] for i in np.flatnonzero(inside))
            found.append(Objection(members, float(charged[index]), float(values[index])))
        objections[method] = tuple(found)
    checked = values.size - exact
    return CapitalSplit(players, total, alone, amounts, exact, error, checked, objections)


def coalition_values(count: int, cost: Cost) -> Floats:
    """The cost of all 2^count coalitions; player i is in those whose index has bit i set."""
    size = min(_CHUNK, 2**count)
    bits = np.arange(count)[:, None]
    within = ((np.arange(size) >> bits) & 1).astype(float)
    values = np.empty(2**count)
    for start in range(0, values.size, size):
        report("Valuing coalitions", start / values.size)
        values[start : start + size] = cost(within + ((start >> bits) & 1))
    return values


def exact_shapley(values: Floats) -> Floats:
    """From `coalition_values`: each player's added cost, averaged over all orders of arrival."""
    count = values.size.bit_length() - 1
    # The chance that a player finds one given coalition of 0, 1... others on arriving.
    chance = np.append(1 / (count * comb(count - 1, np.arange(count))), 0.0)
    weights = chance[np.bitwise_count(np.arange(values.size))]
    shapley = np.empty(count)
    for player in range(count):
        pairs = values.reshape(-1, 2, 2**player)
        before = weights.reshape(pairs.shape)[:, 0]
        shapley[player] = np.einsum("ij,ij->", before, pairs[:, 1] - pairs[:, 0])
    return shapley


def sampled_shapley(
    count: int, cost: Cost, generator: np.random.Generator, pairs: int = SAMPLED_PAIRS
) -> tuple[Floats, Floats, np.ndarray, Floats]:
    """Estimates and standard errors from random orders, each paired with its reverse.

    Also gives the coalitions met (player, coalition) and their costs.
    """
    ranks = generator.permuted(np.tile(np.arange(count), (pairs, 1)), axis=1)
    ranks = np.vstack([ranks, count - 1 - ranks])
    seen = (ranks.T[:, :, None] <= np.arange(count)).reshape(count, -1)
    values = np.empty(seen.shape[1])
    for start in range(0, values.size, _CHUNK):
        report("Sampling coalitions", start / values.size)
        values[start : start + _CHUNK] = cost(seen[:, start : start + _CHUNK].astype(float))
    added = np.diff(values.reshape(-1, count), prepend=0.0)
    paired = np.take_along_axis(added, ranks, axis=1).reshape(2, pairs, count).mean(axis=0)
    return paired.mean(axis=0), paired.std(axis=0, ddof=1) / np.sqrt(pairs), seen, values


def _subset_sums(shares: Floats) -> Floats:
    sums = np.zeros(1)
    for share in shares:
        sums = np.concatenate([sums, sums + share])
    return sums


def _scaled(key: Floats, total: float, fallback: Floats) -> Floats:
    """The total in the proportions of `key`, unless the key adds up to nothing."""
    return key * (total / key.sum()) if abs(key.sum()) > 1e-9 * abs(total) else fallback
