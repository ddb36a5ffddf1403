"""`alm fit`: the frequency, severity or market model that a file supports."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from alm_engine.commands import fit_market as market
from alm_engine.commands.common import JsonOption
from alm_engine.commands.reading import ReadOption, SheetOption
from alm_engine.errors import InputError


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
        typer.Option(
            metavar="NAME", help=f"For a market history: {', '.join(market.MARKET_MODELS)}."
        ),
    ] = None,
    series: market.SeriesOption = None,
    unit: market.UnitOption = None,
    dates: market.DatesOption = None,
    start: market.StartOption = None,
    end: market.EndOption = None,
    dividend_yield: market.DividendYieldOption = None,
    period: market.PeriodOption = None,
    maturity: market.MaturityOption = None,
    sheet: SheetOption = None,
    read: ReadOption = None,
    as_json: JsonOption = False,
) -> None:
    """Fit claim frequency and severity, or a market model, to a file."""
    from alm_engine.commands.fit_claims import fit_claims_file, names_claims

    history: dict[str, Any] = {
        "model": model,
        "kind": series,
        "unit": unit,
        "dates": dates,
        "start": start,
        "end": end,
        "dividend_yield": dividend_yield,
        "period": period,
        "maturity": maturity,
    }
    for_claims = any(value is not None for value in (method, law, threshold, limit))
    for_market = any(value is not None for value in history.values())
    if for_claims and for_market:
        raise InputError(
            "--method, --law, --threshold and --limit are for claims, and cannot go with the "
            "options for market histories."
        )
    if not (for_claims or for_market or names_claims(file, sheet)):
        for_market = market.is_market_history(file, sheet)
    if for_market:
        market.fit_market_file(
            file, column=column, sheet=sheet, read=read, as_json=as_json, **history
        )
    else:
        fit_claims_file(
            file, read, sheet, column, method or "likelihood", law, threshold, limit, as_json
        )
