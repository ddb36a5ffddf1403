"""Levers that move several assumptions consistently, and the one-click stories built on them.

A lever's position is read off the study and its baseline, and is stored nowhere. So a link, an
undo or an edit by hand can never leave a slider or a story out of step with the figures.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

from alm_engine.assets.returns import price_sensitivity
from alm_engine.assets.revaluation import on_other_curves, repriced
from alm_engine.assets.section import Company
from alm_engine.claims.line import Line
from alm_engine.errors import InputError
from alm_engine.section import Unit
from alm_engine.study.document import Study
from alm_engine.study.revaluation import LIFE_EQUITY_KEYS, REVALUED_KEYS, life_at_share_prices

RATE_SHIFT, _INFLATION = "market.curve.shift", "market.inflation.initial"


@dataclass(frozen=True)
class Lever:
    """`read(baseline, study)` is the position, 0 at the baseline. `move(baseline, study, start,
    end)` gives the changes to the study, and `keys(study)` lists the keys that it writes."""

    title: str
    description: str
    unit: Unit
    span: tuple[float, float, float]  # a slider's low, high and step
    read: Callable[[Study, Study], float]
    move: Callable[[Study, Study, float, float], Mapping[str, Any]]
    keys: Callable[[Study], tuple[str, ...]]


class Story(NamedTuple):
    title: str
    lever: str
    position: float


def _stated(company: Company) -> dict[str, Any]:
    return {key: getattr(company, key.removeprefix("company.")) for key in REVALUED_KEYS}


def _curve_lever(
    key: str, title: str, description: str, unit: Unit, span: tuple[float, float, float]
) -> Lever:
    def move(baseline: Study, study: Study, start: float, end: float) -> dict[str, Any]:
        change = {key: round(study.value(key) + end - start, 12)}
        if key == RATE_SHIFT:
            return change
        after = study.with_values(change).market
        return change | _stated(
            on_other_curves(study.company, study.asset_classes, study.market, after)
        )

    def read(baseline: Study, study: Study) -> float:
        return study.value(key) - baseline.value(key)

    return Lever(title, description, unit, span, read, move, lambda _: (key, *REVALUED_KEYS))


def _equity_price(baseline: Study, study: Study) -> float:
    gains = study.company.unrealised_gains["equity"], baseline.company.unrealised_gains["equity"]
    return (1 + gains[0]) / (1 + gains[1]) - 1


def _move_equity(baseline: Study, study: Study, start: float, end: float) -> dict[str, Any]:
    factor = (1 + end) / (1 + start)
    prices = price_sensitivity(study.asset_classes, study.market).after
    # The gain is where the position is read, so it moves even if no equity is held.
    gain = round((1 + study.company.unrealised_gains["equity"]) * factor - 1, 12)
    return (
        _stated(repriced(study.company, study.asset_classes, prices(end) / prices(start)))
        | {"company.unrealised_gains.equity": gain}
        | life_at_share_prices(study.life, start, end)
    )


def _line_pairs(baseline: Study, study: Study) -> Iterator[tuple[Line, Line]]:
    earlier = {line.name: line for line in baseline.liabilities.lines}
    return ((earlier[line.name], line) for line in study.liabilities.lines if line.name in earlier)


def _line_keys(*names: str) -> Callable[[Study], tuple[str, ...]]:
    def keys(study: Study) -> tuple[str, ...]:
        positions = range(len(study.liabilities.lines))
        return tuple(f"liabilities.lines.{n}.{name}" for n in positions for name in names)

    return keys


def _extra_loss_ratio(baseline: Study, study: Study) -> float:
    """What all lines have in common: an edit to one of several does not count."""
    gaps = (new.loss_ratio - old.loss_ratio for old, new in _line_pairs(baseline, study))
    return min(gaps, key=abs, default=0.0)


def _move_loss_ratio(baseline: Study, study: Study, start: float, end: float) -> dict[str, Any]:
    lines = study.liabilities.lines
    worse = [line.with_future_loss_ratio(line.loss_ratio + end - start) for line in lines]
    return {"liabilities.lines": worse}


def _ceded(baseline: Study, study: Study) -> float:
    pairs = [(old.reinsurance, new.reinsurance) for old, new in _line_pairs(baseline, study)]
    shares = (1 - new.retention / old.retention for old, new in pairs if old.retention)
    return min(shares, key=abs, default=0.0)


def _move_ceded(baseline: Study, study: Study, start: float, end: float) -> dict[str, Any]:
    if start >= 1:
        raise InputError("Everything is ceded already. Undo the change in quota share first.")
    factor = (1 - end) / (1 - start)
    lines = [
        line.with_retention(min(line.reinsurance.retention * factor, 1.0))
        for line in study.liabilities.lines
    ]
    return {"liabilities.lines": lines}


def _new_rules(baseline: Study, study: Study) -> float:
    return float(study.solvency.rules == "2027" != baseline.solvency.rules)


def _move_rules(baseline: Study, study: Study, start: float, end: float) -> dict[str, Any]:
    return {"solvency.rules": "2027" if end else baseline.solvency.rules}


LEVERS = {
    "rates": _curve_lever(
        RATE_SHIFT,
        "Interest rates",
        "Moves the whole curve today, and reprices the bonds held.",
        "bp",
        (-0.02, 0.02, 0.0025),
    ),
    "inflation": _curve_lever(
        _INFLATION,
        "Inflation today",
        "Added to today's inflation, then fading. Claims cost more and linkers gain.",
        "%",
        (-0.02, 0.08, 0.005),
    ),
    "equity": Lever(
        "Share prices",
        "Moves the market value of the equity held; its book value stays.",
        "%",
        (-0.5, 0.3, 0.05),
        _equity_price,
        _move_equity,
        lambda _: REVALUED_KEYS + LIFE_EQUITY_KEYS,
    ),
    "loss_ratio": Lever(
        "Loss ratio",
        "Points added to every line's loss ratio: more claims for the same premium.",
        "%",
        (-0.1, 0.15, 0.01),
        _extra_loss_ratio,
        _move_loss_ratio,
        _line_keys("frequency", "loading", "past_claims"),
    ),
    "reinsurance": Lever(
        "More reinsurance",
        "Share of the retained business that is ceded in quota share from year 1.",
        "%",
        (0.0, 0.6, 0.05),
        _ceded,
        _move_ceded,
        _line_keys("reinsurance.quota_share_change"),
    ),
    "rules": Lever(
        "2027 rules",
        "The standard formula in force from 30 January 2027.",
        "",
        (0, 1, 1),
        _new_rules,
        _move_rules,
        lambda _: ("solvency.rules",),
    ),
}
_REST = dict.fromkeys(LEVERS, 0.0)

STORIES = {
    "inflation_spike": Story("Inflation spike", "inflation", 0.04),
    "rates_up": Story("Rates +100 bp", "rates", 0.01),
    "rates_down": Story("Rates −100 bp", "rates", -0.01),
    "equity_crash": Story("Equity crash", "equity", -0.3),
    "worse_claims": Story("Worse loss ratio", "loss_ratio", 0.05),
    "more_reinsurance": Story("More reinsurance", "reinsurance", 0.2),
    "new_rules": Story("2027 rules", "rules", 1.0),
}


def positions(baseline: Study, study: Study) -> dict[str, float]:
    return {name: round(lever.read(baseline, study), 9) + 0.0 for name, lever in LEVERS.items()}


def told(baseline: Study, study: Study) -> list[str]:
    """The stories that the study tells."""
    at = positions(baseline, study)
    return [name for name, story in STORIES.items() if at[story.lever] == story.position]


def moved(baseline: Study, study: Study, wanted: Mapping[str, float]) -> Study:
    """The study with some levers at new positions, and every other edit kept."""
    now = positions(baseline, study)
    # Starting again from rest gives each setting exactly one study, which the cache then knows.
    if (rest := at_rest(baseline, study)) is not None:
        return _pulled(baseline, rest, _REST, now | dict(wanted))
    return _pulled(baseline, study, now, now | dict(wanted))


def at_rest(baseline: Study, study: Study) -> Study | None:
    """The study before the levers moved; None if edits by hand are mixed up with theirs."""
    now = positions(baseline, study)
    with suppress(InputError):
        keys = [key for name in LEVERS if now[name] for key in LEVERS[name].keys(study)]
        rest = study.with_values({key: baseline.value(key) for key in keys})
        if _pulled(baseline, rest, _REST, now) == study:
            return rest
    return None


def _pulled(
    baseline: Study, study: Study, start: Mapping[str, float], end: Mapping[str, float]
) -> Study:
    for name, lever in LEVERS.items():
        if start[name] != end[name]:
            study = study.with_values(lever.move(baseline, study, start[name], end[name]))
    return study
