"""The central plan under shocks to the business and the markets."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Bools, Floats, Ints
from alm_engine.assets.ladder import RUNGS_PER_YEAR
from alm_engine.claims.simulate import Steering
from alm_engine.compute.cache import cached
from alm_engine.compute.execution import map_blocks
from alm_engine.errors import InputError, suggestion
from alm_engine.nonlife.plan.central import (
    central_markets,
    central_plan,
    expected_flows,
    most_cases,
)
from alm_engine.nonlife.plan.markets import Markets, fund_classes
from alm_engine.nonlife.plan.model import PlanModel
from alm_engine.nonlife.plan.nested import over_arrays
from alm_engine.nonlife.plan.projection import project
from alm_engine.nonlife.plan.results import Outcomes, outcomes
from alm_engine.shock import LINE_SIZES, MARKET_SIZES, Shock

_CELLS_AT_ONCE = 500_000
_CASES_AT_ONCE = 512


class Cases(NamedTuple):
    """Shocked plans, one a row."""

    sizes: Mapping[str, Floats]  # (case,) by field of `Shock`; a missing one is no shock
    lines: Bools  # (case, line) those that are hit
    year: Ints  # (case,) from 1


@dataclass(frozen=True)
class Stresses:
    names: tuple[str, ...]
    years: Ints
    central: Outcomes
    stressed: Outcomes  # (stress, year); before its year, a stress shows the central plan
    struck: Bools  # (stress, year) from the year of the stress on

    @property
    def worst_year(self) -> Ints:
        """(stress,) position of the lowest coverage once it has struck."""
        return np.where(self.struck, self.stressed.coverage, np.inf).argmin(axis=-1)

    @property
    def lowest_coverage(self) -> Floats:
        return self.stressed.coverage[np.arange(len(self.names)), self.worst_year]


@cached
def stressed_plans(
    model: PlanModel, stresses: tuple[Shock, ...], today: tuple[PlanModel, ...]
) -> Stresses:
    """`today` holds the model after each stress of year 0, in their order."""
    rows = (Shock(), *(stress if stress.year else Shock() for stress in stresses))
    cases = Cases(
        {
            name: np.array([getattr(row, name) for row in rows])
            for name in LINE_SIZES + MARKET_SIZES
        },
        np.array([_lines_hit(model, row) for row in rows]),
        np.array([row.year for row in rows]),
    )
    every = shocked_outcomes(model, central_markets(model, model.plan.years), cases)
    years = np.array([stress.year for stress in stresses], int)
    struck = np.arange(model.plan.years + 1) >= years[:, None]
    # The SCR looks a year ahead, and must not see a surprise coming.
    stressed = over_arrays(lambda values: np.where(struck, values[1:], values[:1]), every)
    for row, changed in zip(np.flatnonzero(years == 0), today, strict=True):
        plan = outcomes(central_plan(changed, model.plan.years))
        for values, own in zip(stressed, plan, strict=True):
            values[row] = own[0]
    return Stresses(
        names=tuple(stress.name for stress in stresses),
        years=model.calendar,
        central=over_arrays(lambda values: values[:1], every),
        stressed=stressed,
        struck=struck,
    )


def shocked_outcomes(model: PlanModel, markets: Markets, cases: Cases) -> Outcomes:
    """`markets` are the central ones."""
    size = min(most_cases(model, model.plan.years, _CELLS_AT_ONCE), _CASES_AT_ONCE)
    work = partial(_project_cases, model, markets)
    parts = map_blocks(work, list(_in_blocks(cases, size)), "Stressing the plan")
    return over_arrays(lambda *values: np.concatenate(values), *parts)


def planned_loss_ratios(model: PlanModel, markets: Markets) -> tuple[Floats, Floats]:
    """Gross claims of the accident years 1, 2... and the premium they arise on, (line, year)."""
    flows = expected_flows(model, markets)
    written = np.array([line.claims_basis == "written" for line in model.liabilities.lines])
    premium = np.where(
        written[:, None, None], flows.gross_premium_written, flows.gross_premium_earned
    )
    return flows.gross_claims_incurred[:, 0, 1:], premium[:, 0, 1:]


def _lines_hit(model: PlanModel, stress: Shock) -> list[bool]:
    names = model.liabilities.names
    if stress.line and stress.line not in names:
        hint = suggestion(stress.line, names)
        raise InputError(f"The stress '{stress.name}' names no line: '{stress.line}'. {hint}")
    return [stress.hits(name) for name in names]


def _in_blocks(cases: Cases, size: int) -> Iterator[Cases]:
    for start in range(0, len(cases.year), size):
        rows = slice(start, start + size)
        sizes = {name: values[rows] for name, values in cases.sizes.items()}
        yield Cases(sizes, cases.lines[rows], cases.year[rows])


def _project_cases(model: PlanModel, central: Markets, cases: Cases) -> Outcomes:
    steering = _steering(model, central, cases)
    moved = any(name in cases.sizes for name in MARKET_SIZES)
    markets = _shocked_markets(model, central, cases) if moved else central
    return outcomes(project(model, markets, expected_flows(model, markets, steering)))


def _steering(model: PlanModel, central: Markets, cases: Cases) -> Steering:
    years = np.arange(1, central.inflation.shape[-1] + 1)
    once, lasting = years == cases.year[:, None], years >= cases.year[:, None]

    def shock(name: str, when: Bools) -> Floats:
        return (cases.lines.T * cases.sizes.get(name, 0.0))[..., None] * when

    claims, premium = planned_loss_ratios(model, central)
    per_point = np.divide(premium, claims, out=np.zeros_like(claims), where=claims > 0)
    retention = np.array([line.reinsurance.retention for line in model.liabilities.lines])
    retained = np.clip(retention[:, None, None] + shock("retention", lasting), 0.0, 1.0)
    return Steering(
        volume=1 + shock("premium", lasting),
        tariff=1 + shock("price", lasting),
        loss=np.maximum(1 + shock("loss_ratio", once) * per_point[:, None], 0.0),
        reserve=1 + shock("reserves", once),
        retention=retained * (1 - shock("ceded", lasting)),
        speed=shock("payment_speed", lasting)[..., 0],
    )


def _shocked_markets(model: PlanModel, central: Markets, cases: Cases) -> Markets:
    equity, estate, rates, spreads, inflation = (
        cases.sizes.get(name, np.zeros(len(cases.year)))[:, None, None] for name in MARKET_SIZES
    )
    dates = np.arange(central.discount.shape[1])
    after = (dates >= cases.year[:, None])[..., None]
    during = (dates[1:] == cases.year[:, None])[..., None]
    maturities = np.arange(central.discount.shape[-1]) / RUNGS_PER_YEAR
    moments = np.linspace(0.0, 1.0, RUNGS_PER_YEAR + 1)
    prices = np.exp(-rates * after * maturities)
    extra_inflation = np.maximum(1 + inflation * during / central.cpi[..., -1:], 0.01)
    moves = central.sensitivity.after(*(size * during for size in (equity, estate, rates, spreads)))
    # Debt that lost on higher yields earns them afterwards.
    carry = np.exp(
        (rates * central.sensitivity.rates + spreads * central.sensitivity.spreads) * after[:, :-1]
    )
    return central._replace(
        discount=central.discount * prices,
        real_discount=central.real_discount * prices,
        spread=central.spread + spreads * after,
        cash=central.cash * np.exp(rates * after[:, :-1] * moments),
        cpi=central.cpi * extra_inflation**moments,
        price_growth=central.price_growth * (moves * carry)[..., fund_classes(model.classes)],
    )
