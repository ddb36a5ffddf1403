"""The asset-only searches against a NumPy twin and skfolio."""

import numpy as np
from skfolio import RiskMeasure
from skfolio.optimization import MeanRisk

from alm_engine.allocation.measures import Risk, measure_risk
from alm_engine.allocation.search import efficient_set
from alm_engine.allocation.solver import Solver
from alm_engine.api.portfolio import problem_of
from alm_engine.study.file import example
from benchmarks.harness import Row, timed
from tests.allocation.samples import fat_tailed, long_only, risk_twin


def run() -> list[Row]:
    return [*_grid_searches(), _tvar_frontier()]


def _grid_searches() -> list[Row]:
    problem = problem_of(example("seven-classes"))
    returns, space, rows = problem.universe.returns, problem.space(), []
    others = space.weights(space.moves[::500])
    for measure in ("cornish_fisher_var", "tvar", "wang", "historical_var"):
        risk = Risk(measure, 0.995)
        found, seconds = timed(lambda risk=risk: efficient_set(returns, problem.space(), risk))
        np.testing.assert_allclose(found.risk, risk_twin(returns, found.weights, risk), atol=1e-9)
        rival = np.searchsorted(found.mean, others @ returns.mean(axis=0) - 1e-12)
        assert (found.risk[rival] <= risk_twin(returns, others, risk) + 1e-9).all()
        task = f"{risk.label} search, {space.size:,} allocations × {len(returns):,} returns"
        rows.append(Row(task, seconds, note="counting and listing the grid included"))
    return rows


def _tvar_frontier() -> Row:
    returns, risk = fat_tailed(10_000, 8), Risk("tvar", 0.95)
    ours, seconds = timed(lambda: Solver(returns, long_only(8), risk).frontier(20))
    peer = MeanRisk(risk_measure=RiskMeasure.CVAR, cvar_beta=0.95, efficient_frontier_size=20)
    theirs, their_seconds = timed(lambda: peer.fit(returns).weights_, repeats=1)
    # skfolio spaces its points slightly differently, so compare the risks at its means.
    solver = Solver(returns, long_only(8), risk)
    matched = np.array([solver.least_risk(gain) for gain in theirs @ solver.gains])
    gap = measure_risk(returns, matched, risk) - measure_risk(returns, theirs, risk)
    assert len(ours) == len(theirs) and np.abs(gap).max() < 1e-6
    note = f"largest gap in TVaR {np.abs(gap).max():.0e}"
    return Row("TVaR 95% frontier, 20 points, 10,000 × 8", seconds, "skfolio", their_seconds, note)


if __name__ == "__main__":
    print(*run(), sep="\n")
