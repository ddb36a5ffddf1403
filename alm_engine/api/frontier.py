"""The efficient frontier of the non-life fund."""

from alm_engine.allocation.frontier import Frontier
from alm_engine.api.inputs import at_most, fund_model, plan_model
from alm_engine.errors import InputError
from alm_engine.nonlife.frontier import FrontierModel, is_swept, search_frontier
from alm_engine.study.document import Study

_PREVIEW_SCENARIOS = 256
BETA, CORRELATION, COST_OF_CAPITAL = 0.5, 0.7, 0.06


def frontier_model(study: Study) -> FrontierModel:
    return FrontierModel(fund_model(study), plan_model(study), study.simulation, study.frontier)


def run_frontier(study: Study) -> Frontier:
    """Project the fund under every allocation of the study's grid, on the same scenarios."""
    return search_frontier(frontier_model(study))


def frontier_is_ready(study: Study) -> bool:
    return is_swept(frontier_model(study))


def coarse(study: Study) -> Study:
    """The study on as few scenarios as a preview takes."""
    return at_most(study, _PREVIEW_SCENARIOS)


def preview_frontier(study: Study) -> Frontier:
    """A rough frontier in a small fraction of the time."""
    try:
        return search_frontier(frontier_model(coarse(study)), preview=True)
    except InputError:  # Its few allocations may all miss a constraint that others meet.
        return run_frontier(study)


def inflation_cases(study: Study) -> dict[str, Study]:
    """Those of Aboud and Chaussenery (§3.2 to §3.6). Each adds one thing, on every line."""

    def case(beta: float, correlation: float, cost_of_capital: float) -> Study:
        changes = {"fund.cost_of_capital": cost_of_capital}
        for line in range(len(study.liabilities.lines)):
            changes[f"liabilities.lines.{line}.inflation.beta"] = beta
            changes[f"liabilities.lines.{line}.inflation.correlation"] = correlation
        return study.with_values(changes)

    return {
        "No link to CPI": case(0.0, 1.0, 0.0),
        "Claims inflation": case(BETA, 1.0, 0.0),
        "With basis risk": case(BETA, CORRELATION, 0.0),
        "With Solvency II cost": case(BETA, CORRELATION, COST_OF_CAPITAL),
    }
