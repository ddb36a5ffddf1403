"""The normal draws of `Block.stream`, compiled: NumPy's seeding, PCG64 and ziggurat.

A block needs a dozen short streams. NumPy sets each one up holding Python's lock, and its ziggurat
branches on the sign. Tests hold the draws equal to NumPy's, to rounding.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from alm_engine.arrays import Floats, Ints
from alm_engine.compute.jit import kernel, step
from alm_engine.compute.streams import Block

_WORD = 2**32 - 1
_MULTIPLIER = 0x2360ED051FC65DA44385DF649FCCF645
_TAIL = 3.6541528853610088  # where the lowest of 256 layers of equal area ends
_SPAN = 2**52


def _ziggurat() -> tuple[Floats, Ints, Floats]:
    """By layer (Marsaglia and Tsang): signed width of a unit, units under the curve, height."""
    lowest = math.exp(-(_TAIL**2) / 2)
    area = _TAIL * lowest + math.sqrt(math.pi / 2) * math.erfc(_TAIL / math.sqrt(2))
    edges = np.zeros(256)
    edges[255] = _TAIL
    for i in range(255, 1, -1):
        edges[i - 1] = math.sqrt(-2 * math.log(area / edges[i] + math.exp(-(edges[i] ** 2) / 2)))
    widths = np.append(area / lowest, edges[1:])
    inside = (np.roll(edges, 1) / widths * _SPAN).astype(np.int64)
    return np.append(widths, -widths) / _SPAN, inside, np.exp(-(edges**2) / 2)


_WIDTHS, _INSIDE, _HEIGHTS = _ziggurat()


def fill_normals(block: Block, names: Sequence[str], out: Floats) -> None:
    """Fill contiguous `out` (name, ...) as `block.stream(name).standard_normal` would."""
    seed, number = _words(block.seed), _words(block.number)
    seed += [0] * (4 - len(seed))
    keys = [[*seed, *_name_words(name), *number] for name in names]
    ends = np.cumsum([len(key) for key in keys], dtype=np.int64)
    words = np.array([word for key in keys for word in key], np.int64)
    _fill(words, ends, out.reshape(len(names), -1))


def _words(value: int) -> list[int]:
    return [int(value) >> shift & _WORD for shift in range(0, int(value).bit_length() or 1, 32)]


@lru_cache(maxsize=256)
def _name_words(name: str) -> list[int]:
    sequence: Any = Block(0, 0, 1).stream(name).bit_generator.seed_seq
    return _words(sequence.spawn_key[0])


@intrinsic
def _advance(_: Any, state: Any, increment: Any) -> Any:
    """state × multiplier + increment, on 128 bits held as (high, low)."""

    def emit(context: Any, builder: Any, signature: Any, pairs: Any) -> Any:
        wide, half = ir.IntType(128), ir.IntType(64)
        joined = []
        for pair in pairs:
            high, low = (builder.zext(builder.extract_value(pair, i), wide) for i in (0, 1))
            joined.append(builder.or_(builder.shl(high, wide(64)), low))
        total = builder.add(builder.mul(joined[0], wide(_MULTIPLIER)), joined[1])
        halves = [builder.trunc(x, half) for x in (builder.lshr(total, wide(64)), total)]
        return context.make_tuple(builder, signature.return_type, halves)

    pair = types.UniTuple(types.uint64, 2)
    return pair(pair, pair), emit


@step
def _bits(state: Any) -> Any:
    folded, turn = state[0] ^ state[1], state[0] >> np.uint64(58)
    return folded >> turn | folded << (np.uint64(64) - turn & np.uint64(63))


@step
def _uniform(state: Any) -> float:
    return np.int64(_bits(state) >> np.uint64(11)) / 2.0**53


@step
def _hashed(value: int, constant: int, multiplier: int) -> tuple[int, int]:
    following = constant * multiplier & _WORD
    value = (value ^ constant) * following & _WORD
    return value ^ value >> 16, following


@step
def _seeded(key: Ints, pool: Ints, seeds: Any) -> Any:
    """The state and increment that `SeedSequence` gives PCG64. The last two arrays are scratch."""
    constant = 0x43B0D7E5
    for i in range(4):
        pool[i], constant = _hashed(key[i], constant, 0x931E8875)
    for source in range(len(key)):
        for i in range(4):
            if i != source:
                given = pool[source] if source < 4 else key[source]
                value, constant = _hashed(given, constant, 0x931E8875)
                value = 0xCA01F9DD * pool[i] - 0x4973F715 * value & _WORD
                pool[i] = value ^ value >> 16
    constant = 0x8B51F9DD
    for i in range(4):
        low, constant = _hashed(pool[2 * i % 4], constant, 0x58F38DED)
        high, constant = _hashed(pool[2 * i % 4 + 1], constant, 0x58F38DED)
        seeds[i] = high << 32 | low
    one = np.uint64(1)
    increment = (seeds[2] << one | seeds[3] >> np.uint64(63), seeds[3] << one | one)
    bottom = increment[1] + seeds[1]
    start = (increment[0] + seeds[0] + np.uint64(bottom < seeds[1]), bottom)
    return _advance(start, increment), increment


@kernel
def _fill(words: Ints, ends: Ints, out: Floats) -> None:
    pool, seeds = np.empty(4, np.int64), np.empty(4, np.uint64)
    for row in range(len(ends)):
        state, increment = _seeded(words[ends[row - 1] if row else 0 : ends[row]], pool, seeds)
        for i in range(out.shape[1]):
            while True:
                state = _advance(state, increment)
                bits = np.int64(_bits(state))
                layer, units = bits & 255, bits >> 9 & _SPAN - 1
                x = units * _WIDTHS[bits & 511]
                if units < _INSIDE[layer]:
                    break
                if layer == 0:
                    beyond, level = 1.0, 0.0
                    while 2 * level <= beyond * beyond:
                        state = _advance(state, increment)
                        beyond = -math.log1p(-_uniform(state)) / _TAIL
                        state = _advance(state, increment)
                        level = -math.log1p(-_uniform(state))
                    x = -_TAIL - beyond if units & 256 else _TAIL + beyond
                    break
                state = _advance(state, increment)
                height = _HEIGHTS[layer] + _uniform(state) * (_HEIGHTS[layer - 1] - _HEIGHTS[layer])
                if height < math.exp(-x * x / 2):
                    break
            out[row, i] = x


@kernel
def correlate(root: Floats, draws: Floats, out: Floats) -> None:
    """Add `root` @ `draws` (factor, draw) to `out`. BLAS would start threads of its own."""
    for i in range(len(root)):
        for j in range(len(root)):
            weight = root[i, j]
            if weight != 0:
                for k in range(draws.shape[1]):
                    out[i, k] += weight * draws[j, k]
