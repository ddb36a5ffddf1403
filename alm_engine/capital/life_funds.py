"""The life company's SCR as a cost game between its funds."""

from typing import TYPE_CHECKING

from alm_engine.arrays import Floats
from alm_engine.capital.allocation import Allocation, allocate
from alm_engine.compute import estimates
from alm_engine.life.basis import FUNDS
from alm_engine.life.capital import life_capital
from alm_engine.life.requirement import Losses, together
from alm_engine.solvency.aggregation import Charges
from alm_engine.solvency.rules import rule_set

if TYPE_CHECKING:
    from alm_engine.study.document import Study

_NAMES = {"euro": "Euro fund", "unit_linked": "Unit-linked"}


def fund_allocation(study: "Study") -> tuple[Allocation, tuple[str, ...], float]:
    """The SCR, not the BSCR, since profit sharing absorbs losses in the euro fund only.

    Also gives the funds' keys and the standard error of the total.
    """
    capital = life_capital(study)

    def cost(present: Floats) -> Floats:
        parts = {fund: _scaled(capital.losses[fund], present[i]) for i, fund in enumerate(FUNDS)}
        return together(parts).requirement(rule_set(capital.rules), capital.tax_relief).scr

    error = float(estimates.mean(capital.scr_samples, capital.revaluation.groups).error)
    return allocate(tuple(_NAMES[fund] for fund in FUNDS), cost), tuple(FUNDS), error


def _scaled(losses: Losses, size: Floats) -> Losses:
    gross, net = (
        Charges(**{name: amount * size for name, amount in vars(charges).items()})
        for charges in (losses.gross, losses.net)
    )
    return Losses(
        gross,
        net,
        losses.discretionary_benefits * size,
        losses.operational * size,
        losses.unit_linked_expenses * size,
    )
