"""`alm fit`: the frequency, severity or market model that a file supports."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from alm_engine.commands.common import JsonOption
from alm_engine.commands.output import print_result
from alm_engine.commands.reading import ReadOption, SheetOption, reading
from alm_engine.errors import InputError

# Named here too, so that the help needs no SciPy.
MARKET_MODELS = (
    *("hull_white", "vasicek", "cir", "cir_plus_plus", "black_karasinski", "nelson_siegel"),
    *("lognormal", "merton", "regimes", "inflation", "spread"),
)


def fit(
    file: Annotated[
        Path,
        typer.Argument(metavar="FILE", help="Claims, policies, yearly counts or a market history."),
    ],
    column: Annotated[
        str | None, typer.Option(metavar="NAME", help="The column of claim amounts, or the series.")
    ] = None,
    method: Annotated[
        Literal["likelihood", "moments"] | None,
        typer.Option(help="For claims; maximum likelihood by default."),
    ] = None,
    law: Annotated[
        Literal["lognormal", "gamma", "lognormal_pareto", "gamma_pareto"] | None,
        typer.Option(
            metavar="NAME",
            help="Of claim costs: lognormal, gamma, lognormal_pareto or gamma_pareto.",
        ),
    ] = None,
    threshold: Annotated[
        float | None, typer.Option(metavar="COST", help="Where the claims' Pareto tail starts.")
    ] = None,
    limit: Annotated[
        float | None,
        typer.Option(metavar="COST", help="Largest possible claim; 10 times the largest seen."),
    ] = None,
    model: Annotated[
        str | None,
        typer.Option(metavar="NAME", help=f"For a market history: {', '.join(MARKET_MODELS)}."),
    ] = None,
    series: Annotated[
        str | None, typer.Option(help="price, total_return, returns or rate.")
    ] = None,
    unit: Annotated[str | None, typer.Option(help="percent, fraction or bp.")] = None,
    dates: Annotated[str | None, typer.Option(help="day_first or month_first.")] = None,
    start: Annotated[
        str | None, typer.Option(metavar="DATE", help="First date of the window.")
    ] = None,
    end: Annotated[
        str | None, typer.Option(metavar="DATE", help="Last date of the window.")
    ] = None,
    dividend_yield: Annotated[
        float | None, typer.Option(help="Yearly income added to a price index, as a fraction.")
    ] = None,
    period: Annotated[
        str | None,
        typer.Option(help="Between observations: day, week, month, quarter, half_year, year."),
    ] = None,
    maturity: Annotated[
        float | None, typer.Option(help="Maturity of the rate in years, for Hull-White.")
    ] = None,
    sheet: SheetOption = None,
    read: ReadOption = None,
    as_json: JsonOption = False,
) -> None:
    """Fit claim frequency and severity, or a market model, to a file."""
    from alm_engine.commands.fit_claims import fit_claims, names_claims
    from alm_engine.commands.fit_market import fit_market, fit_settings, is_market_history
    from alm_engine.readers.claims import read_claims
    from alm_engine.readers.history import read_history

    of_market = (model, series, unit, dates, start, end, dividend_yield, period, maturity)
    for_claims = any(value is not None for value in (method, law, threshold, limit))
    for_market = any(value is not None for value in of_market)
    if for_claims and for_market:
        raise InputError(
            "--method, --law, --threshold and --limit are for claims, and cannot go with the "
            "options for market histories."
        )
    if not (for_claims or for_market or names_claims(file, sheet)):
        for_market = is_market_history(file, sheet)
    if for_market:
        with reading(file, read, sheet=sheet, series=series, unit=unit, dates=dates) as opened:
            history = read_history(opened, column, ask_income=False)
        if column is not None:
            history = history.select([column])
        settings = fit_settings(history, period, dividend_yield, maturity)
        views, data = fit_market(history.window(start, end), model, column, settings)
    else:
        with reading(file, read, sheet=sheet, amount=column) as opened:
            claims = read_claims(opened)
        views, data = fit_claims(claims, method or "likelihood", law, threshold, limit)
    print_result(views, data if as_json else None, warnings=opened.record.warnings)
