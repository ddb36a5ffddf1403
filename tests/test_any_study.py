"""Whatever valid study is drawn, the models give finite, balanced results or name a cause."""

import random
from contextlib import suppress
from typing import Literal, get_args, get_origin

import numpy as np
import pytest

from alm_engine import InputError, load_study, run_frontier, run_plan
from alm_engine.api.plan import simulate_plan
from alm_engine.assets.opening import adoption
from alm_engine.errors import Unbalanced
from alm_engine.section import Section
from tests.nonlife.funds import USER_CLASS

READ = ("market", "liabilities", "company", "policy", "fund", "solvency", "plan", "frontier")
SMALL = {"frontier.step": 0.5, "frontier.refine": False}


def choices(section, path, rng):
    """A new value for every single field: at either bound, or anywhere between."""
    for name, value in section:
        key, field = f"{path}.{name}", type(section).model_fields.get(name)
        kind = field.annotation if field else float  # an entry of a table by class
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


def drawn_company(seed):
    """Any holdings of any class, on the demo's business."""
    rng = random.Random(seed)
    own = USER_CLASS | {"traded": rng.random() < 0.7, "currency": rng.choice(["EUR", "USD"])}
    loans = {"model": "floating", "rating": "BB", "duration": 3, "treatment": "loan"}
    study = load_study("demo").with_values({"asset_classes.own": own, "asset_classes.loans": loans})
    classes = study.asset_classes

    def weights():
        shares = {key: rng.random() for key in rng.sample(classes.names, rng.choice([1, 3, 19]))}
        return {key: share / sum(shares.values()) for key, share in shares.items()}

    def bond():
        return {
            "asset_class": rng.choice(["", *(key for key, row in classes if row.is_bond)]),
            "issuer": rng.choice(["", "Acme", "Brio"]),
            "government": rng.random() < 0.3,
            "rating": rng.choice(["AAA", "A", "BBB", "B", "CCC", "unrated"]),
            "kind": rng.choice(["fixed", "floating", "indexed"]),
            "maturity": rng.choice([0, 0.2, 60, rng.uniform(0, 15), rng.uniform(0, 15)]),
            "coupon": rng.choice([0, -0.01, rng.uniform(0, 0.08)]),
        } | {name: rng.uniform(0.7e6, 1.3e6) for name in ("nominal", "book_value", "market_value")}

    gains = {key: rng.uniform(-0.3, 0.4) for key in classes.names if key != "cash"}
    study = study.with_values(
        {
            "company.weights": weights(),
            "company.unrealised_gains": gains,
            "company.bonds": [bond() for _ in range(rng.choice([0, 0, 3, 25]))],
            "company.equity": rng.choice([0, 30e6, 200e6, 2e9]),
            "company.capitalisation_reserve": rng.choice([0, 10e6]),
            "market.curve.shift": rng.choice([0, rng.uniform(-0.02, 0.03)]),
            "policy.dividends": ("papers", "solvency1", "solvency2")[seed % 3],
            "policy.thresholds.gain_share": rng.choice([0, 0.5]),
            "fund.capitalisation_reserve": rng.random() < 0.5,
            "fund.cost_of_capital": rng.choice([0, 0.06]),
            "fund.caps.notional": rng.choice([0, 2e8]),
            "fund.glide": rng.choice([(), (0, 0.5, 1)]),
            "frontier.classes": rng.sample([key for key, row in classes if row.traded], 3),
            "simulation.scenarios": 4,
        }
        | SMALL
    )
    return study.with_values(adoption(study.company, weights()) if rng.random() < 0.5 else {})


def test_studies_drawn_over_the_whole_allowed_ranges():
    answered = 0
    for seed in range(40):
        try:
            check(drawn_study(seed))
        except Unbalanced:
            raise
        except InputError:
            continue
        answered += 1
    assert answered >= 25


@pytest.mark.parametrize("seed", range(30))
def test_any_holdings_balance_under_every_dividend_rule(seed):
    study = drawn_company(seed)
    check(study)
    assert simulate_plan(study).max_balance_error < 1e-9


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
