"""The plan: the central case, and the slowest tabs of its page."""

from alm_engine.api.plan import reverse_stress, run_plan, simulate_plan
from alm_engine.compute.cache import no_cache
from alm_engine.study.file import example
from benchmarks.harness import Row, timed


def run() -> list[Row]:
    demo = example("demo")
    with no_cache():
        paths, simulating = timed(lambda: simulate_plan(demo))
        reverse, solving = timed(lambda: reverse_stress(demo))
        return [
            Row("Five-year central plan", timed(lambda: run_plan(demo))[1]),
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
