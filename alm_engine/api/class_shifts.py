"""Why the recommended allocation is what it is: the effect of a little more of each class."""

from dataclasses import dataclass

import numpy as np

from alm_engine.api.fund import opening_capital
from alm_engine.api.inputs import fund_model
from alm_engine.arrays import Floats
from alm_engine.assets.section import ASSET_CLASSES
from alm_engine.compute import estimates
from alm_engine.compute.estimates import Estimate
from alm_engine.nonlife.evaluate import samples
from alm_engine.study.document import Study

SHIFT = 0.05


@dataclass(frozen=True)
class Shifts:
    """Changes, by class, from moving `SHIFT` of the assets out of `source` into that class."""

    source: str
    classes: tuple[str, ...]
    mean: Estimate  # its error is that of the difference on the same scenarios
    sd: Floats
    scr: Floats


def shifts_from_current(study: Study) -> Shifts:
    current = study.company.weights.vector(study.asset_classes)
    source = int(current.argmax())  # the largest of eight weights always has 5% to give
    classes = tuple(name for name in study.frontier.classes if name != ASSET_CLASSES[source])
    weights = np.tile(current, (len(classes) + 1, 1))
    for row, name in enumerate(classes, 1):
        weights[row, source] -= SHIFT
        weights[row, ASSET_CLASSES.index(name)] += SHIFT
    values, groups = samples(fund_model(study), study.simulation, weights)
    sd, scr = estimates.standard_deviation(values).value, opening_capital(study, weights).scr
    gain = estimates.mean(values[1:] - values[0], groups)
    return Shifts(ASSET_CLASSES[source], classes, gain, sd[1:] - sd[0], scr[1:] - scr[0])
