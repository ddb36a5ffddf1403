"""Several ways to run a company in one projection, apart from the optimiser's own route."""

from alm_engine.api.inputs import plan_model
from alm_engine.claims.simulate import Steering
from alm_engine.nonlife.plan.central import central_markets, expected_flows, volume_factors
from alm_engine.nonlife.plan.projection import project


def run_candidates(study, weights=None, premium=None, retention=None, years=1):
    """Each array has a row for each candidate, and None keeps the study's."""
    model = plan_model(study)
    markets = central_markets(model, years)
    steering = Steering(
        volume=None if premium is None else volume_factors(model, premium).T[..., None],
        retention=None if retention is None else retention.T[..., None],
    )
    return project(model, markets, expected_flows(model, markets, steering), weights)
