"""How the bond duration with the least risk depends on how slowly claims are paid."""

from typing import NamedTuple

import numpy as np

from alm_engine.allocation.frontier import joined
from alm_engine.api.fund import evaluate
from alm_engine.api.inputs import require_non_life
from alm_engine.api.liabilities import central_case
from alm_engine.arrays import Floats
from alm_engine.claims.line import Line
from alm_engine.study.document import Study

DURATIONS = (0.5, 1.5, 3.0, 4.0, 5.0, 6.0, 8.0, 12.0)
_SHORT_TAIL = (0.8, 0.2)
_LONG_TAIL = (1 / 12,) * 12


class DurationCase(NamedTuple):
    """A fund that writes one line. Arrays are of shareholder value, at each of `DURATIONS`."""

    name: str
    liability_duration: float
    mean: Floats
    deviation: Floats

    @property
    def best(self) -> float:
        return DURATIONS[int(self.deviation.argmin())]


def duration_cases(study: Study) -> tuple[DurationCase, DurationCase]:
    """The shortest-tailed line and the longest, each alone with its share of the equity.

    Where all tails are within six months of each other, the largest line is paid fast, then slowly.
    """
    require_non_life(study)
    every = study.liabilities.lines
    lines = [line for line in every if line.premium] or every[:1]
    short, long = (pick(lines, key=lambda line: line.payment_delay) for pick in (min, max))
    if long.payment_delay - short.payment_delay < 0.5:
        largest = max(lines, key=lambda line: line.premium)
        short, long = _paid_as(largest, _SHORT_TAIL), _paid_as(largest, _LONG_TAIL)
    return _alone(study, short), _alone(study, long)


def _paid_as(line: Line, pattern: tuple[float, ...]) -> Line:
    name = f"{line.name[:55]}, paid over {len(pattern)} years"
    return line.changed(name=name, pattern=pattern, opening_reserves=0, reserve_run_off=())


def _alone(study: Study, line: Line) -> DurationCase:
    alone = study.with_values({"liabilities.lines": (line,)})
    whole, part = central_case(study), central_case(alone)
    size, own = (case.premium[-1] + case.provisions[-1] for case in (whole, part))
    share = float(np.clip(own / size, 0, 1)) if size > 0 else 1.0
    funds = {
        f"company.{name}": getattr(study.company, name) * share
        for name in ("equity", "capitalisation_reserve")
    }
    # Each target duration starts from the same opening bonds.
    weights = study.company.weights.vector(study.asset_classes)[None]
    funded = [alone.with_values({**funds, "fund.durations": (years,)}) for years in DURATIONS]
    sweep = joined([evaluate(each, weights) for each in funded])
    return DurationCase(line.name, float(part.duration[-1]), sweep.mean.value, sweep.sd.value)
