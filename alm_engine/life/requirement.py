"""From the values of the shocked balance sheets to the SCR of each fund and of both."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.life.basis import FUNDS
from alm_engine.life.valuation import Case
from alm_engine.solvency.aggregation import (
    Amount,
    Charges,
    Requirement,
    aggregate,
    operational_charge,
)
from alm_engine.solvency.rules import Rules

LIFE_SHOCKS = (
    "mortality",
    "longevity",
    "life_expense",
    "lapse_up",
    "lapse_down",
    "lapse_mass",
    "life_catastrophe",
)
MARKET_SHOCKS = (
    "interest_up",
    "interest_down",
    "equity_type1",
    "equity_type2",
    "property",
    "spread",
    "concentration",
    "currency",
)
# The axis `case` of every array of results.
CASES = ("base", *MARKET_SHOCKS, *LIFE_SHOCKS)


@dataclass(frozen=True)
class Losses:
    """One fund's arguments to `aggregate`. Gains are negative, so funds can be added."""

    gross: Charges  # future discretionary benefits stay as they were
    net: Charges
    discretionary_benefits: Amount = 0.0
    operational: Amount = 0.0  # before its cap
    unit_linked_expenses: Amount = 0.0

    def __add__(self, other: "Losses") -> "Losses":
        return Losses(**{name: part + getattr(other, name) for name, part in vars(self).items()})

    def non_hedgeable(self) -> "Losses":
        hedged = dict.fromkeys(MARKET_SHOCKS, 0.0)
        return replace(self, gross=replace(self.gross, **hedged), net=replace(self.net, **hedged))

    def requirement(
        self, rules: Rules, tax_rate: Amount = 0.0, tax_capacity: Amount = float("inf")
    ) -> Requirement:
        return aggregate(rules, **vars(self), tax_rate=tax_rate, tax_capacity=tax_capacity)


def together(losses: dict[str, Losses], funds: Iterable[str] = FUNDS) -> Losses:
    return sum((losses[fund] for fund in funds), Losses(Charges(), Charges()))


def volumes(base: Case) -> Floats:
    """(3, group, lane) the euro fund's assets and premiums, and a year's expenses on units."""
    terms, state = base.terms, base.position.state
    rules, points = terms.rules[0], terms.points
    paying = points["euro_premium"] * terms.point_years["pays_premium"][base.position.year]
    policies = points["unit_policies"] @ state.points["unit_in_force"]
    expenses = rules["policy_expense"] * state.fund["prices"] * policies
    expenses += rules["provision_expense"] * base.assets[1]
    premiums = paying @ state.points["euro_in_force"]
    return np.stack([base.assets[0] + base.surplus, premiums, expenses])


def every_case(worths: dict[str, Floats]) -> Floats:
    """(case, ...) A shock that touches nothing leaves the unshocked value."""
    return np.stack([worths.get(name, worths["base"]) for name in CASES])


def fund_losses(rules: Rules, worths: Floats, sizes: Floats) -> dict[str, Losses]:
    """`worths` is (case, 3, ...), and `sizes` are the `volumes` of the unshocked case."""
    assets, premiums, unit_expenses = sizes
    net, units, gross = (
        Charges(**dict(zip(CASES[1:], worths[0, part] - worths[1:, part], strict=True)))
        for part in range(3)
    )
    operational = operational_charge(
        rules,
        life_premium=premiums,
        previous_life_premium=premiums,
        life_provisions=assets - worths[0, 0],
    )
    return {
        "euro": Losses(gross, net, worths[0, 2] - worths[0, 0], operational),
        "unit_linked": Losses(units, units, unit_linked_expenses=unit_expenses),
    }
