"""From sub-module charges to the SCR: the one aggregation that every model uses."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from alm_engine.arrays import Bools, Floats
from alm_engine.solvency.rules import Matrix, Rules
from alm_engine.solvency.section import Solvency

Amount = float | Floats

# Both in the order of the correlation matrices.
SUB_MODULES: dict[str, tuple[str, ...]] = {
    "market": ("interest", "equity", "property", "spread", "concentration", "currency"),
    "default": ("default_type1", "default_type2"),
    "life": (
        "mortality",
        "longevity",
        "disability",
        "life_expense",
        "revision",
        "life_lapse",
        "life_catastrophe",
    ),
    "health": ("health_premium_reserve", "health_lapse", "health_slt", "health_catastrophe"),
    "non_life": ("premium_reserve", "non_life_catastrophe", "non_life_lapse"),
}
MODULES = tuple(SUB_MODULES)
LABELS = {
    "market": "Market",
    "default": "Default",
    "life": "Life",
    "health": "Health",
    "non_life": "Non-life",
    "interest": "Interest rate",
    "equity": "Equity",
    "property": "Property",
    "spread": "Spread",
    "concentration": "Concentration",
    "currency": "Currency",
    "default_type1": "Reinsurers and banks",
    "default_type2": "Receivables",
    "mortality": "Mortality",
    "longevity": "Longevity",
    "disability": "Disability",
    "life_expense": "Life expenses",
    "revision": "Revision",
    "life_lapse": "Life lapse",
    "life_catastrophe": "Life catastrophe",
    "health_premium_reserve": "Health premium and reserve",
    "health_lapse": "Health lapse",
    "health_slt": "Health similar to life",
    "health_catastrophe": "Health catastrophe",
    "premium_reserve": "Premium and reserve",
    "non_life_catastrophe": "Non-life catastrophe",
    "non_life_lapse": "Non-life lapse",
}


@dataclass(frozen=True)
class Charges:
    """The fall in own funds under each shock, in arrays that broadcast together.

    A gain is negative and is set to zero only when aggregating, so the charges of two funds of one
    company can be added: a fund that gains from a shock then offsets one that loses.
    """

    interest_up: Amount = 0.0
    interest_down: Amount = 0.0
    equity_type1: Amount = 0.0
    equity_type2: Amount = 0.0
    property: Amount = 0.0
    spread: Amount = 0.0
    concentration: Amount = 0.0
    currency: Amount = 0.0
    default_type1: Amount = 0.0
    default_type2: Amount = 0.0
    mortality: Amount = 0.0
    longevity: Amount = 0.0
    disability: Amount = 0.0
    life_expense: Amount = 0.0
    revision: Amount = 0.0
    lapse_up: Amount = 0.0
    lapse_down: Amount = 0.0
    lapse_mass: Amount = 0.0
    life_catastrophe: Amount = 0.0
    health_premium_reserve: Amount = 0.0
    health_lapse: Amount = 0.0
    health_slt: Amount = 0.0
    health_catastrophe: Amount = 0.0
    premium_reserve: Amount = 0.0
    non_life_catastrophe: Amount = 0.0
    non_life_lapse: Amount = 0.0
    intangible_assets: Amount = 0.0  # their value, not their charge

    def __add__(self, other: Self) -> Self:
        names = [field.name for field in fields(self)]
        return type(self)(*(getattr(self, name) + getattr(other, name) for name in names))


@dataclass(frozen=True)
class Requirement:
    """Arrays of one shape. scr = bscr + operational + both adjustments, which are at most 0."""

    sub_modules: dict[str, Floats]  # gross, keyed as in SUB_MODULES
    modules: dict[str, Floats]  # gross, keyed by MODULES
    net_modules: dict[str, Floats]  # after cuts in future discretionary benefits
    rates_fall: Bools  # whether the down shock is the one retained
    bscr: Floats
    net_bscr: Floats
    operational: Floats
    provisions_adjustment: Floats
    tax_adjustment: Floats
    scr: Floats

    @property
    def diversification(self) -> Floats:
        """BSCR less the sum of the modules."""
        return self.bscr - sum(self.modules.values())


def aggregate(
    rules: Rules,
    gross: Charges,
    net: Charges | None = None,
    *,
    operational: Amount = 0.0,
    unit_linked_expenses: Amount = 0.0,
    discretionary_benefits: Amount = 0.0,
    tax_rate: Amount = 0.0,
    tax_capacity: Amount = np.inf,
) -> Requirement:
    """The SCR. `net` lets discretionary benefits absorb each shock; None means that there are none.

    `operational` is `operational_charge`, before its cap. `tax_capacity` is the most tax relief
    that may be counted. Among alternative shocks the net charges choose (Art. 142(7), 165(2)).
    """
    chooser = net or gross
    rates_fall = _rates_fall(rules, gross, chooser)
    sub_modules = _sub_modules(rules, gross, chooser, rates_fall)
    modules = net_modules = combine_sub_modules(rules, sub_modules, rates_fall)
    intangible = rules.intangible_shock * gross.intangible_assets
    bscr = net_bscr = basic_scr(rules, modules) + intangible
    if net is not None:
        net_charges = _sub_modules(rules, net, net, rates_fall)
        net_modules = combine_sub_modules(rules, net_charges, rates_fall)
        net_bscr = basic_scr(rules, net_modules) + intangible
    capped = np.minimum(rules.operational.cap * bscr, operational)
    capped = capped + rules.operational.unit_linked_expenses * unit_linked_expenses
    absorbed = np.maximum(np.minimum(bscr - net_bscr, discretionary_benefits), 0.0)
    loss = bscr - absorbed + capped
    relief = np.minimum(tax_rate * loss, np.maximum(tax_capacity, 0.0))
    scr = np.asarray(loss - relief)

    def full(amount: ArrayLike) -> np.ndarray:
        return np.broadcast_to(amount, scr.shape)

    return Requirement(
        sub_modules={name: full(amount) for name, amount in sub_modules.items()},
        modules={name: full(amount) for name, amount in modules.items()},
        net_modules={name: full(amount) for name, amount in net_modules.items()},
        rates_fall=full(rates_fall),
        bscr=full(bscr),
        net_bscr=full(net_bscr),
        operational=full(capped),
        provisions_adjustment=full(0.0 - absorbed),
        tax_adjustment=full(0.0 - relief),
        scr=scr,
    )


def correlated(amounts: Sequence[Amount], correlation: Matrix | Floats) -> Floats:
    """sqrt(Σ correlation·amount·amount), at no cost for the amounts that are a single zero."""
    present = [i for i, x in enumerate(amounts) if getattr(x, "size", 1) != 1 or x != 0]
    variance = np.zeros(np.broadcast(*amounts).shape)
    for position, i in enumerate(present):
        row = amounts[i]
        for j in present[position + 1 :]:
            if correlation[i][j]:
                row = row + 2 * correlation[i][j] * amounts[j]
        variance += row * amounts[i]
    return np.sqrt(np.maximum(variance, 0.0))


def basic_scr(rules: Rules, modules: dict[str, Floats] | dict[str, float]) -> Floats:
    """From module amounts keyed by MODULES; a missing one is zero."""
    return correlated([modules.get(name, 0.0) for name in MODULES], rules.correlations.modules)


def combine_sub_modules(
    rules: Rules, charges: dict[str, Floats], rates_fall: Bools
) -> dict[str, Floats]:
    """Modules from non-negative charges keyed as in SUB_MODULES; a missing one is zero."""
    market, default, life, health, non_life = (
        [charges.get(name, 0.0) for name in names] for names in SUB_MODULES.values()
    )
    if np.all(rates_fall) or not np.any(rates_fall):
        combined = correlated(market, rules.market.down if np.all(rates_fall) else rules.market.up)
    else:
        down, up = correlated(market, rules.market.down), correlated(market, rules.market.up)
        combined = np.where(rates_fall, down, up)
    short_term = _pair(health[0], health[1], 0.0)
    return {
        "market": combined,
        "default": _pair(default[0], default[1], rules.default.correlation),
        "life": correlated(life, rules.correlations.life),
        "health": correlated([short_term, *health[2:]], rules.correlations.health),
        "non_life": correlated(non_life, rules.correlations.non_life),
    }


def operational_charge(
    rules: Rules,
    *,
    non_life_premium: Amount = 0.0,
    previous_non_life_premium: Amount = 0.0,
    non_life_provisions: Amount = 0.0,
    life_premium: Amount = 0.0,
    previous_life_premium: Amount = 0.0,
    life_provisions: Amount = 0.0,
) -> Floats:
    """Before the cap (Art. 204), from gross earned premiums and gross best estimates.

    Life amounts leave out unit-linked business.
    """
    table = rules.operational
    non_life_growth = np.maximum(non_life_premium - table.growth * previous_non_life_premium, 0.0)
    life_growth = np.maximum(life_premium - table.growth * previous_life_premium, 0.0)
    return np.maximum(
        table.non_life_premium * (non_life_premium + non_life_growth)
        + table.life_premium * (life_premium + life_growth),
        table.non_life_provisions * np.maximum(non_life_provisions, 0.0)
        + table.life_provisions * np.maximum(life_provisions, 0.0),
    )


def tax_capacity(solvency: Solvency, deferred_tax_liability: Amount) -> Amount:
    """The most tax relief the study lets the SCR count, given the net deferred tax liability.

    A deferred tax asset already on the balance sheet uses up the recoverable tax first.
    """
    if solvency.tax_absorption == "deferred_liability":
        return np.maximum(deferred_tax_liability + solvency.recoverable_tax, 0.0)
    return np.inf if solvency.tax_absorption == "full" else 0.0


def _pair(first: Amount, second: Amount, correlation: float) -> Floats:
    return correlated([first, second], ((1.0, correlation), (correlation, 1.0)))


def _rates_fall(rules: Rules, gross: Charges, net: Charges) -> Bools:
    if rules.market.direction == "interest":
        down, up = np.maximum(net.interest_down, 0.0), np.maximum(net.interest_up, 0.0)
        # Where net charges tie, as when both are absorbed, the larger gross charge is kept.
        gross_falls = np.maximum(gross.interest_down, 0.0) > np.maximum(gross.interest_up, 0.0)
        return np.where(down == up, gross_falls, down > up)
    down, up = (
        combine_sub_modules(rules, _sub_modules(rules, net, net, fall), fall)["market"]
        for fall in (np.array(True), np.array(False))
    )
    return np.asarray(down > up)


def _sub_modules(
    rules: Rules, charges: Charges, chooser: Charges, rates_fall: Bools
) -> dict[str, Floats]:
    loss = {field.name: np.maximum(getattr(charges, field.name), 0.0) for field in fields(charges)}
    loss["interest"] = np.where(rates_fall, loss["interest_down"], loss["interest_up"])
    loss["equity"] = _pair(loss["equity_type1"], loss["equity_type2"], rules.equity.correlation)
    lapses = ("lapse_up", "lapse_down", "lapse_mass")
    net = [np.maximum(getattr(chooser, name), 0.0) for name in lapses]
    worst = np.maximum(np.maximum(net[0], net[1]), net[2])
    kept = [np.where(n == worst, loss[name], 0.0) for n, name in zip(net, lapses, strict=True)]
    loss["life_lapse"] = np.maximum(np.maximum(kept[0], kept[1]), kept[2])
    return {name: loss[name] for names in SUB_MODULES.values() for name in names}
