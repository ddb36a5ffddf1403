"""The plan: many candidates at once against one at a time, and the slowest tabs of its page."""

import numpy as np

from alm_engine.api.plan import (
    adopt_candidate,
    reverse_stress,
    run_candidates,
    run_plan,
    simulate_plan,
)
from alm_engine.compute.cache import no_cache
from alm_engine.nonlife.plan.central import Candidates
from alm_engine.study.file import example
from benchmarks.harness import Row, timed

MIXES, SAMPLED = 5671, 50


def run() -> list[Row]:
    demo, paper = example("demo"), example("three-lines")
    premium = 16.5e6 * np.random.default_rng(1).dirichlet(np.full(3, 4.0), MIXES)
    one_year = paper.with_values({"plan.years": 1})

    def one_at_a_time() -> list[float]:
        changes = (
            adopt_candidate(one_year, Candidates(premium=mix[None])) for mix in premium[:SAMPLED]
        )
        return [run_plan(one_year.with_values(change)).scr[0, 1] for change in changes]

    with no_cache():
        together, seconds = timed(lambda: run_candidates(paper, Candidates(premium=premium)))
        alone, sampled = timed(one_at_a_time, repeats=1)
        np.testing.assert_allclose(together.scr[:SAMPLED, 1], alone, rtol=1e-9)
        paths, simulating = timed(lambda: simulate_plan(demo))
        reverse, solving = timed(lambda: reverse_stress(demo))
        return [
            Row("Five-year central plan", timed(lambda: run_plan(demo))[1]),
            Row(
                f"Accounts and SCR of {MIXES:,} premium mixes",
                seconds,
                "one study at a time",
                sampled * MIXES / SAMPLED,
                f"scaled up from {SAMPLED} mixes",
            ),
            Row(
                f"Five-year plan on {len(paths.groups):,} scenarios",
                simulating,
                note=f"largest balance error {paths.max_balance_error:.0e}",
            ),
            Row(f"{reverse.sizes.size} reverse stress tests", solving),
        ]


if __name__ == "__main__":
    for row in run():
        print(row)
