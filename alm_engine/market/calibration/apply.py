"""What a fit to history changes in the market assumptions.

Opening values are never changed: they belong to the valuation date, not to the window's end.
"""

from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from alm_engine.errors import InputError
from alm_engine.market.calibration.fit import RISKY_MODELS, Fit
from alm_engine.market.calibration.model import Values
from alm_engine.market.correlation import correlation_problem
from alm_engine.market.rates.nelson_siegel import CURVE_FACTORS
from alm_engine.market.scenarios import RATINGS
from alm_engine.market.section import FACTORS, Jumps, Market, Regimes
from alm_engine.units import percent

ASSETS = ("equity", "property")


class Application(NamedTuple):
    changes: dict[str, Any]  # for Study.with_values
    notes: tuple[str, ...] = ()


def application(
    fit: Fit, market: Market, target: str = "", *, means: bool = True, cash_rate: float = 0.0
) -> Application:
    """`target` is the asset or the rating fitted. `cash_rate` is cash's mean return in the window.

    Without `means`, the long-run levels and risk premia, which history tells poorly, stay.
    """
    values = fit.estimated.values
    if fit.model in RISKY_MODELS:
        return _risky_asset(fit, _one_of(target, ASSETS), means, cash_rate)
    if fit.model == "nelson_siegel":
        return _nelson_siegel(values, market, means)
    if fit.model not in ("inflation", "spread"):
        return _short_rate(fit, market, means)
    if not means:
        del values["long_run"]
    if fit.model == "inflation":
        return Application(under("market.inflation", values | {"model": "mean_reverting"}))
    rating = _one_of(target, RATINGS).lower()
    changes = {"model": "spread"} | under(f"{rating}.spread", values)
    return Application(under("market.credit", changes))


def under(prefix: str, values: dict[str, Any]) -> dict[str, Any]:
    return {f"{prefix}.{key}": value for key, value in values.items()}


def _one_of(target: str, choices: tuple[str, ...]) -> str:
    if target not in choices:
        raise InputError(f"This fit applies to one of {', '.join(choices)}, not to '{target}'.")
    return target


def _risky_asset(fit: Fit, asset: str, means: bool, cash_rate: float) -> Application:
    values = fit.estimated.values
    changes: dict[str, Any] = {"model": fit.model, "volatility": values["volatility"]}
    for part, section in (("jumps", Jumps), ("regimes", Regimes)):
        changes |= under(part, {key: values[key] for key in section.model_fields if key in values})
    notes = []
    if means and fit.omits_income:
        notes.append("The risk premium stays, because the price index has no income added.")
    elif means:
        changes["risk_premium"] = values["expected_return"] - float(np.log1p(cash_rate))
        notes.append(
            f"With cash earning {percent(cash_rate)} over the window, the risk premium becomes "
            f"{percent(changes['risk_premium'])}."
        )
    return Application(under(f"market.{asset}", changes), tuple(notes))


def _short_rate(fit: Fit, market: Market, means: bool) -> Application:
    values, notes = fit.estimated.values, []
    long_run = values.pop("long_run")
    if fit.model == "black_karasinski":
        values |= {"shift": fit.settings.shift, "level_reversion": fit.settings.level_reversion}
    if fit.model in ("hull_white", "black_karasinski"):
        notes.append("The long-run rate is not used: this model follows the opening curve.")
    elif means or fit.model == "cir_plus_plus":
        # History shows the real world; the section holds the risk-neutral level.
        noise = values["volatility"] * (1.0 if fit.model == "vasicek" else np.sqrt(long_run))
        premium = market.rates.term_premium * noise / values["reversion"]
        values["long_run"] = float(long_run + premium)
        notes.append("The long-run rate is made risk-neutral with the study's term premium.")
    if fit.model == "cir_plus_plus":
        # The factor's size sets the volatility of rates, so it needs the shift it was fitted with.
        values["initial"] = max(float(np.log1p(market.curve.spot(0.0))) + fit.settings.shift, 0.0)
    section = "cir" if fit.model == "cir_plus_plus" else fit.model
    changes = {"market.rates.model": fit.model} | under(f"market.rates.{section}", values)
    return Application(changes, tuple(notes))


def _nelson_siegel(values: Values, market: Market, means: bool) -> Application:
    matrix = np.array(market.dependence.correlations)
    for (first, i), (second, j) in combinations(CURVE_FACTORS.items(), 2):
        matrix[i, j] = matrix[j, i] = values.pop(f"{first}_{second}_correlation")
    kept = {key: value for key, value in values.items() if means or key not in CURVE_FACTORS}
    changes = {"market.rates.model": "nelson_siegel"} | under("market.rates.nelson_siegel", kept)
    notes = ["This model gives no risk-neutral scenarios, which the life valuation needs."]
    correlations = tuple(map(tuple, matrix.tolist()))
    if correlation_problem(correlations, list(FACTORS)):
        notes.append("The three correlations are not applied: they contradict the study's others.")
    else:
        changes["market.dependence.correlations"] = correlations
    return Application(changes, tuple(notes))
