"""`alm frontier`"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from alm_engine.commands import common
from alm_engine.commands.output import print_result
from alm_engine.commands.reading import ReadOption, curve_in, reading
from alm_engine.errors import InputError, suggestion
from alm_engine.units import money, percent

if TYPE_CHECKING:
    from alm_engine.allocation.frontier import Frontier
    from alm_engine.study.document import Study

_ESTIMATES = ("mean", "sd", "default_probability", "var", "tvar")


def frontier(
    study: common.StudyArgument,
    scenarios: Annotated[int | None, typer.Option(help="Number of scenarios.")] = None,
    step: Annotated[
        float | None, typer.Option(help="Spacing of the weights, such as 0.05.")
    ] = None,
    refine: Annotated[bool, typer.Option("--refine", help="Search on to 1% weights.")] = False,
    curve: Annotated[Path | None, typer.Option(help="EIOPA workbook or table of rates.")] = None,
    country: Annotated[str | None, typer.Option(help="The curve's country or currency.")] = None,
    va: Annotated[bool, typer.Option("--va", help="With the volatility adjustment.")] = False,
    triangle: Annotated[
        Path | None, typer.Option(help="Paid triangle: sets a line's pattern and reserves.")
    ] = None,
    line: Annotated[
        str | None, typer.Option(help="That line's name; by default the first.")
    ] = None,
    read: ReadOption = None,
    settings: common.SetOption = None,
    no_cache: common.NoCacheOption = False,
    scheduler: common.SchedulerOption = None,
    as_json: common.JsonOption = False,
) -> None:
    """Sweep the non-life fund's allocations and name the best ones.

    With both files, say which a reading option is for: --read triangle.sheet=Paid.
    """
    from alm_engine.api.frontier import run_frontier
    from alm_engine.study.market_edits import apply_curve
    from alm_engine.views.frontier import frontier_view
    from alm_engine.views.recommendation import recommendation_view

    flags = {
        "simulation.scenarios": scenarios,
        "frontier.step": step,
        "frontier.refine": refine or None,
    }
    if (country or va) and not curve:
        raise InputError("--country and --va choose a curve in the file given by --curve.")
    if (line and not triangle) or (read and not (curve or triangle)):
        raise InputError("--line needs --triangle, and --read needs --curve or --triangle.")
    opened, warnings = common.open_study(study, None), list[str]()
    if curve:
        found, warnings = curve_in(curve, _options(read, "curve", "triangle"), country, va)
        opened = apply_curve(opened, found)
    if triangle:
        options = _options(read, "triangle", "curve")
        opened, doubts = _with_triangle(opened, triangle, options, line)
        warnings += doubts
    opened = common.changed(opened, settings, flags)
    with common.computing(no_cache, scheduler):
        result = run_frontier(opened)
        views = [
            recommendation_view(opened, result, paired=not as_json),
            frontier_view(opened, result),
        ]
    print_result(views, _data(opened, result) if as_json else None, opened.name, warnings)


def _data(study: "Study", result: "Frontier") -> dict[str, Any]:
    from alm_engine.allocation.frontier import NAMED

    return {
        "allocations": [_entry(result, position) for position in range(result.searched)],
        **{name: _entry(result, getattr(result, name)) for name in NAMED},
        "risk_measure": result.risk_measure,
        "appetite": result.appetite,
        "within_appetite": result.within_appetite,
        "discounting": study.fund.discounting,
        "scenarios": study.simulation.scenarios,
        "max_balance_error": result.max_balance_error,
        "seconds": result.seconds,
    }


def _options(read: list[str] | None, ours: str, other: str) -> list[str]:
    return [
        text.removeprefix(f"{ours}.") for text in read or () if not text.startswith(f"{other}.")
    ]


def _with_triangle(
    study: "Study", path: Path, read: list[str], name: str | None
) -> tuple["Study", list[str]]:
    from alm_engine.api.reserving import apply_triangle, size_mismatch
    from alm_engine.readers.triangles.reader import read_triangle

    names = list(study.liabilities.names)
    if name is not None and name not in names:
        raise InputError(f"The study has no line '{name}'. {suggestion(name, names)}")
    position = names.index(name) if name else 0
    with reading(path, read) as file:
        study = apply_triangle(study, position, read_triangle(file))
    line = study.liabilities.lines[position]
    typer.echo(
        f"  {line.name} now pays over {len(line.pattern)} years, with opening reserves of "
        f"{money(line.opening_reserves)} and a reserve volatility of "
        f"{percent(line.reserve_volatility)}.",
        err=True,
    )
    if warning := size_mismatch(line.reserving, line):
        typer.echo(f"  Warning: {warning}", err=True)
    return study, file.record.warnings


def _entry(result: "Frontier", position: int) -> dict[str, Any]:
    return {
        "weights": result.allocation(position),
        **{name: getattr(result, name).value[position] for name in _ESTIMATES},
        "errors": {name: getattr(result, name).error[position] for name in _ESTIMATES},
        "scr": result.scr[position],
        "coverage": result.coverage[position],
        "efficient": result.efficient[position],
    }
