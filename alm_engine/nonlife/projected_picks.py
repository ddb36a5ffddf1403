"""The asset-only picks in the non-life fund."""

import numpy as np

from alm_engine.allocation.picks import NAMED
from alm_engine.allocation.projected import INDICATORS, ProjectedCase
from alm_engine.allocation.section import PickProjection
from alm_engine.arrays import Floats, Ints
from alm_engine.compute import estimates
from alm_engine.compute.streams import Simulation
from alm_engine.nonlife.evaluate import FundAccounts, accounts_of, samples
from alm_engine.nonlife.fund.paths import FundModel

MAX_SCENARIOS = 10_000
# A non-life fund shares no profit with policyholders; what it pays out is dividends.
_ITEMS = ("financial_result", "book_yield", "market_value", "dividend")


def fund_cases(
    model: FundModel,
    simulation: Simulation,
    settings: PickProjection,
    weights: Floats,
    followed: list[int],
) -> list[ProjectedCase]:
    """Means over all scenarios, and over those in which today's investments earn least."""
    count = min(simulation.scenarios, MAX_SCENARIOS)
    simulation = Simulation(scenarios=count, seed=simulation.seed)
    values, groups = samples(model, simulation, weights)
    recorded = [accounts_of(model, simulation, weights[row]) for row in followed]
    accounts = [each.items for each in recorded]
    evenly = np.array(
        [_evenly_discounted(each, model.fund.cost_of_capital) for each in recorded[: len(NAMED)]]
    )
    today = {name: item[:, : settings.years] for name, item in accounts[0].items()}
    unrealised = today["market_value"][:, -1] - today["book_value"][:, -1]
    earned = today["financial_result"].sum(axis=1) + unrealised
    worst = np.sort(np.argsort(earned)[: max(round(settings.adverse_share * count), 1)])

    def case(scenarios: Ints) -> ProjectedCase:
        named = values[: len(NAMED), scenarios]
        indicators = {
            name: np.array(
                [items[item][scenarios, : settings.years].mean(axis=0) for items in accounts]
            )
            for name, item in zip(INDICATORS, _ITEMS, strict=True)
        }
        noise = estimates.mean(named[:, None] - named, groups[scenarios]).error
        value, even_value = (each[:, scenarios].mean(axis=1) for each in (values, evenly))
        return ProjectedCase(value, noise, indicators, even_value)

    return [case(np.arange(count)), case(worst)]


def _evenly_discounted(accounts: FundAccounts, cost_of_capital: float) -> Floats:
    """(scenario,) shareholder values, with each year's mean discount factor on every path."""
    items = accounts.items
    discount = items["discount_factor"]
    flows = items["dividend"] - items["injection"] - cost_of_capital * items.get("scr", 0.0)
    # The surplus at the horizon is not recorded: it is what the flows leave of the value.
    flows[:, -1] += (accounts.values - (discount * flows).sum(axis=1)) / discount[:, -1]
    return flows @ discount.mean(axis=0)
