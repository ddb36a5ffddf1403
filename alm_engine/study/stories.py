"""Stories and sliders: the shock that lies between a study and its baseline.

That shock is read off the two, and is stored nowhere. So a link, an undo or an edit by hand can
never leave a slider or a story out of step with the figures.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from alm_engine.assets.revaluation import at_market
from alm_engine.errors import InputError
from alm_engine.section import Section
from alm_engine.shock import Shock
from alm_engine.study.document import Study
from alm_engine.study.shocks import NO_SHOCK, applies, shocked

STORIES = {
    "inflation_spike": Shock(name="Inflation spike", year=0, inflation=0.04),
    "rates_up": Shock(name="Rates +100 bp", year=0, rates=0.01),
    "rates_down": Shock(name="Rates −100 bp", year=0, rates=-0.01),
    "equity_crash": Shock(name="Equity crash", year=0, equity=-0.3),
    "worse_claims": Shock(name="Worse loss ratio", year=0, loss_ratio=0.05),
    "more_reinsurance": Shock(name="More reinsurance", year=0, ceded=0.2),
    "new_rules": Shock(name="2027 rules", year=0, new_rules=True),
}
_REVALUED = ("company.unrealised_gains", "company.held", "company.bonds", "company.priced_at_shift")
_LINE = "liabilities.lines.{}."
# What each size that can be read back writes; the released pages wrote rates into the assets too.
_WRITTEN = {
    "rates": ("market.curve.shift", *_REVALUED),
    "inflation": ("market.inflation.initial", *_REVALUED),
    "equity": (*_REVALUED, "life.assets.holdings", "life.savings"),
    "loss_ratio": (_LINE + "frequency", _LINE + "loading", _LINE + "past_claims"),
    "ceded": (_LINE + "reinsurance.quota_share_change",),
    "new_rules": ("solvency.rules",),
}


def offered(study: Study) -> dict[str, Shock]:
    """The stories that have something to strike in this study."""
    return {
        key: story
        for key, story in STORIES.items()
        if all(applies(study, size) for size in story.sizes())
    }


def shock_between(baseline: Study, study: Study) -> Shock:
    """Of a size of the lines, only what they all have in common: an edit to one does not count."""
    earlier = {line.name: line for line in baseline.liabilities.lines}
    pairs = [(earlier[line.name], line) for line in study.liabilities.lines if line.name in earlier]
    retained = [(old.reinsurance.retention, new.reinsurance.retention) for old, new in pairs]
    was, now = (1 + each.company.unrealised_gains["equity"] for each in (baseline, study))
    moves: dict[str, list[float]] = {
        "rates": [study.market.curve.shift - baseline.market.curve.shift],
        "inflation": [study.market.inflation.initial - baseline.market.inflation.initial],
        "equity": [now / was - 1],
        "loss_ratio": [new.loss_ratio - old.loss_ratio for old, new in pairs],
        "ceded": [1 - new / old for old, new in retained if old],
    }
    sizes = {size: min(each, key=abs, default=0.0) for size, each in moves.items()}
    sizes = {size: round(move, 9) + 0.0 for size, move in sizes.items()}
    new_rules = study.solvency.rules == "2027" != baseline.solvency.rules
    # Not validated, since edits by hand can lie outside the bounds of a shock.
    return NO_SHOCK.model_copy(update=sizes | {"new_rules": new_rules})


def told(baseline: Study, study: Study) -> list[str]:
    """The stories that the study tells."""
    sizes = shock_between(baseline, study).sizes().items()
    return [key for key, story in offered(study).items() if story.sizes().items() <= sizes]


def moved(baseline: Study, study: Study, sizes: Mapping[str, float]) -> Study:
    """The study with some sizes of its shock changed, and every other edit kept."""
    now = shock_between(baseline, study)
    wanted = now.model_copy(update=sizes)
    # Starting again from rest gives each setting exactly one study, which the cache then knows.
    if (rest := at_rest(baseline, study)) is not None:
        return shocked(rest, wanted)
    if now.new_rules:
        study = study.with_values({"solvency.rules": baseline.solvency.rules})
    return shocked(study, wanted, since=now)


def at_rest(baseline: Study, study: Study) -> Study | None:
    """The study before its shock; None if edits by hand are mixed up with the shock's."""
    shock, lines = shock_between(baseline, study), range(len(study.liabilities.lines) or 1)
    keys = {key.format(n) for size in shock.sizes() for key in _WRITTEN[size] for n in lines}
    if study.company.priced_at_shift == baseline.company.priced_at_shift and not (
        shock.inflation or shock.equity
    ):
        keys -= set(_REVALUED)
    with suppress(InputError):
        rest = study.with_values({key: baseline.value(key) for key in keys}) if keys else study
        if _alike(shocked(rest, shock), study):
            return rest
        # The released pages stated the assets after the move in rates, before any other move.
        rates = NO_SHOCK.model_copy(update={"rates": shock.rates})
        first = shocked(rest, rates)
        stated = {"company": at_market(first.company, first.asset_classes, first.market)}
        if _alike(shocked(first.with_values(stated), shock, since=rates), study):
            return rest
    return None


def _alike(one: Any, other: Any) -> bool:
    """Equal but for rounding, since a stored study may come from another release."""
    if one == other:
        return True
    if isinstance(one, Section | tuple) and isinstance(other, Section | tuple):
        ours, theirs = list(one), list(other)
        return len(ours) == len(theirs) and all(map(_alike, ours, theirs))
    numbers = isinstance(one, float) and isinstance(other, float)
    return numbers and math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-10)
