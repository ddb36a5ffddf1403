"""Runs the asset-only allocations through the life or the non-life projection.

Only the weights are handed over: the projections earn the returns of the study's market models.
"""

from dataclasses import dataclass
from itertools import permutations
from typing import Any, NamedTuple

import numpy as np

from alm_engine.allocation.picks import NAMED, Points, solve
from alm_engine.allocation.search import PICK_LABELS
from alm_engine.allocation.universe import Universe
from alm_engine.api.fund import fund_accounts
from alm_engine.api.inputs import fund_model
from alm_engine.api.life import compare_allocations
from alm_engine.api.portfolio import problem_of
from alm_engine.arrays import Floats, Ints
from alm_engine.assets import opening
from alm_engine.assets.section import ASSET_CLASSES, CLASS_LABELS
from alm_engine.compute import estimates
from alm_engine.compute.streams import Simulation
from alm_engine.errors import InputError
from alm_engine.life import assets as life_assets
from alm_engine.nonlife.evaluate import FundAccounts, samples
from alm_engine.study.document import Study
from alm_engine.units import money

MAX_ALLOCATIONS = 1000
MAX_SCENARIOS = 10_000
INDICATORS = ("financial_margin", "book_yield", "market_value", "profit_share")
_IN_LIFE = {"bonds": "government", "corporate_bbb": "corporate", "high_yield": "private_debt"}
# A non-life fund shares no profit with policyholders; what it pays out is dividends.
_NON_LIFE_ITEMS = ("financial_result", "book_yield", "market_value", "dividend")
# A reversal must exceed this many standard errors of the paired difference.
_SIGNIFICANT = 2.0


@dataclass(frozen=True)
class ProjectedCase:
    """The central or the adverse outcome."""

    value: Floats  # (allocation,)
    # (named, named) standard errors of the differences in value; zero on a deterministic path.
    noise: Floats
    indicators: dict[str, Floats]  # (followed allocation, year) for each of INDICATORS
    # (named,) the value if every scenario had the mean discount factors; non-life only.
    evenly_discounted: Floats | None = None


@dataclass(frozen=True)
class ProjectedPicks:
    """Allocations are those of NAMED, then the efficient set if it was sent."""

    projection: str
    value_label: str
    sent: Points
    followed: tuple[int, ...]  # the allocations that have yearly indicators
    central: ProjectedCase
    adverse: ProjectedCase
    reversals: tuple[str, ...]  # where the projection contradicts the asset-only ranking


class ClassMapping(NamedTuple):
    keys: tuple[str, ...]
    labels: tuple[str, ...]
    shares: Floats  # (class, class of the projection)


def class_mapping(classes: Universe, projection: str) -> ClassMapping:
    if projection == "non_life":
        return ClassMapping(ASSET_CLASSES, tuple(CLASS_LABELS.values()), classes.mapping)
    keys = life_assets.LIFE_CLASSES
    shares = np.zeros((len(classes.names), len(keys)))
    for name, column in zip(ASSET_CLASSES, classes.mapping.T, strict=True):
        unlisted = classes.unlisted & (name == "equity")
        shares[:, keys.index(_IN_LIFE.get(name, name))] += column * ~unlisted
        shares[:, keys.index("private_equity")] += column * unlisted
    return ClassMapping(keys, tuple(life_assets.CLASS_LABELS[key] for key in keys), shares)


def adoption(study: Study, classes: Universe, weights: Floats, projection: str) -> dict[str, Any]:
    """The changes that make `weights` the allocation of the company or of the life fund."""
    mapping = class_mapping(classes, projection)
    mapped = dict(zip(mapping.keys, _mapped(weights, mapping).tolist(), strict=True))
    if projection == "life":
        from alm_engine.life import outlook

        return dict(outlook.adoption(mapped))
    return dict(opening.adoption(study.company, mapped))


def hand_over(study: Study, also: int | None = None) -> ProjectedPicks:
    """`also` is one more allocation to follow year by year, by its position among those sent."""
    settings, problem = study.portfolio.handover, problem_of(study)
    found = solve(problem)
    sent = found.named
    if settings.allocations == "efficient":
        efficient = found.efficient
        if len(efficient.mean) > MAX_ALLOCATIONS:
            raise InputError(
                f"The efficient set has {len(efficient.mean):,} allocations, above the limit of "
                f"{MAX_ALLOCATIONS:,} for a projection. Take a larger step."
            )
        sent = Points(
            np.vstack([sent.weights, efficient.weights]),
            np.append(sent.mean, efficient.mean),
            np.append(sent.risk, efficient.risk),
        )
    followed = list(range(len(NAMED)))
    if also is not None and len(NAMED) <= also < len(sent.mean):
        followed.append(also)
    weights = _mapped(sent.weights, class_mapping(problem.universe, settings.projection))
    life = settings.projection == "life"
    central, adverse = (_life if life else _non_life)(study, weights, followed)
    label = "Discounted margin" if life else "Shareholder value"
    reversals = find_reversals(sent, central, adverse)
    return ProjectedPicks(
        settings.projection, label, sent, tuple(followed), central, adverse, reversals
    )


def find_reversals(sent: Points, central: ProjectedCase, adverse: ProjectedCase) -> tuple[str, ...]:
    """On assets alone, a higher mean wins the central case and a lower risk the adverse one."""
    labels, found = list(PICK_LABELS.values()), []
    for case, merit, claim in (
        (central, sent.mean, "the higher mean return, yet is worth {} less in the central case"),
        (adverse, -sent.risk, "no more asset risk, yet is worth {} less in the adverse case"),
    ):
        for better, worse in permutations(range(len(NAMED)), 2):
            gap = case.value[worse] - case.value[better]
            rounding = 1e-9 * abs(case.value[better])
            beyond_noise = gap > _SIGNIFICANT * case.noise[better, worse] + rounding
            if merit[better] > merit[worse] + 1e-12 and beyond_noise:
                found.append(
                    f"Against {labels[worse]}, {labels[better]} has {claim.format(money(gap))}."
                )
    return tuple(found)


def _mapped(weights: Floats, mapping: ClassMapping) -> Floats:
    """A solver's weights may miss 100% by its tolerance, which the projections do not allow."""
    mapped = np.maximum(weights @ mapping.shares, 0)
    return mapped / mapped.sum(axis=-1, keepdims=True)


def _life(
    study: Study, weights: Floats, followed: list[int]
) -> tuple[ProjectedCase, ProjectedCase]:
    from alm_engine.life import outlook  # The life model is loaded only when it is used.

    years, compared = study.portfolio.handover.years, compare_allocations(study, weights)

    def case(course: outlook.EuroFundYears) -> ProjectedCase:
        indicators = {name: getattr(course, name)[followed, :years] for name in INDICATORS}
        return ProjectedCase(course.discounted_margin, np.zeros((len(NAMED),) * 2), indicators)

    return case(compared.central), case(compared.adverse)


def _non_life(
    study: Study, weights: Floats, followed: list[int]
) -> tuple[ProjectedCase, ProjectedCase]:
    """Means over all scenarios, and over those in which today's investments earn least."""
    settings, count = study.portfolio.handover, min(study.simulation.scenarios, MAX_SCENARIOS)
    simulation = Simulation(scenarios=count, seed=study.simulation.seed)
    values, groups = samples(fund_model(study), simulation, weights)
    recorded = [fund_accounts(study, weights[row], count) for row in followed]
    accounts = [each.items for each in recorded]
    evenly = np.array(
        [_evenly_discounted(each, study.fund.cost_of_capital) for each in recorded[: len(NAMED)]]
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
            for name, item in zip(INDICATORS, _NON_LIFE_ITEMS, strict=True)
        }
        noise = estimates.mean(named[:, None] - named, groups[scenarios]).error
        value, even_value = (each[:, scenarios].mean(axis=1) for each in (values, evenly))
        return ProjectedCase(value, noise, indicators, even_value)

    return case(np.arange(count)), case(worst)


def _evenly_discounted(accounts: FundAccounts, cost_of_capital: float) -> Floats:
    """(scenario,) shareholder values, with each year's mean discount factor on every path."""
    items = accounts.items
    discount = items["discount_factor"]
    flows = items["dividend"] - items["injection"] - cost_of_capital * items.get("scr", 0.0)
    # The surplus at the horizon is not recorded: it is what the flows leave of the value.
    flows[:, -1] += (accounts.values - (discount * flows).sum(axis=1)) / discount[:, -1]
    return flows @ discount.mean(axis=0)
