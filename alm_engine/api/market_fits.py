"""The scenario models fitted to quotes, or to a history, from where a study stands.

Derivatives are priced without the volatility adjustment.
"""

from alm_engine.market.calibration.credit import fit_credit
from alm_engine.market.calibration.history import History
from alm_engine.market.calibration.model import Settings
from alm_engine.market.calibration.options import (
    Convention,
    RateInstrument,
    fit_equity,
    fit_hull_white,
)
from alm_engine.market.calibration.quotes import QuoteFit, Quotes
from alm_engine.market.calibration.simulated import simulated_history
from alm_engine.study.document import Study

_SIMULATED_YEARS = 40


def fit_rate_quotes(
    study: Study, instrument: RateInstrument, convention: Convention, quotes: Quotes
) -> QuoteFit:
    curve, current = study.market.curve.basic(), study.market.rates.hull_white
    return fit_hull_white(instrument, quotes, convention, curve, current)


def fit_equity_quotes(study: Study, model: str, quotes: Quotes) -> QuoteFit:
    return fit_equity(quotes, model, study.market.equity)


def fit_credit_quotes(study: Study, rating: str, quotes: Quotes) -> QuoteFit:
    return fit_credit(quotes, rating, study.market.credit, study.market.curve.basic())


def own_history(study: Study, model: str, target: str) -> History:
    """Simulated from the study's own model, to stand in until the user has loaded one."""
    return simulated_history(study.market, model, target, _SIMULATED_YEARS, study.simulation.seed)


def history_settings(study: Study) -> Settings:
    """What a fit takes from the study, since one series cannot tell it."""
    return Settings(
        correlation=study.market.dependence.correlations[0][1],
        level_reversion=study.market.rates.black_karasinski.level_reversion,
    )
