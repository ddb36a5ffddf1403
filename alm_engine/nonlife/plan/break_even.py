"""The inflation at which the best estimate expects claims to be paid."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.assets.ladder import RUNGS_PER_YEAR
from alm_engine.claims.flows import LiabilityFlows
from alm_engine.claims.line import Line
from alm_engine.claims.line_parts import LOWEST_INFLATION
from alm_engine.solvency.interest import mid_year_discount


def at_break_even(
    flows: LiabilityFlows,
    lines: Sequence[Line],
    discount: Floats,
    real_discount: Floats,
    long_run_inflation: float,
) -> LiabilityFlows:
    """The flows with their run-off at the inflation that linkers price, not at the long-run rate.

    Curves are (scenario or 1, year, rung). Statutory provisions do not move. Without this, a rise
    in expected inflation would lift the linkers and leave the claims that they hedge unchanged.
    """
    lags = flows.claims_run_off.shape[-1]
    years = np.arange(lags) + 0.5
    nominal, real = (mid_year_discount(c, RUNGS_PER_YEAR, lags) for c in (discount, real_discount))
    terms = np.array([(line.inflation.beta, line.inflation.excess) for line in lines])
    beta, excess = terms.T[..., None, None, None]

    def prices(cpi_rate: Floats | float) -> Floats:
        return (1 + np.maximum(beta * cpi_rate + excess, LOWEST_INFLATION)) ** years

    factor = prices((real / nominal) ** (1 / years) - 1) / prices(long_run_inflation)
    return replace(
        flows,
        claims_run_off=flows.claims_run_off * factor,
        gross_claims_run_off=flows.gross_claims_run_off * factor,
        unearned_run_off=flows.unearned_run_off * factor,
        gross_unearned_run_off=flows.gross_unearned_run_off * factor,
    )
