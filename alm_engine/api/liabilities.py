"""The lines of business, in the central case and simulated."""

from alm_engine.api.inputs import require_non_life
from alm_engine.claims.outlook import (
    MOST_SCENARIOS,
    Central,
    LiabilityOutlook,
    central_case_of,
    outlook_of,
)
from alm_engine.compute.streams import Simulation
from alm_engine.study.document import Study


def central_case(study: Study) -> Central:
    require_non_life(study)
    return central_case_of(study.liabilities, study.market)


def opening_provisions(study: Study) -> float:
    """Net, of all lines."""
    return float(central_case(study).provisions[-1])


def liability_outlook(study: Study) -> LiabilityOutlook:
    """On the fund's own paths, or the first `MOST_SCENARIOS` of them."""
    simulation = Simulation(
        scenarios=min(study.simulation.scenarios, MOST_SCENARIOS), seed=study.simulation.seed
    )
    return outlook_of(study.liabilities, study.market, simulation, study.fund.horizon)
