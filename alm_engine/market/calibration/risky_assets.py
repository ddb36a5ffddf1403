"""Equity and property from history, in the generator's own parameters.

`expected_return` is the continuously compounded mean of the total return, cash included.
"""

import numpy as np
from scipy.special import gammaln, logsumexp

from alm_engine.arrays import Floats
from alm_engine.errors import InputError
from alm_engine.market.calibration.history import History, Kind
from alm_engine.market.calibration.likelihood import (
    Estimated,
    Unknown,
    maximise,
    normal_log_density,
    unknown,
)
from alm_engine.market.calibration.model import PROBABILITIES, Model, Settings, Values, normal_bands
from alm_engine.market.calibration.periods import PER_YEAR, Period
from alm_engine.market.equity import MONTHS, JumpTerms, jump_terms, regime_terms, stress_months
from alm_engine.market.section import Jumps, Regimes, RiskyAsset

_KINDS: tuple[Kind, ...] = ("price", "total_return", "returns")
_COMMON = [
    Unknown("expected_return", "Expected return", "%", -1.0, 1.0),
    unknown(RiskyAsset, "volatility", 1e-4),
]
# The likelihood has no maximum if the diffusion may vanish on one observation.
_JUMPS = [
    unknown(Jumps, "intensity"),
    unknown(Jumps, "variance_share")._replace(high=0.95),
    unknown(Jumps, "bias"),
]
_REGIMES = [unknown(Regimes, name) for name in Regimes.model_fields]
_FORECAST_DRAWS = 20_000
_SMOOTHED = 0.3


def _returns(history: History, period: Period, settings: Settings) -> History:
    returns = history.returns(period, settings.income_yield)
    if (returns.values <= -1).any():
        raise InputError(f"'{history.names[0]}' loses everything, which these models cannot do.")
    return returns


def _monthly_returns(history: History, period: Period, settings: Settings) -> History:
    """Regimes switch once a month, so nothing finer is used."""
    return _returns(history, "month" if PER_YEAR[period] > MONTHS else period, settings)


def _logs(sample: History) -> tuple[Floats, float, list[float]]:
    """Log returns, their period in years, and the lognormal estimates."""
    logs, dt = np.log1p(sample.values[:, 0]), 1 / PER_YEAR[sample.period]
    variance = logs.var() / dt
    return logs, dt, [logs.mean() / dt + variance / 2, max(np.sqrt(variance), 1e-4)]


def _with_smoothing_note(found: Estimated, logs: Floats) -> Estimated:
    centred = logs - logs.mean()
    persistence = centred[1:] @ centred[:-1] / max(centred @ centred, 1e-300)
    if persistence < max(_SMOOTHED, 2 / np.sqrt(len(logs))):
        return found
    note = (
        f"Successive returns are {persistence:.0%} correlated, as in a smoothed index. The model "
        "takes them as independent, so it understates the risk over longer periods."
    )
    return found.noting(note)


def _lognormal(sample: History, _: Settings) -> Estimated:
    logs, dt, start = _logs(sample)

    def log_densities(expected: float, volatility: float) -> Floats:
        return normal_log_density(logs, (expected - volatility**2 / 2) * dt, volatility**2 * dt)

    return _with_smoothing_note(maximise(log_densities, _COMMON, [start], [start[1]] * 2), logs)


def _lognormal_forecast(values: Values, _: History, __: Settings, times: Floats) -> Floats:
    variance = values["volatility"] ** 2 * times
    return np.exp(normal_bands(values["expected_return"] * times - variance / 2, variance))


def _jump_law(expected: float, volatility: float, *jumps: float) -> tuple[float, JumpTerms]:
    """The drift of the log price between jumps, and the jumps."""
    shape = Jumps.model_construct(None, **dict(zip(Jumps.model_fields, jumps, strict=True)))
    terms = jump_terms(RiskyAsset.model_construct(volatility=volatility, jumps=shape))
    return expected - terms.diffusion**2 / 2 - terms.compensator, terms


def _merton(sample: History, _: Settings) -> Estimated:
    logs, dt, start = _logs(sample)

    def log_densities(*values: float) -> Floats:
        drift, terms = _jump_law(*values)
        rate = terms.intensity * dt
        counts = np.arange(int(rate + 7 * np.sqrt(rate)) + 7)[:, None]
        variance = terms.diffusion**2 * dt + counts * terms.deviation**2
        given = normal_log_density(logs, drift * dt + counts * terms.mean, variance)
        return logsumexp(given + counts * np.log(rate) - rate - gammaln(counts + 1), axis=0)

    starts = [[*start, intensity, 0.4, -0.3] for intensity in (0.05 / dt, 0.4 / dt)]
    scales = [start[1], start[1], 0.2 / dt, 0.5, 0.5]
    return _with_smoothing_note(maximise(log_densities, _COMMON + _JUMPS, starts, scales), logs)


def _merton_forecast(values: Values, _: History, __: Settings, times: Floats) -> Floats:
    (drift, terms), rng = _jump_law(*values.values()), np.random.default_rng(0)
    counts = rng.poisson(terms.intensity * times, (_FORECAST_DRAWS, len(times)))
    variance = terms.diffusion**2 * times + counts * terms.deviation**2
    return _simulated_bands(drift * times + counts * terms.mean, variance, rng)


def _regime_law(
    expected: float, volatility: float, *values: float
) -> tuple[Regimes, Floats, Floats, Floats]:
    """The regimes, and for each its share of time, the drift of the log price and its variance."""
    regimes = Regimes.model_construct(None, **dict(zip(Regimes.model_fields, values, strict=True)))
    asset = RiskyAsset.model_construct(volatility=volatility, regimes=regimes)
    shares, variances, premia = regime_terms(asset)
    return regimes, shares, expected + premia - variances / 2, variances


def _regimes(sample: History, _: Settings) -> Estimated:
    logs, dt, start = _logs(sample)
    months = round(dt * MONTHS)
    stressed = np.arange(months + 1) / MONTHS
    time = np.column_stack([dt - stressed, stressed])

    def log_densities(*values: float) -> Floats:
        """Hamilton's filter, over the months of stress that each period may hold."""
        regimes, shares, drifts, variances = _regime_law(*values)
        given = np.exp(normal_log_density(logs[:, None], time @ drifts, time @ variances)) + 1e-300
        joint = np.einsum("tm,imj->tij", given, stress_months(regimes, months)).reshape(-1, 4)
        calm, densities = float(shares[0]), []
        for stay, enter, leave, remain in joint.tolist():
            ends_calm = calm * stay + (1 - calm) * leave
            densities.append(ends_calm + calm * enter + (1 - calm) * remain)
            calm = ends_calm / densities[-1]
        return np.log(densities)

    starts = [[*start, 0.04, 0.15, 2.0, 1.5 * start[1]], [*start, 0.02, 0.03, 1.5, 0.5 * start[1]]]
    scales = [start[1], start[1], 0.1, 0.3, 2.0, 2 * start[1]]
    return maximise(log_densities, _COMMON + _REGIMES, starts, scales)


def _regimes_forecast(values: Values, _: History, __: Settings, times: Floats) -> Floats:
    """From the long-run mix of regimes, as the generator starts."""
    regimes, shares, drifts, variances = _regime_law(*values.values())
    rng, months = np.random.default_rng(0), np.rint(times * MONTHS).astype(int)
    state, states = rng.random(_FORECAST_DRAWS) < shares[1], []
    for _month in range(months[-1]):
        states.append(state)
        state = rng.random(len(state)) < np.where(state, 1 - regimes.to_calm, regimes.to_stress)
    stressed = np.cumsum(states, axis=0)[months - 1].T / MONTHS
    time = np.stack([months / MONTHS - stressed, stressed], axis=-1)
    return _simulated_bands(time @ drifts, time @ variances, rng)


def _simulated_bands(mean: Floats, variance: Floats, rng: np.random.Generator) -> Floats:
    logs = mean + np.sqrt(variance) * rng.standard_normal((len(mean), 1))
    return np.exp(np.quantile(logs, PROBABILITIES, axis=0))


MODELS = {
    "lognormal": Model("Lognormal", _lognormal, _lognormal_forecast, _KINDS, _returns),
    "merton": Model("Merton jumps", _merton, _merton_forecast, _KINDS, _returns, 36),
    "regimes": Model("Two regimes", _regimes, _regimes_forecast, _KINDS, _monthly_returns, 36),
}
