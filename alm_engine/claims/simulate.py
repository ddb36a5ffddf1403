"""The lines' accounts on simulated paths, and on the central one."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from alm_engine.arrays import Floats
from alm_engine.claims import accounts
from alm_engine.claims.accounts import Experience, from_year_zero
from alm_engine.claims.draws import binomial, correlated
from alm_engine.claims.flows import LiabilityFlows
from alm_engine.claims.line import Line
from alm_engine.claims.section import Liabilities
from alm_engine.claims.terms import line_terms
from alm_engine.claims.yearly_total import ClaimDraws, yearly_totals
from alm_engine.compute.streams import BLOCK_SIZE, Block
from alm_engine.market.scenarios import ScenarioSet


@dataclass(frozen=True)
class Steering:
    """Departures from the lines' own assumptions in years 1, 2...; the past never changes.

    Each broadcasts to (line, case, year), but for `speed`, which is (line, case).
    """

    volume: ArrayLike | None = None  # factor on that year's policies
    loss: ArrayLike | None = None  # factor on the claims of that accident year only
    retention: ArrayLike | None = None  # of the quota share, on that year's business
    reserve: ArrayLike | None = None  # factor on the claims unpaid at the start of that year
    speed: ArrayLike | None = None  # share of what would stay unpaid that is paid at once
    tariff: ArrayLike | None = None  # factor on that year's premium, for the same claims
    inflation: ArrayLike | None = None  # that year's CPI rate; expectations do not move


def simulate_lines(
    liabilities: Liabilities, scenarios: ScenarioSet, block: Block
) -> LiabilityFlows:
    """The accounts on one block of scenarios, over all their years."""
    cpi = scenarios.cpi[:, :: scenarios.grid.steps_per_year]
    cpi_rates = cpi[:, 1:] / cpi[:, :-1] - 1
    years, size = scenarios.grid.years, len(cpi)
    terms = line_terms(liabilities, years, float(scenarios.expected_inflation))

    def scores(factor: str) -> Floats:
        # Year by year, so that a longer horizon starts with the years of a shorter one.
        return block.stream(f"claims/{factor}").standard_normal((years, BLOCK_SIZE))

    shape = (len(liabilities.lines), size, years + 1)
    policies = terms.policies + np.zeros(shape)
    revision, basis = np.ones(shape), np.zeros(shape)[..., 1:]
    common_revision, common_frequency = scores("reserves"), scores("frequency")
    numbered = list(enumerate(zip(liabilities.lines, liabilities.streams, strict=True)))
    for row, (line, stream) in numbered:
        if line.book == "run_off" and line.lapse_rate:
            policies[row, :, 1:] = _survivors(line, scores(f"{stream}/lapses")[:, :size]).T
        if volatility := line.inflation.basis_volatility(scenarios.inflation_volatility):
            basis[row] = volatility * scores(f"{stream}/basis").T[:size]
        if line.reserve_volatility:
            own = scores(f"{stream}/reserves")
            score = correlated(common_revision, own, liabilities.correlation)
            variance = np.log1p(line.reserve_volatility**2)
            revision[row, :, 1:] = np.exp(np.sqrt(variance) * score.T[:size] - variance / 2)

    at_risk = accounts.exposure(terms, policies) * terms.trend
    claims = at_risk * terms.cost
    recoveries = claims * terms.excess_share
    for row, (line, stream) in numbered:
        draws = ClaimDraws.of(block.stream(f"claims/{stream}/claims"), common_frequency)
        draws = ClaimDraws(*(values[..., :size] for values in draws))
        count = line.frequency * at_risk[row, :, 1:].T
        gross, recovered = yearly_totals(line, count, draws, liabilities.correlation)
        claims[row, :, 1:], recoveries[row, :, 1:] = gross.T, recovered.T

    experience = Experience(
        policies=policies,
        claims=claims,
        recoveries=recoveries,
        prices=accounts.claim_prices(terms, cpi_rates, basis),
        revision=revision,
        retention=from_year_zero(terms.retention + np.zeros(years), terms.past_retention),
        speed=np.zeros(1),
        tariff=np.ones(1),
    )
    return accounts.close_accounts(terms, experience)


def expected_lines(
    liabilities: Liabilities, years: int, inflation: float = 0.0, steering: Steering | None = None
) -> LiabilityFlows:
    """The accounts when every year goes as expected, with CPI rising by `inflation` a year.

    The scenario axis has one entry, or one for each case of the steering.
    """
    steering = steering or Steering()
    terms = line_terms(liabilities, years, float(inflation))
    whole = np.zeros((len(liabilities.lines), 1, years))

    def steered(values: ArrayLike | None, usual: Floats | float, opening: Floats | float) -> Floats:
        return from_year_zero(whole + (usual if values is None else np.asarray(values)), opening)

    policies = terms.policies * steered(steering.volume, 1.0, 1.0)
    at_risk = accounts.exposure(terms, policies)
    claims = at_risk * terms.cost * terms.trend * steered(steering.loss, 1.0, 1.0)
    speed = None if steering.speed is None else np.asarray(steering.speed)[..., None]
    experience = Experience(
        policies=policies,
        claims=claims,
        recoveries=claims * terms.excess_share,
        prices=accounts.claim_prices(terms, steered(steering.inflation, inflation, 0.0)[..., 1:]),
        revision=steered(steering.reserve, 1.0, 1.0),
        retention=steered(steering.retention, terms.retention, terms.past_retention),
        speed=steered(speed, 0.0, 0.0),
        tariff=steered(steering.tariff, 1.0, 1.0),
    )
    return accounts.close_accounts(terms, experience)


def _survivors(line: Line, scores: Floats) -> Floats:
    """(year, scenario) policies left in years 1, 2... A fraction of a policy decays as expected."""
    whole, fraction = divmod(line.policies, 1)
    left = np.full(scores.shape[1], whole)
    survivors = np.empty_like(scores)
    for year, score in enumerate(scores):
        left = left - binomial(left, line.lapse_rate, score)
        survivors[year] = left + fraction * (1 - line.lapse_rate) ** (year + 1)
    return survivors * (1 + line.volume_change)
