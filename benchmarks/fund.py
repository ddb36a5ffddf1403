"""The default frontier beside its NumPy twin, and how it scales."""

import os

import numba
import numpy as np

from alm_engine.api.frontier import preview_frontier, run_frontier
from alm_engine.api.fund import evaluate
from alm_engine.api.inputs import fund_model
from alm_engine.compute.cache import no_cache
from alm_engine.compute.lanes import WIDTH, load, store
from alm_engine.compute.streams import blocks
from alm_engine.nonlife.fund.kernel import project
from alm_engine.nonlife.fund.paths import prepare, targets_for
from alm_engine.study.file import example
from benchmarks.harness import Row, timed
from tests.nonlife import twin

TWIN_EVERY = 7  # allocations; the twin's cost is the same for each, so its time is scaled up


def side_by_side(parts):
    """Blocks of the twin's inputs as one, so that NumPy has all scenarios to vectorise over."""
    first = parts[0]
    if isinstance(first, tuple):
        return type(first)(*map(side_by_side, zip(*parts, strict=True)))
    by_scenario = np.shape(first) != np.shape(parts[-1])  # the last block is shorter
    return np.concatenate(parts, axis=-1) if by_scenario else first


def against_twin(study, frontier, seconds):
    model = fund_model(study)
    targets = targets_for(model, frontier.weights)
    inputs = [prepare(model, targets, block)[:2] for block in blocks(study.simulation)]
    _, kernel = timed(lambda: [project(*block) for block in inputs], 2)
    paths = side_by_side([twin.scenarios_last(block[0]) for block in inputs])
    sample = np.moveaxis(inputs[0][1].weights, -1, 0)[::TWIN_EVERY]
    values, slow = timed(lambda: [twin.project(paths, weights)[0] for weights in sample], 1)
    np.testing.assert_allclose(np.mean(values, axis=1), frontier.mean.value[::TWIN_EVERY], 1e-10)
    np.testing.assert_allclose(np.std(values, 1, ddof=1), frontier.sd.value[::TWIN_EVERY], 1e-10)
    slow *= frontier.searched / len(sample)
    each = kernel / (frontier.searched * paths.cash_growth.size)
    return [
        Row(
            "Frontier, 1,771 × 1,000 × 30, cold cache",
            seconds,
            "NumPy twin",
            slow,
            "twin timed on 1 allocation in 7",
        ),
        Row(
            "Its kernel alone, one thread",
            kernel,
            "NumPy twin",
            slow,
            f"{each * 1e9:.0f} ns an allocation-step",
        ),
    ]


@numba.njit(fastmath={"contract"})
def multiply_adds(memory, turns):
    """Three independent chains keep both of a core's multiply-add units busy."""
    a, b, c = load(memory, 0), load(memory, 1), load(memory, 2)
    for _ in range(turns):
        a, b, c = a * 0.5 + 1, b * 0.5 + 1, c * 0.5 + 1
    store(memory, 0, a + b + c)


def arithmetic_peak(turns=100_000_000):
    _, seconds = timed(lambda: multiply_adds(np.zeros((3, WIDTH)), turns))
    return Row(
        "Multiply-adds alone, one thread",
        seconds,
        note=f"{6 * WIDTH * turns / seconds / 1e9:.0f} GFLOP/s",
    )


def run() -> list[Row]:
    study = example("demo")

    def sweep(changes, repeats=3):
        return timed(lambda: run_frontier(study.with_values(changes)), repeats)

    with no_cache():
        frontier, default = sweep({}, 5)
        rows = [*against_twin(study, frontier, default), arithmetic_peak()]
        _, with_scr = sweep({"fund.cost_of_capital": 0.06})
        rows.append(
            Row("With the yearly SCR", with_scr, note=f"{with_scr / default:.2f} × default")
        )
        rows.append(Row("Preview, 286 × 256", timed(lambda: preview_frontier(study))[1]))

        os.environ["ALM_THREADS"] = "1"
        single, one = sweep({})
        os.environ["ALM_THREADS"] = "2"
        double, two = sweep({})
        del os.environ["ALM_THREADS"]
        np.testing.assert_array_equal(single.mean, double.mean)
        rows.append(Row("Two threads", two, "one thread", one))

        # Against ten runs in a row, since a long run cannot pick its quietest moment.
        _, ten = timed(lambda: [run_frontier(study) for _ in range(10)], 1)
        _, longer = sweep({"simulation.scenarios": 10_000}, 1)
        _, wider = timed(lambda: evaluate(study, np.repeat(frontier.weights, 10, axis=0)), 1)
        for what, seconds in (("scenarios", longer), ("allocations", wider)):
            note = f"{10 * seconds / ten:.1f} × the mean of ten default runs"
            rows.append(Row(f"Ten times the {what}", seconds, note=note))

        classes = (*frontier.classes, "corporate", "corporate_bbb", "high_yield", "cash")
        for count in (4, 8):
            found, seconds = sweep(
                {"frontier.refine": True, "frontier.classes": classes[:count]}, 1
            )
            rows.append(
                Row(
                    f"Refined to 1%, {count} classes",
                    seconds,
                    note=f"{found.searched:,} allocations",
                )
            )
    return rows
