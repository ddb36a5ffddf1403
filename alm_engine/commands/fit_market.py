"""`alm fit` on a history of market prices, returns or rates."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from alm_engine.commands.output import print_result
from alm_engine.commands.reading import reading
from alm_engine.errors import InputError

if TYPE_CHECKING:
    from alm_engine.market.calibration.fit import Fit
    from alm_engine.market.calibration.periods import Period

# Named here too, so that the help needs no SciPy.
MARKET_MODELS = (
    *("hull_white", "vasicek", "cir", "cir_plus_plus", "black_karasinski", "nelson_siegel"),
    *("lognormal", "merton", "regimes", "inflation", "spread"),
)
_CLAIM_WORDS = {
    *("claim", "claims", "loss", "losses", "amount", "policy", "exposure", "severity"),
    *("sinistre", "sinistres", "montant", "cout", "police", "exposition"),
}

ColumnOption = Annotated[str | None, typer.Option(metavar="NAME", help="The series to fit.")]
SeriesOption = Annotated[
    str | None, typer.Option("--series", help="price, total_return, returns or rate.")
]
UnitOption = Annotated[str | None, typer.Option(help="percent, fraction or bp.")]
DatesOption = Annotated[str | None, typer.Option(help="day_first or month_first.")]
StartOption = Annotated[str | None, typer.Option(metavar="DATE", help="First date of the window.")]
EndOption = Annotated[str | None, typer.Option(metavar="DATE", help="Last date of the window.")]
DividendYieldOption = Annotated[
    float | None, typer.Option(help="Yearly income added to a price index, as a fraction.")
]
PeriodOption = Annotated[
    str | None,
    typer.Option(help="Between observations: day, week, month, quarter, half_year, year."),
]
MaturityOption = Annotated[
    float | None, typer.Option(help="Maturity of the rate in years, for Hull-White.")
]


def is_market_history(path: str | Path, sheet: str | None = None) -> bool:
    """Whether the file is a table of dated series rather than of claims or policies."""
    from alm_engine.readers.history import DATE
    from alm_engine.readers.table.file import UserFile
    from alm_engine.readers.table.record import words

    try:
        table = UserFile.open(path, {"sheet": sheet} if sheet else {}).table(DATE)
    except InputError:
        return False
    spoken = " ".join(words(" ".join(table.headers[:30]))).replace("policy rate", "")
    if _CLAIM_WORDS.intersection(spoken.split()):
        return False
    dated = table.has(DATE) or table.column(0)[:50].is_date.all()
    return bool(dated or table.header_cells().is_date.mean() > 0.5)


def fit_market_file(
    path: str | Path,
    *,
    model: str | None = None,
    column: str | None = None,
    sheet: str | None = None,
    kind: str | None = None,
    unit: str | None = None,
    dates: str | None = None,
    start: str | None = None,
    end: str | None = None,
    dividend_yield: float | None = None,
    period: str | None = None,
    maturity: float | None = None,
    read: Sequence[str] | None = None,
    as_json: bool = False,
) -> None:
    from alm_engine.market.calibration.fit import fit_history, usual_model
    from alm_engine.market.calibration.history import maturity_of
    from alm_engine.market.calibration.model import Settings
    from alm_engine.readers.history import read_history
    from alm_engine.views.market_fit import history_fit_view

    for flag, value, most in (
        ("--dividend-yield", dividend_yield, 0.2),
        ("--maturity", maturity, 50),
    ):
        if not 0 <= (value or 0) <= most:
            raise InputError(f"{flag} must be between 0 and {most}, not {value}.")
    with reading(path, read, sheet=sheet, series=kind, unit=unit, dates=dates) as file:
        history = read_history(file, column, ask_income=False)
    if column is not None:
        history = history.select([column])
    if maturity is None:
        maturity = maturity_of(history.names[0])
    settings = Settings(_period(period), dividend_yield or 0.0, maturity or 0.0)
    fit = fit_history(history.window(start, end), model or usual_model(history), column, settings)
    view = history_fit_view(fit)
    data = _as_json(fit) | {"notes": [*view.cautions, *view.notes]}
    view = replace(view, cautions=[*file.record.warnings, *view.cautions])
    print_result([view], data if as_json else None)


def _period(text: str | None) -> "Period | None":
    from alm_engine.market.calibration.periods import PER_YEAR

    if text is not None and text not in PER_YEAR:
        raise InputError(f"--period is one of {', '.join(PER_YEAR)}, not '{text}'.")
    return next((period for period in PER_YEAR if period == text), None)


def _as_json(fit: "Fit") -> dict[str, Any]:
    from alm_engine.market.calibration.fit import back_test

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
