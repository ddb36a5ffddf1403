"""The life projection against its NumPy twin and lifelib, and its memory at a real size.

A step is one model point carried through one period of one scenario. lifelib's CashValue_ME takes
monthly steps on one scenario, with a single account and no assets, profit sharing or dynamic
lapses. Ours takes yearly steps with two accounts and all of those, and its time includes drawing
the scenarios. The products differ, so the answers are checked against the twin, not lifelib.
"""

import resource
import subprocess
import sys
from pathlib import Path

import numpy as np

from alm_engine.api.inputs import life_basis
from alm_engine.api.life import life_capital, life_orsa, one_year_scr
from alm_engine.compute.cache import no_cache
from alm_engine.compute.streams import Block
from alm_engine.life.book import open_book
from alm_engine.life.capital import value_cases
from alm_engine.life.projection.paths import by_path
from alm_engine.life.valuation import Case
from alm_engine.study.document import Study
from alm_engine.study.file import example
from benchmarks.harness import Row, timed
from tests.life import twin

POINTS, SCENARIOS, YEARS = 1000, 1000, 50
LIFELIB_POINTS = 5000


def large_study(points: int = POINTS) -> Study:
    random = np.random.default_rng(0)
    savings = [
        {
            "age": int(random.integers(25, 80)),
            "seniority": int(random.integers(0, 20)),
            "policies": 40,
            "euro": random.uniform(0.5e6, 2.5e6),
            "unit_linked": random.uniform(0, 1.2e6),
            "guaranteed_rate": float(random.choice([0, 0, 0.005, 0.015, 0.025])),
            "premium": random.uniform(0, 2e4),
            "premium_unit_share": 0.4,
        }
        for _ in range(points)
    ]
    sizes = {"life.horizon": YEARS, "simulation.scenarios": SCENARIOS}
    return Study().with_values({"life.savings": savings, **sizes})


def _valued(study: Study) -> None:
    book = open_book(life_basis(study))
    value_cases(book, [Case.of(book.opening, book.terms)], "Valuing")


def _against_twin(study: Study) -> Row:
    book = open_book(life_basis(study))
    paths = book.generator("risk_neutral").draw(Block(1, 0, 128))[0]
    order = np.arange(len(paths.prices))
    ledger, ours = timed(
        lambda: book.opening.repeated(len(order)).run(book.terms, paths, order, YEARS, record=True)
    )
    expected, theirs = timed(lambda: twin.project(book.terms, book.opening, paths), 1)
    for name in ("euro_outgo", "unit_outgo", "net_result"):
        np.testing.assert_allclose(by_path(ledger[name]).T, expected[name], rtol=1e-7, atol=0.1)
    return Row("Life kernel, 1,000 points × 128 scenarios × 50 years", ours, "NumPy twin", theirs)


def _lifelib_steps_a_second() -> float:
    """Counts every month that it computes, those after a policy has ended included."""
    import lifelib
    import modelx

    model = modelx.read_model(Path(lifelib.__file__).parent / "libraries/savings/CashValue_ME")
    projection = model.Projection
    projection.model_point_table = projection.model_point_10000.iloc[:LIFELIB_POINTS]
    present, seconds = timed(projection.pv_net_cf, 1)
    assert np.isfinite(present).all()
    steps = len(present) * projection.max_proj_len()
    model.close()
    return steps / seconds


def _whole_valuation() -> Row:
    """In a process of its own, so that the peak memory is the valuation's."""
    command = [sys.executable, "-m", "benchmarks.life", "memory"]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    seconds, megabytes = map(float, printed.split())
    assert megabytes < 1024, f"The valuation took {megabytes:.0f} MB."
    task = "Life SCR with its run-off, 1,000 points × 1,000 scenarios × 50 years"
    return Row(task, seconds, note=f"peak memory {megabytes:.0f} MB")


def run() -> list[Row]:
    study, demo, pension = large_study(), example("demo"), example("pension")
    rows = [_against_twin(study), _whole_valuation()]
    with no_cache():
        seconds = timed(lambda: _valued(study))[1]
        tenth = large_study(POINTS // 10)
        note = f"{seconds / timed(lambda: _valued(tenth))[1]:.1f} × a tenth of the points"
        rows.append(Row("Ten times the model points, 100 to 1,000", seconds, note=note))
        rows.append(Row("Life SCR with its run-off, demo", timed(lambda: life_capital(demo))[1]))
        rows.append(Row("Nested one-year SCR, demo", timed(lambda: one_year_scr(demo), 1)[1]))
        rows.append(Row("Five-year ORSA, pension", timed(lambda: life_orsa(pension), 1)[1]))
    steps, theirs = POINTS * SCENARIOS * YEARS, _lifelib_steps_a_second()
    note = (
        f"{steps / seconds / 1e6:,.0f}m against {theirs / 1e6:,.2f}m steps a second; lifelib's "
        f"time is scaled from {LIFELIB_POINTS:,} points, monthly, one scenario, no assets"
    )
    task = "Life best estimate, 1,000 points × 1,000 scenarios × 50 years"
    return [Row(task, seconds, "lifelib CashValue_ME", steps / theirs, note), *rows]


if __name__ == "__main__":
    if sys.argv[1:] == ["memory"]:
        with no_cache():
            elapsed = timed(lambda: life_capital(large_study()), 1)[1]
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        print(elapsed, peak / (2**20 if sys.platform == "darwin" else 2**10))
    else:
        for row in run():
            print(row)
