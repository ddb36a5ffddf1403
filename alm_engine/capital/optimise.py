"""The best asset mix, premium mix and retentions for plan year 1, within the risk budgets."""

from dataclasses import dataclass

import numpy as np

from alm_engine.arrays import Bools, Floats
from alm_engine.capital.budgets import Budgets, plan_budgets
from alm_engine.capital.consumption import modules_at, of_plan
from alm_engine.capital.decisions import ASSETS, PREMIUM, RETENTION, Decision, Decisions
from alm_engine.capital.search import Search, Trials
from alm_engine.capital.section import Capital, Optimiser
from alm_engine.compute.cache import cached
from alm_engine.compute.execution import report
from alm_engine.nonlife.plan import central
from alm_engine.nonlife.plan.model import PlanModel
from alm_engine.nonlife.plan.results import Projection, ratio
from alm_engine.solvency.aggregation import LABELS, MODULES
from alm_engine.units import listed, money, percent

COVERAGE, ENVELOPE = "coverage", "envelope"
# The limits that each step of the sequence answers for.
_DUTIES = {
    ASSETS: ("market",),
    PREMIUM: ("non_life", "health"),
    RETENTION: ("non_life", "health", "default"),
}
_BATCH_CELLS = 500_000
_CLOUD = 1200


@dataclass(frozen=True)
class Outcome:
    """One way to run the company, and its plan year 1."""

    weights: Floats  # (class,)
    premium: Floats  # (line,)
    retention: Floats  # (line,)
    result: float  # on the optimiser's basis
    net_result: float
    own_funds: float
    scr: float
    coverage: float
    modules: dict[str, float]
    # Shapley shares of each line, then of the investments. Results add up, so a player's Shapley
    # value is its own result; their shares are not a number unless the total is a profit.
    result_shares: Floats
    capital_shares: Floats  # of the BSCR

    @property
    def result_over_scr(self) -> float:
        return self.result / max(self.scr, 1.0)


@dataclass(frozen=True)
class Optimum:
    """With a `conflict`, no setting found meets the limits and `after` is the nearest miss."""

    year: int
    budgets: Budgets
    before: Outcome
    after: Outcome
    steps: tuple[tuple[str, float, float], ...]  # what moved, then the result and the SCR
    binding: tuple[str, ...]  # the limits that `after` reaches, in words
    conflict: tuple[str, ...]  # modules, COVERAGE or ENVELOPE
    message: str  # the conflict in words
    tried: int
    cloud: Floats  # (candidate, 2) result and SCR of a sample of those tried
    cloud_allowed: Bools


class _Problem:
    """Scores and slacks of batches of candidates, and a record of those tried."""

    def __init__(self, model: PlanModel, capital: Capital) -> None:
        self.model, self.choices = model, capital.optimiser
        self.decisions = Decisions(model, self.choices)
        self.today = self.decisions.first_year(self.decisions.current)
        self.budgets = plan_budgets(model, capital, self.today, 1)
        # A module that is nil today has no share of the envelope to keep within.
        budgeted = (name for name in MODULES if self.budgets.modules[name] > 0)
        self.limits: list[str] = [name for name in budgeted if name in self.choices.budgets]
        self.limits.append(ENVELOPE if capital.target_bscr else COVERAGE)
        self.scale = max(float(self.today.scr[0, 1]), 1.0)
        self.ceilings = self.budgets.budgets | {ENVELOPE: self.budgets.envelope}
        self.units = {limit: max(x, 0.01 * self.scale) for limit, x in self.ceilings.items()}
        self.record: list[Floats] = []

    def measure(self, points: Floats) -> tuple[Floats, Floats]:
        size = central.most_cases(self.model, 1, _BATCH_CELLS)
        parts = []
        for start in range(0, len(points), size):
            if start:
                report("Trying candidates", start / len(points))
            batch = points[start : start + size]
            plan = self.decisions.first_year(self.decisions.at(batch))
            slacks = [self._slack(plan, limit) for limit in self.limits]
            columns = [self.result(plan), plan.scr[:, 1], *slacks]
            parts.append(np.column_stack([np.broadcast_to(x, len(batch)) for x in columns]))
        table = np.vstack(parts)
        self.record.append(table)
        return _score(self.choices, *table[:, :2].T / self.scale), table[:, 2:]

    def result(self, plan: Projection) -> Floats:
        if self.choices.result_basis == "economic":
            closing = (plan.basic_own_funds + plan.books.dividend - plan.books.injection)[:, 1]
            return closing - self.today.basic_own_funds[0, 0]
        # Otherwise the best mix would be whichever sells the most assets at a gain.
        one_off = plan.first_day_gains * (1 - self.model.company.tax_rate)
        return plan.net_result[:, 1] + plan.income.reserve_transfer[:, 1] - one_off

    def outcome(self, decision: Decision) -> Outcome:
        plan = self.decisions.first_year(decision)
        by_line = plan.income.underwriting_by_line[0, 1]
        before_tax = plan.income.result_before_tax[0, 1] - plan.first_day_gains[0]
        results = np.append(by_line, before_tax - by_line.sum())
        return Outcome(
            weights=decision.weights[0],
            premium=decision.premium[0],
            retention=decision.retention[0],
            result=float(self.result(plan)[0]),
            net_result=float(plan.net_result[0, 1]),
            own_funds=float(plan.own_funds[0, 1]),
            scr=float(plan.scr[0, 1]),
            coverage=float(plan.coverage[0, 1]),
            modules=modules_at(plan, 1),
            result_shares=results / (before_tax if before_tax > 0 else np.nan),
            capital_shares=of_plan(self.model, plan, 1, "line").allocation.shares,
        )

    def worded(self, limit: str) -> str:
        if limit == COVERAGE:
            return f"the target coverage of {percent(self.model.policy.target_coverage, 0)}"
        what = "BSCR envelope" if limit == ENVELOPE else f"{LABELS[limit].lower()} budget"
        return f"the {what} of {money(self.ceilings[limit])}"

    def reached(self, limit: str, slack: float) -> str:
        """The inverse of `_slack`, in words."""
        if limit == COVERAGE:
            return percent(self.model.policy.target_coverage * (1 + slack), 0)
        return money(self.ceilings[limit] - slack * self.units[limit])

    def _slack(self, plan: Projection, limit: str) -> Floats:
        if limit == COVERAGE:
            # Before any injection, and the dividend, which pays out only what the target leaves.
            own_funds = plan.own_funds + plan.books.dividend - plan.books.injection
            coverage = ratio(own_funds, plan.scr)[:, 1]
            return coverage / self.model.policy.target_coverage - 1
        requirement = plan.capital.requirement
        amount = requirement.bscr if limit == ENVELOPE else requirement.modules[limit]
        return (self.ceilings[limit] * (1 + 1e-12) - amount[:, 1]) / self.units[limit]


def _score(choices: Optimiser, result: Floats, scr: Floats) -> Floats:
    """From amounts as shares of today's SCR."""
    if choices.criterion == "least_scr":
        return -scr
    if choices.criterion == "result_over_scr":
        # A loss over a larger SCR must not look better.
        result = np.where(result > 0, result / np.maximum(scr, 1e-9), result * scr)
    return np.arcsinh(10 * result)  # the same ranking, at a size that suits the search


@cached
def optimum_of(model: PlanModel, capital: Capital) -> Optimum:
    problem = _Problem(model, capital)
    decisions, limits = problem.decisions, problem.limits
    search = Search(decisions.levers, problem.measure)
    every_limit, every_lever = range(len(limits)), range(len(decisions.levers))
    path: list[tuple[str, Trials]] = []
    best = search.trial(decisions.start)

    for index, lever in enumerate(decisions.levers):
        duties = [i for i, limit in enumerate(limits) if limit in _DUTIES[lever.name]]
        held = duties if len(every_lever) > 1 and duties else every_limit
        best = search.improve(best, index, held)
        path.append((lever.name.capitalize(), best))
    # Each step moves the other modules a little: more premium is also more assets.
    if best.breaks(every_limit) and len(every_lever) > 1:
        best = search.refine(best, [0], every_limit)
        path.append((f"{decisions.levers[0].name.capitalize()} again", best))
    if capital.optimiser.jointly or best.breaks(every_limit):
        best = search.refine(search.best_so_far(every_limit), every_lever, every_limit)
        if best.breaks(every_limit):
            best = search.refine(best, every_lever, every_limit, scored=False)
        if not best.breaks(every_limit):
            best = search.refine(best, every_lever, every_limit)
        path = [] if capital.optimiser.jointly else path
        path.append(("All levers together", best))
    conflict = search.conflict(every_limit) if best.breaks(every_limit) else []

    plans = [(name, decisions.first_year(decisions.at(trial.points))) for name, trial in path]
    table = np.vstack(problem.record)
    sample = table[:: -(-len(table) // _CLOUD)]
    return Optimum(
        year=int(problem.today.years[1]),
        budgets=problem.budgets,
        before=problem.outcome(decisions.current),
        after=problem.outcome(decisions.at(best.points)),
        steps=tuple((name, float(problem.result(x)[0]), float(x.scr[0, 1])) for name, x in plans),
        binding=tuple(problem.worded(limits[i]) for i in every_limit if best.slack[0, i] < 1e-3),
        conflict=tuple(limits[i] for i in conflict),
        message=_explained(problem, search, best, conflict) if conflict else "",
        tried=len(table),
        cloud=sample[:, :2].copy(),
        cloud_allowed=np.all(sample[:, 2:] >= 0, axis=1),
    )


def _explained(problem: _Problem, search: Search, best: Trials, conflict: list[int]) -> str:
    bounds = f"the bounds on the {listed([lever.name for lever in search.levers])}"
    words = [problem.worded(limit) for limit in problem.limits]
    names = listed([words[i] for i in conflict])
    others = [words[i] for i in np.flatnonzero(best.slack[0] < -1e-4) if i not in conflict]
    also = f" The nearest miss also breaks {listed(others)}." if others else ""
    if len(conflict) > 1:
        return f"No setting was found that meets {names} together, within {bounds}.{also}"
    nearest = problem.reached(problem.limits[conflict[0]], search.most_slack(conflict[0]))
    return f"{names[0].upper()}{names[1:]} conflicts with {bounds}: the nearest is {nearest}.{also}"
