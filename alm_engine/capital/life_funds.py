"""The life company's SCR as a cost game between its funds."""

from typing import Any

from alm_engine.arrays import Floats
from alm_engine.capital.allocation import allocate
from alm_engine.capital.consumption import Consumption
from alm_engine.compute import estimates
from alm_engine.life.basis import FUNDS
from alm_engine.life.capital import LifeCapital
from alm_engine.life.requirement import Losses, together
from alm_engine.solvency.aggregation import Charges
from alm_engine.solvency.rules import rule_set

_NAMES = {"euro": "Euro fund", "unit_linked": "Unit-linked"}


def of_life_funds(capital: LifeCapital) -> Consumption:
    """The SCR, not the BSCR, since profit sharing absorbs losses in the euro fund only."""

    def cost(present: Floats) -> Floats:
        parts = {fund: _scaled(capital.losses[fund], present[i]) for i, fund in enumerate(FUNDS)}
        return together(parts).requirement(rule_set(capital.rules), capital.tax_relief).scr

    error = float(estimates.mean(capital.scr_samples, capital.revaluation.groups).error)
    split = allocate(tuple(_NAMES[fund] for fund in FUNDS), cost)
    return Consumption(split, tuple(FUNDS), "SCR", "at the opening", error)


def _scaled(amounts: Any, size: Floats) -> Any:
    """A fund's losses with every amount, and every charge within them, multiplied by `size`."""
    if not isinstance(amounts, Losses | Charges):
        return amounts * size
    return type(amounts)(**{name: _scaled(x, size) for name, x in vars(amounts).items()})
