"""A line stated by its premium and loss ratio."""

from itertools import product

import numpy as np
import pytest

from alm_engine.claims.line import Line
from alm_engine.commands.common import changed
from alm_engine.errors import InputError
from alm_engine.study.document import Study
from alm_engine.views.cautions import assumed_risk, non_life_cautions

KEY = "liabilities.lines.0"
# 50,000 × 10% × €2,016 = €10.08m, which is 72% of €14m.
FACTS = {"policies": 50e3, "frequency": 0.1, "severity": {"mean": 2016}, "loss_ratio": 0.72}


def mutual(**line):
    company = {"equity": 12e6, "weights": {"bonds": 1}}
    lines = {"lines": [{"name": "Motor", **line}]}
    return Study.from_values({"format_version": 2, "company": company, "liabilities": lines})


def test_what_is_stated_comes_back_exactly():
    random = np.random.default_rng(3)
    start = mutual(premium=14e6, loss_ratio=0.72)
    for premium, ratio in zip(random.integers(1e4, 1e10, 50), range(10, 10_000, 200), strict=True):
        stated = {"premium": int(premium), "loss_ratio": ratio / 1000}
        edited = start.with_values({f"{KEY}.{name}": value for name, value in stated.items()})
        for line in (Line(**stated), mutual(**stated).value(KEY), edited.value(KEY)):
            assert (line.premium, line.loss_ratio) == tuple(stated.values())


@pytest.mark.parametrize("kept", list(product([True, False], repeat=5)))
def test_each_combination_keeps_what_it_gives_or_is_refused(kept):
    facts = FACTS | {"premium": 14e6}
    given = {name: facts[name] for name, keep in zip(facts, kept, strict=True) if keep}
    if len(given) < 4 and not {"premium", "loss_ratio"} <= given.keys():
        with pytest.raises(InputError, match=rf"^{KEY}: .*loss_ratio"):
            mutual(**given)
        return
    line = mutual(**given).value(KEY)
    assert (line.premium, line.loss_ratio) == (14e6, 0.72)
    assert line.policies * line.frequency * line.severity.mean == pytest.approx(10.08e6)
    held = dict(line) | {"severity": {"mean": line.severity.mean}}
    assert all(held[name] == given[name] for name in given.keys() & held.keys())


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (FACTS | {"premium": 15e6}, "premium is 15,000,000.00, but .* give 14,000,000.00"),
        ({"premium": 1e6, "loss_ratio": 0.7, "loading": 0.4}, "loss_ratio or loading, not both"),
        ({"premium": 1e6, "loss_ratio": 72}, "loss_ratio must be between"),
        ({"premium": "14m", "loss_ratio": 0.7}, "premium must be a number, not '14m'"),
        ({"premium": True, "loss_ratio": 0.7}, "premium must be a number"),
        ({"premium": float("nan"), "loss_ratio": 0.7}, "premium must be between"),
        ({"premium": 1e6, "loss_ratio": 0.7, "policies": 0}, "give 0.00: leave out policies"),
        ({"premium": 1e9, "loss_ratio": 0.7, "policies": 1}, "for that premium, frequency must"),
    ],
)
def test_contradictions_are_refused_by_name(line, message):
    with pytest.raises(InputError, match=rf"^{KEY}: .*{message}.*\.$"):
        mutual(**line)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (["premium=2e7", "policies=10"], "premium: it sets policies"),
        (["loading=0.3", "loss_ratio=0.8"], "loss_ratio: it sets loading"),
        (["loss_ratio=0.8", "frequency=0.2"], "loss_ratio: it sets frequency"),
        (["premium=much"], "premium: must be a number, not 'much'"),
        (["loss_ratio=80"], "loss_ratio: must be between"),
    ],
)
def test_an_edit_never_undoes_another_silently(settings, message):
    with pytest.raises(InputError, match=rf"^Motor\.{message}.*\.$"):
        changed(mutual(premium=14e6, loss_ratio=0.72), [f"{KEY}.{text}" for text in settings])


def test_each_of_the_two_moves_alone():
    study = mutual(premium=14e6, loss_ratio=0.72)
    dearer = changed(study, [f"{KEY}.loss_ratio=0.8"]).value(KEY)
    larger = changed(study, [f"{KEY}.premium=2e7", f"{KEY}.severity.mean=4000"]).value(KEY)
    assert (dearer.premium, dearer.loss_ratio) == (14e6, 0.8)
    assert (larger.premium, larger.loss_ratio, larger.severity.mean) == (2e7, 0.72, 4000)


def test_risk_that_was_not_given_is_a_caution_until_it_is():
    study = mutual(premium=14e6, loss_ratio=0.72)
    spread, reserves, inflation = assumed_risk(study)
    # 4,032 claims of variation 2, and 5% of systematic volatility: √(5 / 4,032 + 0.05²).
    assert "6.1% on Motor" in spread
    assert "No reserve volatility" in reserves and "No claims inflation" in inflation
    assert {spread, reserves, inflation} <= set(non_life_cautions(study, simulated=True))
    assert assumed_risk(study.with_values({f"{KEY}.reserve_volatility": 0.08})) == [
        spread,
        inflation,
    ]
    given = {"systematic_volatility": 0.05, "reserve_volatility": 0, "inflation": {"beta": 0}}
    assert not assumed_risk(
        mutual(premium=14e6, loss_ratio=0.72, severity={"variation": 2}, **given)
    )
