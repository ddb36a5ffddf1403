"""The life company's SCR as a cost game between its funds."""

from alm_engine.arrays import Floats
from alm_engine.life.requirement import Losses
from alm_engine.solvency.aggregation import Charges

_NAMES = {"euro": "Euro fund", "unit_linked": "Unit-linked"}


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
