"""Reverse stress tests: the smallest shock that takes the company to a limit, by line and year."""

from dataclasses import dataclass

import numpy as np

from alm_engine.arrays import Floats, Ints
from alm_engine.compute.cache import cached
from alm_engine.nonlife.plan.central import central_markets
from alm_engine.nonlife.plan.model import PlanModel
from alm_engine.nonlife.plan.results import ratio
from alm_engine.nonlife.plan.stresses import Cases, planned_loss_ratios, shocked_outcomes
from alm_engine.shock import LINE_SIZES, Shock

# Each has one size, at which its search ends.
REVERSE_SHOCKS = {
    "loss_ratio": Shock(loss_ratio=20.0),
    "reserves": Shock(reserves=20.0),
    "premium": Shock(premium=10.0),
    "price": Shock(price=-1.0),
    "retention": Shock(retention=1.0),
    "equity": Shock(equity=-1.0),
    "property": Shock(property=-1.0),
    "rates_up": Shock(rates=0.2),
    "rates_down": Shock(rates=-0.05),
    "spreads": Shock(spreads=0.3),
    "inflation": Shock(inflation=1.0),
}
LIMITS = ("target", "alert", "scr", "equity")
# Shares of the largest shock. A first pass over them finds the earliest crossing to refine.
_SCAN = np.concatenate([[0.0], np.geomspace(1 / 256, 1, 9)])


@dataclass(frozen=True)
class ReverseStress:
    """The scope axis is all lines together, then each line if the shock can hit just one."""

    largest: Shock
    scopes: tuple[str, ...]
    years: Ints  # the plan's, without the opening
    # (limit, scope, year), signed: 0 if the central plan is past the limit, and not a number if
    # the largest shock does not get there.
    sizes: Floats
    loss_ratios: Floats  # (scope, year) of the central plan, gross

    def to(self, limit: str) -> Floats:
        """(scope, year) sizes for one of LIMITS."""
        return self.sizes[LIMITS.index(limit)]


@cached
def solve_reverse(model: PlanModel, largest: Shock) -> ReverseStress:
    ((field, end),) = largest.sizes().items()
    by_line = field in LINE_SIZES
    plan, names = model.plan, model.liabilities.names
    markets = central_markets(model, plan.years)
    singles = len(names) if by_line and len(names) > 1 else 0
    hit = np.vstack([np.ones(len(names), bool), np.eye(singles, len(names), dtype=bool)])
    levels = np.array([model.policy.target_coverage, model.policy.alert_coverage, 1.0])

    def room(share: Floats, scope: Ints, year: Ints) -> Floats:
        """(limit, case) euros left before each limit, with no dividend or injection that year."""
        cases = Cases({field: share * end}, hit[scope], year)
        result, at = shocked_outcomes(model, markets, cases), (np.arange(len(year)), year)
        funds = result.own_funds[at] - levels[:, None] * result.scr[at]
        return np.vstack([funds, result.equity[at]]) + result.dividend[at] - result.injection[at]

    def own_room(share: Floats, limit: Ints, scope: Ints, year: Ints) -> Floats:
        return room(share, scope, year)[limit, np.arange(len(limit))]

    shape = (len(hit), plan.years, len(_SCAN))
    scope, year, step = np.indices(shape).reshape(3, -1)
    past = room(_SCAN[step], scope, year + 1).reshape(len(LIMITS), *shape) < 0
    first = past.argmax(axis=-1)
    shares = np.where(past[..., 0], 0.0, np.nan)
    limit, scope, year = crossing = np.nonzero(first)
    if limit.size:
        from scipy.optimize.elementwise import find_root  # SciPy is slow to import.

        bracket = _SCAN[first[crossing] - 1], _SCAN[first[crossing]]
        tolerances = {"xatol": 1e-9, "xrtol": 1e-7}
        roots = find_root(own_room, bracket, args=(limit, scope, year + 1), tolerances=tolerances)
        # The SCR jumps where the formula switches shocks, so keep the side that is past the limit.
        shares[crossing] = np.where(roots.f_x == 0, roots.x, roots.bracket[1])

    claims, premium = (hit @ amounts[:, :-1] for amounts in planned_loss_ratios(model, markets))
    return ReverseStress(
        largest=largest,
        scopes=("All lines" if by_line else "Company", *names[:singles]),
        years=model.calendar[1:],
        sizes=shares * end + 0.0,
        loss_ratios=ratio(claims, premium),
    )
