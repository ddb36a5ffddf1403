"""`alm reserve`: the reserve of a triangle and its errors."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from alm_engine.commands.common import JsonOption, computing
from alm_engine.commands.output import print_result
from alm_engine.commands.reading import ReadOption, SheetOption, reading
from alm_engine.errors import InputError

if TYPE_CHECKING:
    from alm_engine.claims.reserving.estimate import Reserves
    from alm_engine.claims.reserving.section import Triangle


def reserve(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A triangle: CSV, xlsx, xls or ods.")
    ],
    incremental: Annotated[
        bool | None,
        typer.Option("--incremental/--cumulative", help="What the amounts are, if not evident."),
    ] = None,
    sheet: SheetOption = None,
    triangle: Annotated[
        str | None, typer.Option(metavar="NUMBER", help="Which one, where the file has several.")
    ] = None,
    read: ReadOption = None,
    method: Annotated[
        str | None, typer.Option(help="chain_ladder (default), bornhuetter_ferguson or cape_cod.")
    ] = None,
    loss_ratio: Annotated[
        float | None, typer.Option(help="Prior of Bornhuetter-Ferguson, as a fraction.")
    ] = None,
    tail: Annotated[
        str | None, typer.Option(metavar="FACTOR", help="A tail factor, or 'exponential'.")
    ] = None,
    tail_years: Annotated[int | None, typer.Option(help="Years that the tail lasts.")] = None,
    exclude: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ORIGIN:AGE", help="Leave out the link ratio from that age in months."
        ),
    ] = None,
    recent: Annotated[int | None, typer.Option(help="Use only the latest link ratios.")] = None,
    bootstrap: Annotated[int, typer.Option(metavar="SAMPLES", help="Also bootstrap.")] = 0,
    seed: Annotated[int, typer.Option(min=0, help="Seed of the bootstrap.")] = 0,
    json: JsonOption = False,
) -> None:
    """Project a claims triangle: reserve, Mack error and one-year error."""
    import numpy as np

    from alm_engine.api import reserving
    from alm_engine.readers.triangles.reader import read_triangle
    from alm_engine.views.reserving import BOOTSTRAP_LEVELS, bootstrap_view, reserve_view

    form = None if incremental is None else "incremental" if incremental else "cumulative"
    with reading(file, read, sheet=sheet, triangle=triangle, form=form) as opened:
        history = read_triangle(opened)
    if loss_ratio is not None and method not in (None, "bornhuetter_ferguson"):
        raise InputError("--loss-ratio is the prior of --method bornhuetter_ferguson only.")
    if loss_ratio is None and method == "bornhuetter_ferguson":
        raise InputError("Bornhuetter-Ferguson needs --loss-ratio; cape_cod estimates one.")
    reserves = reserving.reserve(
        history,
        method=method if loss_ratio is None else "bornhuetter_ferguson",
        loss_ratio=loss_ratio,
        excluded=[_link_ratio(history, text) for text in exclude or ()],
        recent_origins=recent,
        tail_years=tail_years,
        tail=tail if tail in (None, "none", "exponential") else "given",
        tail_factor=None if tail in (None, "none", "exponential") else tail,
    )
    views, data = [reserve_view(reserves)], _data(reserves)
    if bootstrap:
        with computing(no_cache=True):
            totals = reserving.bootstrap(reserves, bootstrap, seed)
        views.append(bootstrap_view(reserves, totals))
        data["bootstrap"] = {
            "samples": bootstrap,
            "mean": totals.mean(),
            "sd": totals.std(ddof=1),
            "quantiles": {str(level): np.quantile(totals, level) for level in BOOTSTRAP_LEVELS},
        }
    print_result(views, data if json else None, warnings=opened.record.warnings)


def _link_ratio(triangle: "Triangle", text: str) -> tuple[int, int]:
    origin, _, age = (part.strip() for part in text.rpartition(":"))
    ages = [str(months) for months in triangle.ages]
    if origin in triangle.origins and age in ages:
        row, column = triangle.origins.index(origin), ages.index(age)
        if triangle.starts[row] <= column < triangle.ends[row]:
            return row, column
    raise InputError(
        f"--exclude: the triangle has no link ratio '{text}'. Give an origin and the age in months "
        f"at which the ratio starts, such as {triangle.origins[0]}:{ages[triangle.starts[0]]}."
    )


def _data(reserves: "Reserves") -> dict[str, Any]:
    from alm_engine.claims.reserving.estimate import yearly_pattern

    reserving, development = reserves.reserving, reserves.development
    estimable = 1.0 if development.has_errors else float("nan")
    columns = {
        "origin": reserving.triangle.origins,
        "latest": development.latest,
        "ultimate": reserves.ultimate,
        "reserve": reserves.by_origin,
        "mack_se": reserves.mack.by_origin * estimable,
        "one_year_se": reserves.one_year.by_origin * estimable,
    }
    return {
        "reserve": reserves.reserve,
        "mack_se": reserves.mack.total * estimable,
        "one_year_se": reserves.one_year.total * estimable,
        "method": reserving.method,
        "chain_ladder_reserve": reserves.chain_ladder_reserve,
        "loss_ratio": None if reserving.method == "chain_ladder" else reserves.loss_ratio,
        "ages": reserving.triangle.ages,
        "factors": development.factors,
        "tail": development.tail,
        "pattern": yearly_pattern(reserving.triangle, development),
        "payments": reserves.payments,
        "origins": [
            dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)
        ],
    }
