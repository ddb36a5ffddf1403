"""The non-life fund under given allocations."""

from collections.abc import Sequence

from alm_engine.allocation.frontier import Statistics, joined
from alm_engine.api.inputs import fund_model
from alm_engine.arrays import Floats, Ints
from alm_engine.compute.streams import Simulation
from alm_engine.nonlife.evaluate import FundAccounts, accounts_of, samples, statistics
from alm_engine.study.document import Study


def evaluate(study: Study, weights: Floats) -> Statistics:
    """`weights` is (allocation, class) over the study's asset classes."""
    return statistics(fund_model(study), study.simulation, weights, study.frontier.confidence)


def shareholder_values(study: Study, weights: Floats | None = None) -> tuple[Floats, Ints]:
    """(scenario,) values of one allocation, by default the company's, and the scenarios' groups."""
    weights = study.company.weights.vector(study.asset_classes) if weights is None else weights
    values, groups = samples(fund_model(study), study.simulation, weights[None])
    return values[0], groups


def fund_accounts(study: Study, weights: Floats, max_scenarios: int = 10_000) -> FundAccounts:
    """The accounts of one allocation, on the first `max_scenarios` paths."""
    scenarios = min(study.simulation.scenarios, max_scenarios)
    simulation = Simulation(scenarios=scenarios, seed=study.simulation.seed)
    return accounts_of(fund_model(study), simulation, weights)


def duration_sweep(study: Study, durations: Sequence[float]) -> Statistics:
    """The company's allocation with each target duration, all from the same opening bonds."""
    weights = study.company.weights.vector(study.asset_classes)[None]
    return joined(
        [evaluate(study.with_values({"fund.durations": (years,)}), weights) for years in durations]
    )
