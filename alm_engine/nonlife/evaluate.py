"""Runs the fund for given allocations, and sums up what shareholders get."""

import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import IO, NamedTuple

import numpy as np

from alm_engine.allocation.frontier import Statistics
from alm_engine.arrays import Floats, Ints
from alm_engine.assets.accounting import require_balanced
from alm_engine.compute import estimates
from alm_engine.compute.cache import cached
from alm_engine.compute.estimates import Estimate
from alm_engine.compute.execution import map_blocks, report
from alm_engine.compute.streams import Block, Simulation, blocks
from alm_engine.errors import InputError
from alm_engine.nonlife.fund.inputs import ACCOUNT_ITEMS, WeightTargets
from alm_engine.nonlife.fund.kernel import project
from alm_engine.nonlife.fund.paths import FundModel, prepare, targets_for

MAX_PATHS = 500_000_000  # allocations × scenarios
# Beyond this, the outcomes wait in a temporary file until they are summed up.
MEMORY_BYTES = 128 * 2**20
_PATHS_AT_ONCE = 250_000


@dataclass(frozen=True)
class FundAccounts:
    """One allocation's accounts; `items` are (scenario, year) for years 1 to the horizon.

    Balances stand at year end, after dividends and injections. `bond_duration` and `scr` are
    those at the start of the year, just after rebalancing.
    """

    items: dict[str, Floats]
    values: Floats  # (scenario,) shareholder value
    groups: Ints


class BlockOutcome(NamedTuple):
    value: Floats  # (allocation, scenario)
    defaulted: np.ndarray
    balance_error: float
    accounts: Floats
    groups: Ints


def _outcomes(
    model: FundModel, simulation: Simulation, weights: Floats, record: bool = False
) -> Iterator[BlockOutcome]:
    work = partial(_project_block, model, targets_for(model, weights), record)
    return map_blocks(work, blocks(simulation), "Projecting the fund")


def _project_block(
    model: FundModel, targets: WeightTargets, record: bool, block: Block
) -> BlockOutcome:
    paths, targets, groups = prepare(model, targets, block)
    out = project(paths, targets, record=record)
    if not np.isfinite(out.value).all():
        raise InputError(
            "The projection overflows: some scenario's rates, prices or claims grow beyond any "
            "meaning. Lower the volatilities or shorten the horizon."
        )
    defaulted = (out.defaulted > 0).T.copy()
    error = float(out.balance_error.max())
    require_balanced(error)
    return BlockOutcome(out.value.T.copy(), defaulted, error, out.accounts, groups)


@cached
def statistics(
    model: FundModel, simulation: Simulation, weights: Floats, confidence: float
) -> Statistics:
    if len(weights) * simulation.scenarios > MAX_PATHS:
        raise InputError(
            f"{len(weights):,} allocations × {simulation.scenarios:,} scenarios is above the limit "
            f"of {MAX_PATHS:,} paths. Use a coarser step or fewer scenarios."
        )
    parts = blocks(simulation)
    groups, errors = [], []
    try:
        with (
            tempfile.SpooledTemporaryFile(MEMORY_BYTES) as values,
            tempfile.SpooledTemporaryFile(MEMORY_BYTES // 8) as defaults,
        ):
            for outcome in _outcomes(model, simulation, weights):
                values.write(outcome.value.data)
                defaults.write(outcome.defaulted.data)
                groups.append(outcome.groups)
                errors.append(outcome.balance_error)
            labels = np.concatenate(groups)
            rows = [
                _summary(value, defaulted, labels, confidence)
                for value, defaulted in zip(
                    _by_allocation(values, np.float64, parts, len(weights)),
                    _by_allocation(defaults, np.bool_, parts, len(weights)),
                    strict=True,
                )
            ]
    except OSError as error:
        raise InputError(f"The outcomes do not fit on the temporary disk: {error}.") from None
    mean, sd, default, var, tvar = (Estimate(*pair) for pair in np.concatenate(rows, axis=-1))
    return Statistics(mean, sd, default, var, tvar, max(errors))


def _by_allocation(
    file: IO[bytes], kind: type, parts: Sequence[Block], allocations: int
) -> Iterator[np.ndarray]:
    """Read (allocation, scenario) blocks back as a few allocations with all their scenarios."""
    width = np.dtype(kind).itemsize
    at_once = max(_PATHS_AT_ONCE // sum(part.size for part in parts), 8)
    for first in range(0, allocations, at_once):
        report("Summing up", first / allocations)
        count = min(at_once, allocations - first)
        pieces = []
        for part in parts:
            file.seek((part.start * allocations + first * part.size) * width)
            piece: np.ndarray = np.frombuffer(file.read(count * part.size * width), kind)
            pieces.append(piece.reshape(count, part.size))
        yield np.concatenate(pieces, axis=1)


def _summary(value: Floats, defaulted: np.ndarray, groups: Ints, confidence: float) -> Floats:
    """(statistic, value or error, allocation), in the order of `Statistics`."""
    mean = estimates.mean(value, groups)
    var, tvar = estimates.shortfalls(value, 1 - confidence, groups)
    default = estimates.mean(defaulted.astype(float), groups)
    return np.array([mean, estimates.standard_deviation(value, groups), default, var, tvar])


@cached
def samples(model: FundModel, simulation: Simulation, weights: Floats) -> tuple[Floats, Ints]:
    """(allocation, scenario) shareholder values of a few allocations, and the scenarios' groups."""
    work = _outcomes(model, simulation, weights)
    values, groups = zip(*((outcome.value, outcome.groups) for outcome in work), strict=True)
    return np.concatenate(values, axis=1), np.concatenate(groups)


@cached
def accounts_of(model: FundModel, simulation: Simulation, weights: Floats) -> FundAccounts:
    outcomes = list(_outcomes(model, simulation, weights[None], record=True))
    record = np.concatenate([outcome.accounts[0] for outcome in outcomes])
    items = dict(zip(ACCOUNT_ITEMS, np.moveaxis(record, -1, 0), strict=True))
    if model.solvency is None:
        del items["scr"]
    if model.policy.dividends != "solvency1":
        del items["target_margin"]
    items["market_value"] = items["book_value"] + items.pop("unrealised_gain")
    items["financial_result"] = items["investment_income"] + items["realised_gains"]
    book = items["book_value"]
    # Over the mean of opening and closing book value; the first year's opening is not recorded.
    base = (book + np.concatenate([book[:, :1], book[:, :-1]], axis=1)) / 2
    items["book_yield"] = np.divide(
        items["financial_result"], base, out=np.zeros_like(base), where=base > 1
    )
    return FundAccounts(
        items,
        np.concatenate([outcome.value[0] for outcome in outcomes]),
        np.concatenate([outcome.groups for outcome in outcomes]),
    )
