"""Whatever valid study is drawn, the models give finite, balanced results or name a cause."""

import random
from contextlib import suppress
from typing import Literal, get_args, get_origin

import numpy as np
import pytest

from alm_engine import InputError, load_study, run_frontier, run_plan
from alm_engine.section import Section

READ = ("market", "liabilities", "company", "fund", "solvency", "plan", "frontier")
SMALL = {"frontier.step": 0.5, "frontier.refine": False}


def choices(section, path, rng):
    """A new value for every single field: at either bound, or anywhere between."""
    for name, value in section:
        key, kind = f"{path}.{name}", type(section).model_fields[name].annotation
        display = section.display(name)
        if isinstance(value, Section):
            yield from choices(value, key, rng)
        elif isinstance(value, tuple) and value and isinstance(value[0], Section):
            for position, item in enumerate(value):
                yield from choices(item, f"{key}.{position}", rng)
        elif kind is bool:
            yield key, not value
        elif get_origin(kind) is Literal:
            yield key, rng.choice(get_args(kind))
        elif kind in (int, float):
            yield (
                key,
                kind(
                    rng.choice([display.low, display.high, rng.uniform(display.low, display.high)])
                ),
            )
        elif kind == tuple[float, ...]:
            yield key, tuple(rng.uniform(display.low, display.high) for _ in range(len(value) or 3))


def drawn_study(seed, sections=READ):
    rng = random.Random(seed)
    study = load_study(rng.choice(["demo", "motor-solvency2", "three-lines"]))
    edits = [edit for name in sections for edit in choices(getattr(study, name), name, rng)]
    for key, value in rng.sample(edits, rng.choice([3, 15, 60])):
        with suppress(InputError):
            study = study.with_values({key: value})
    return study.with_values(SMALL | {"simulation.scenarios": rng.choice([1, 2, 20])})


def check(study):
    frontier, plan = run_frontier(study), run_plan(study)
    for figures in (frontier.mean, frontier.sd, frontier.var, frontier.tvar, frontier.coverage):
        assert np.isfinite(figures).all()
    assert np.isfinite([plan.scr, plan.mcr, plan.own_funds, plan.net_result]).all()
    assert max(frontier.max_balance_error, plan.max_balance_error) < 1e-9


def test_studies_drawn_over_the_whole_allowed_ranges():
    answered = 0
    for seed in range(40):
        with suppress(InputError):
            check(drawn_study(seed))
            answered += 1
    assert answered >= 25


@pytest.mark.parametrize(
    "changes",
    [
        {"liabilities.lines": ({"name": "Empty", "policies": 0},)},
        {
            "liabilities.lines": ({"name": "Empty", "policies": 0},),
            "company.equity": 0,
            "fund.margin.minimum": 0,
        },
        {"liabilities.lines.0.frequency": 0},
        {"simulation.scenarios": 1},
        {"market.curve.shift": -0.04},
        {"company.equity": 0, "liabilities.lines.1.loading": -0.5},
        {
            "market.equity.volatility": 0,
            "market.property.volatility": 0,
            "market.inflation.volatility": 0,
            "market.rates.black_karasinski.volatility": 0,
            "market.rates.black_karasinski.level_volatility": 0,
        },
    ],
    ids=[
        "no business",
        "nothing at all",
        "no claims",
        "one scenario",
        "negative rates",
        "bankrupt",
        "no volatility",
    ],
)
def test_extreme_studies_are_answered(changes):
    usual = SMALL | {"simulation.scenarios": 20, "fund.cost_of_capital": 0.06}
    check(load_study("demo").with_values(usual | changes))
