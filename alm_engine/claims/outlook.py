"""What the lines are likely to bring, each and all together, under the simulated markets."""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats, Ints
from alm_engine.claims.flows import LiabilityFlows
from alm_engine.claims.section import Liabilities
from alm_engine.claims.simulate import Steering, expected_lines, simulate_lines
from alm_engine.compute import estimates
from alm_engine.compute.cache import cached
from alm_engine.compute.estimates import Estimate
from alm_engine.compute.execution import map_blocks
from alm_engine.compute.streams import Block, Simulation, blocks
from alm_engine.market.generator import central, generate
from alm_engine.market.scenarios import Grid
from alm_engine.market.section import Market

LEVELS = (0.005, 0.05, 0.25, 0.5, 0.75, 0.95, 0.995)
# Enough for the outer bands, and it bounds the memory that all paths take together.
MOST_SCENARIOS = 5120
FAN_ITEMS = {
    "claims_paid": "Claims paid",
    "provisions": "Provisions",
    "cash_flow": "Cash flow",
    "technical_result": "Technical result",
}


class Central(NamedTuple):
    """The central case. Arrays have an entry for each line, then one for all together."""

    premium: Floats  # gross, written in year 1
    loss_ratio: Floats  # gross claims of year 1, inflated until paid, over earned premium
    combined_ratio: Floats  # net, of year 1
    provisions: Floats  # net, at the opening
    provision_parts: Floats  # (row, part) unearned, unexpired, increasing, claims
    duration: Floats  # mean time to the payments that the opening provisions stand for
    result: Floats  # technical, of year 1
    gross_result: Floats


class FirstYear(NamedTuple):
    """The technical result of year 1, laid out like `Central`."""

    samples: Floats  # (row, scenario)
    deviation: Estimate
    worst: Estimate  # the 0.5% quantile


@dataclass(frozen=True)
class LiabilityOutlook:
    fans: dict[str, Floats]  # by `FAN_ITEMS`: (level, row, year) for years 1 to the horizon
    net: FirstYear
    gross: FirstYear
    groups: Ints


def central_case_of(liabilities: Liabilities, market: Market) -> Central:
    first_year, long_run = _expected_inflation(market)
    flows = expected_lines(liabilities, 1, long_run, Steering(inflation=first_year))

    def at(year: int, values: Floats) -> Floats:
        return _with_total(values[:, 0, year])

    net_result, gross_result = (_with_total(result[:, 0, 0]) for result in _results(flows))
    run_off = at(0, flows.claims_run_off + flows.unearned_run_off)
    return Central(
        premium=at(1, flows.gross_premium_written),
        loss_ratio=_ratio(at(1, flows.gross_claims_incurred), at(1, flows.gross_premium_earned)),
        combined_ratio=1 - _ratio(net_result, at(1, flows.premium_earned)),
        provisions=at(0, flows.provisions),
        provision_parts=np.stack([at(0, part) for part in flows.provision_parts], axis=1),
        duration=_ratio(run_off @ (np.arange(run_off.shape[1]) + 0.5), run_off.sum(axis=1)),
        result=net_result,
        gross_result=gross_result,
    )


@cached
def _expected_inflation(market: Market) -> tuple[float, float]:
    """The CPI rate of year 1, which starts from today's, and that of the long run."""
    path = central(market, Grid(1, steps_per_year=2, max_maturity=1))
    return float(path.cpi[0, -1] - 1), float(path.expected_inflation)


@cached
def outlook_of(
    liabilities: Liabilities, market: Market, simulation: Simulation, years: int
) -> LiabilityOutlook:
    work = partial(_simulate_block, liabilities, market, years)
    parts, labels = zip(*map_blocks(work, blocks(simulation), "Simulating the claims"), strict=True)
    groups = np.concatenate(labels)

    def joined(name: str) -> Floats:
        return _with_total(np.concatenate([part[name] for part in parts], axis=1))

    def first_year(name: str) -> FirstYear:
        samples = joined(name)[..., 0].copy()
        worst, _ = estimates.lower_tail(samples, LEVELS[0], groups)
        return FirstYear(samples, estimates.standard_deviation(samples, groups), worst)

    fans = {name: np.quantile(joined(name), LEVELS, axis=1) for name in FAN_ITEMS}
    net, gross = first_year("technical_result"), first_year("gross_result")
    return LiabilityOutlook(fans, net, gross, groups)


def _simulate_block(
    liabilities: Liabilities, market: Market, years: int, block: Block
) -> tuple[dict[str, Floats], Ints]:
    scenarios = generate(market, Grid(years, steps_per_year=2, max_maturity=1), block)
    flows = simulate_lines(liabilities, scenarios, block)
    net, gross = _results(flows)
    items = {"technical_result": net, "gross_result": gross[..., :1].copy()}
    items |= {name: getattr(flows, name)[..., 1:] for name in FAN_ITEMS if name not in items}
    return items, scenarios.groups


def _results(flows: LiabilityFlows) -> tuple[Floats, Floats]:
    """The technical result of years 1, 2..., with reinsurance and before it."""
    gross_margin = flows.gross_premium_written - flows.gross_claims_paid
    gross_cash = gross_margin - flows.expenses - flows.commission
    gross_provisions = flows.gross_unearned_premium + flows.gross_claims_provision
    gross_provisions += flows.unexpired_risk + flows.increasing_risk
    net = flows.cash_flow[..., 1:] - np.diff(flows.provisions)
    return net, gross_cash[..., 1:] - np.diff(gross_provisions)


def _with_total(by_line: Floats) -> Floats:
    return np.concatenate([by_line, by_line.sum(axis=0, keepdims=True)])


def _ratio(top: Floats, bottom: Floats) -> Floats:
    """NaN where there is nothing to divide by."""
    return np.divide(top, bottom, out=np.full_like(top, np.nan), where=bottom > 1e-6)
