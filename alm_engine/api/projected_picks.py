"""Runs the asset-only allocations through the life or the non-life projection."""

from typing import Any

import numpy as np

from alm_engine.allocation.picks import NAMED, solve
from alm_engine.allocation.projected import (
    INDICATORS,
    ProjectedCase,
    ProjectedPicks,
    projected_shares,
    projected_weights,
    with_efficient_set,
)
from alm_engine.allocation.universe import Universe
from alm_engine.api.inputs import fund_model
from alm_engine.api.life import compare_allocations
from alm_engine.api.portfolio import problem_of
from alm_engine.arrays import Floats
from alm_engine.assets import opening
from alm_engine.life import outlook
from alm_engine.nonlife.projected_picks import fund_cases
from alm_engine.study.document import Study
from alm_engine.study.formats import FORMAT1_IN_LIFE


def class_mapping(study: Study, classes: Universe, projection: str) -> Floats:
    """(class, ALM class). In format 1, only the life fund keeps unlisted equity apart."""
    former, life = study.origin.format == 1, projection == "life"
    unlisted = None if former and not life else "private_equity"
    merged = FORMAT1_IN_LIFE if former and life else {}
    return projected_shares(classes, study.asset_classes, unlisted, merged)


def adoption(study: Study, classes: Universe, weights: Floats, projection: str) -> dict[str, Any]:
    """The changes that make `weights` the allocation of the company or of the life fund."""
    shares = projected_weights(weights, class_mapping(study, classes, projection))
    mapped = dict(zip(study.asset_classes.names, shares.tolist(), strict=True))
    if projection == "life":
        return dict(outlook.adoption(mapped))
    return dict(opening.adoption(study.company, mapped))


def project_picks(study: Study, also: int | None = None) -> ProjectedPicks:
    """`also` is one more allocation to follow year by year, by its position among those sent."""
    settings, problem = study.portfolio.handover, problem_of(study)
    found = solve(problem)
    sent = with_efficient_set(found) if settings.allocations == "efficient" else found.named
    followed = [row for row in range(len(sent.mean)) if row < len(NAMED) or row == also]
    shares = class_mapping(study, problem.universe, settings.projection)
    weights = projected_weights(sent.weights, shares)
    if settings.projection == "life":
        compared = compare_allocations(study, weights)
        cases = [
            ProjectedCase(
                years.discounted_margin,
                np.zeros((len(NAMED),) * 2),
                {name: getattr(years, name)[followed, : settings.years] for name in INDICATORS},
            )
            for years in (compared.central, compared.adverse)
        ]
    else:
        cases = fund_cases(fund_model(study), study.simulation, settings, weights, followed)
    return ProjectedPicks(settings.projection, sent, tuple(followed), *cases)
