"""Shapley values, the premium grid and the standard formula: `python -m benchmarks.capital`."""

from math import factorial

import numpy as np
import solvency2

from alm_engine.api.capital import optimise
from alm_engine.api.inputs import plan_model
from alm_engine.capital.allocation import Cost, allocate
from alm_engine.capital.consumption import sub_module_cost
from alm_engine.capital.decisions import Decisions
from alm_engine.compute.cache import no_cache
from alm_engine.solvency.aggregation import SUB_MODULES
from alm_engine.solvency.interest import shocked_discount
from alm_engine.solvency.rules import rule_set
from alm_engine.solvency.underwriting import Volume, premium_reserve
from alm_engine.study.file import example
from benchmarks.harness import Row, timed

RULES = rule_set("2026")


def run() -> list[Row]:
    return [*_shapley(), *_premium_grid(), _shocked_curves(), _against_the_peer()]


def _shapley() -> list[Row]:
    names = [name for module in SUB_MODULES.values() for name in module]
    amounts = np.random.default_rng(1).uniform(1, 100, len(names))

    def game(count: int) -> tuple:
        charges = dict(zip(names[:count], amounts.tolist(), strict=False))
        return tuple(charges), sub_module_cost(RULES, charges, True)

    large, seconds = timed(lambda: allocate(*game(20)))
    np.testing.assert_allclose(large.amounts["shapley"].sum(), large.total)
    small, ours = timed(lambda: allocate(*game(12)))
    plain, theirs = timed(lambda: _one_coalition_at_a_time(12, game(12)[1]), repeats=1)
    np.testing.assert_allclose(small.amounts["shapley"], plain)
    note = "1,048,575 coalitions, with the three other methods and the check for objections"
    return [
        Row("Exact Shapley, 20 sub-modules", seconds, note=note),
        Row("Exact Shapley, 12 sub-modules", ours, "one coalition at a time", theirs),
    ]


def _one_coalition_at_a_time(count: int, cost: Cost) -> np.ndarray:
    values = [float(cost((mask >> np.arange(count)) & 1)) for mask in range(2**count)]
    shapley = np.zeros(count)
    for mask in range(2**count - 1):
        size = mask.bit_count()
        weight = factorial(size) * factorial(count - size - 1) / factorial(count)
        for player in range(count):
            shapley[player] += weight * (values[mask | 1 << player] - values[mask])
    return shapley


def _premium_grid() -> list[Row]:
    alone = {
        "capital.optimiser.assets.optimise": False,
        "capital.optimiser.retention.rule": "fixed",
    }
    study = example("three-lines").with_values(alone)
    decisions = Decisions(plan_model(study), study.capital.optimiser)
    grid = decisions.levers[0].grid()
    assert len(grid) == 5671
    with no_cache():
        optimum, seconds = timed(lambda: optimise(study))
        _, all_levers = timed(lambda: optimise(example("demo")))
    sample = grid[::100]
    batch = decisions.first_year(decisions.at(sample))
    single, theirs = timed(
        lambda: [decisions.first_year(decisions.at(mix[None])).scr[0, 1] for mix in sample], 1
    )
    np.testing.assert_allclose(batch.scr[:, 1], single)
    assert optimum.tried >= len(grid)
    return [
        Row(
            "Best of the paper's 5,671 premium mixes",
            seconds,
            "one mix at a time",
            theirs * len(grid) / len(sample),
            f"with the refinement; the loop is scaled up from {len(sample)} mixes",
        ),
        Row("Asset mix, premium mix and retentions of the demo", all_levers),
    ]


def _shocked_curves() -> Row:
    rates = np.random.default_rng(2).uniform(-0.01, 0.05, (128, 16, 1))
    discount = (1 + rates) ** -(np.arange(81) / 2)
    _, seconds = timed(lambda: shocked_discount(rule_set("2027"), discount, 2))
    return Row("2027 up and down shocks on 2,048 curves of 80 maturities", seconds)


def _against_the_peer() -> Row:
    volumes = np.random.default_rng(3).uniform(0, 100, (12, 2, 10))
    segments = list(RULES.premium_reserve.segments)[:12]
    context = solvency2.Context("2026-06-30", "2026-12-01", "EUR", "EU-S2-DOCUMENTS-2024-2025-v0.1")

    def peer(case: int) -> float:
        keys = ("premium_volume", "reserve_volume", "geographic_diversification")
        inputs = {
            str(i + 1): dict(zip(keys, [*volumes[i, :, case].tolist(), 1], strict=True))
            for i in range(12)
        }
        return solvency2.premium_reserve_risk(inputs, context=context).value

    book = {name: Volume(*pair) for name, pair in zip(segments, volumes, strict=True)}
    ours, seconds = timed(lambda: premium_reserve(RULES, book).non_life)
    theirs, their_seconds = timed(lambda: [peer(case) for case in range(10)], repeats=1)
    np.testing.assert_allclose(ours, theirs)
    note = "the package also builds an audit record for each call"
    return Row("Premium and reserve risk of 10 books", seconds, "solvency2", their_seconds, note)


if __name__ == "__main__":
    for row in run():
        print(row)
