"""`alm fit` on a history of market prices, returns or rates."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from alm_engine.errors import InputError
from alm_engine.market.calibration.fit import Fit, back_test, fit_history, usual_model
from alm_engine.market.calibration.history import History, maturity_of
from alm_engine.market.calibration.model import Settings
from alm_engine.market.calibration.periods import PER_YEAR
from alm_engine.readers.history import DATE
from alm_engine.readers.table.file import UserFile
from alm_engine.readers.table.record import words
from alm_engine.views.market_fit import history_fit_view
from alm_engine.views.view import View

_CLAIM_WORDS = {
    *("claim", "claims", "loss", "losses", "amount", "policy", "exposure", "severity"),
    *("sinistre", "sinistres", "montant", "cout", "police", "exposition"),
}


def is_market_history(path: str | Path, sheet: str | None = None) -> bool:
    """Whether the file is a table of dated series rather than of claims or policies."""
    try:
        table = UserFile.open(path, {"sheet": sheet} if sheet else {}).table(DATE)
    except InputError:
        return False
    spoken = " ".join(words(" ".join(table.headers[:30]))).replace("policy rate", "")
    if _CLAIM_WORDS.intersection(spoken.split()):
        return False
    dated = table.has(DATE) or table.column(0)[:50].is_date.all()
    return bool(dated or table.header_cells().is_date.mean() > 0.5)


def fit_settings(
    history: History, period: str | None, dividend_yield: float | None, maturity: float | None
) -> Settings:
    limits = (("--dividend-yield", dividend_yield, 0.2), ("--maturity", maturity, 50))
    for flag, value, most in limits:
        if not 0 <= (value or 0) <= most:
            raise InputError(f"{flag} must be between 0 and {most}, not {value}.")
    if period is not None and period not in PER_YEAR:
        raise InputError(f"--period is one of {', '.join(PER_YEAR)}, not '{period}'.")
    if maturity is None:
        maturity = maturity_of(history.names[0])
    every = next((each for each in PER_YEAR if each == period), None)
    return Settings(every, dividend_yield or 0.0, maturity or 0.0)


def fit_market(
    history: History, model: str | None, column: str | None, settings: Settings
) -> tuple[list[View], dict[str, Any]]:
    fit = fit_history(history, model or usual_model(history), column, settings)
    view = history_fit_view(fit)
    return [view], _as_json(fit) | {"notes": [*view.cautions, *view.notes]}


def _as_json(fit: Fit) -> dict[str, Any]:
    sample, found, tested = fit.sample, fit.estimated, None
    with suppress(InputError):  # The view says why there is none.
        test = back_test(fit)
        tested = {"from": str(test.dates[test.seen - 1]), "inside_90": test.inside}
    return {
        "model": fit.model,
        "series": sample.names,
        "period": sample.period,
        "start": str(sample.dates[0]),
        "end": str(sample.dates[-1]),
        "observations": len(sample.dates),
        "parameters": found.values,
        "standard_errors": {item.key: item.error for item in found.parameters},
        "log_likelihood": found.log_likelihood,
        "back_test": tested,
    }
