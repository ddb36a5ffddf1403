"""`alm portfolio`: the asset-only allocation."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from alm_engine.commands.common import (
    JsonOption,
    NoCacheOption,
    SchedulerOption,
    SetOption,
    StudyArgument,
    changed,
    computing,
    open_study,
    print_table,
)
from alm_engine.commands.output import print_json
from alm_engine.commands.reading import ReadOption, SheetOption, reading
from alm_engine.units import money, percent

if TYPE_CHECKING:
    from alm_engine.allocation.picks import Allocation, Problem
    from alm_engine.api.projected_picks import ProjectedPicks

MeasureOption = Annotated[
    str | None,
    typer.Option(
        help="volatility, gaussian_var, historical_var, cornish_fisher_var, tvar or wang."
    ),
]
HistoryOption = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Take the classes from prices or returns.")
]
ProjectOption = Annotated[
    str | None, typer.Option(metavar="MODEL", help="Also run the picks through non_life or life.")
]


def portfolio(
    study: StudyArgument,
    measure: MeasureOption = None,
    history: HistoryOption = None,
    project: ProjectOption = None,
    sheet: SheetOption = None,
    read: ReadOption = None,
    settings: SetOption = None,
    no_cache: NoCacheOption = False,
    scheduler: SchedulerOption = None,
    as_json: JsonOption = False,
) -> None:
    """Find the prudent, same-risk and aggressive allocations on asset risk alone."""
    from alm_engine.allocation.picks import solve
    from alm_engine.api.portfolio import problem_of

    flags: dict[str, Any] = {"portfolio.measure": measure, "portfolio.handover.projection": project}
    opened = open_study(study, None)
    if history:
        from alm_engine.allocation.importing import history_changes
        from alm_engine.readers.history import read_history

        with reading(history, read, sheet=sheet) as file:
            series = read_history(file, ask_income=False)
            if series.kind == "price":
                file.record.warn("Price indices omit income, so their mean returns are too low.")
        opened = opened.with_values(history_changes(opened.portfolio, series, history.name))
    # After the import, so that --set can choose the period and today's weights.
    opened = changed(opened, settings, flags)
    if history and len({item.weight for item in opened.portfolio.history.classes}) == 1:
        typer.echo(
            "Today's weights are taken as equal. Give yours with "
            "--set portfolio.history.classes.0.weight=... for each class.",
            err=True,
        )
    mapped = {item.alm_class for item in opened.portfolio.history.classes}
    if history and mapped == {"equity"} and (project or opened.portfolio.scr_cap < 1):
        typer.echo(
            "Warning: every class counts as equity in the SCR and the projection. Map each with "
            "--set portfolio.history.classes.0.alm_class=...",
            err=True,
        )
    with computing(no_cache, scheduler):
        problem = problem_of(opened)
        found, handed = solve(problem), None
        if project:
            from alm_engine.api.projected_picks import hand_over

            handed = hand_over(opened)
    if as_json:
        print_json(_summary(problem, found) | (_alm_summary(handed) if handed else {}))
        return
    _print_picks(problem, found)
    if handed:
        _print_alm(handed)


def _summary(problem: "Problem", found: "Allocation") -> dict[str, Any]:
    from alm_engine.allocation.picks import NAMED

    classes, named = problem.universe, found.named
    return {
        "count": found.count,
        "searched": found.searched,
        "method": "grid" if found.searched else "solver",
        "measure": problem.risk.measure,
        "confidence": problem.risk.confidence,
        "period": classes.period,
        **{
            name: {
                "weights": dict(zip(classes.keys, named.weights[row], strict=True)),
                "mean": named.mean[row],
                "volatility": found.moments.volatility[row],
                "risk": named.risk[row],
                "turnover": found.turnover[row],
            }
            for row, name in enumerate(NAMED)
        },
        "notes": found.notes,
    }


def _alm_summary(handed: "ProjectedPicks") -> dict[str, Any]:
    from alm_engine.allocation.picks import NAMED

    values = {
        name: {"central": handed.central.value[row], "adverse": handed.adverse.value[row]}
        for row, name in enumerate(NAMED)
    }
    return {"alm": {"projection": handed.projection, **values, "reversals": handed.reversals}}


def _print_picks(problem: "Problem", found: "Allocation") -> None:
    from alm_engine.allocation.search import PICK_LABELS
    from alm_engine.market.calibration.periods import ADJECTIVES

    classes, named = problem.universe, found.named
    figures = {
        "Mean": named.mean,
        "Volatility": found.moments.volatility,
        problem.risk.label: named.risk,
    }
    rows = [
        [name, *map(percent, row)] for name, row in zip(classes.names, named.weights.T, strict=True)
    ]
    rows += [[name, *(percent(value, 3) for value in row)] for name, row in figures.items()]
    rows.append(["Turnover", *map(percent, found.turnover)])
    title = f"{found.count:,} allocations on the grid; {ADJECTIVES[classes.period]} returns"
    print_table(title, ["", *PICK_LABELS.values()], rows)
    for note in found.notes:
        typer.echo(note)


def _print_alm(handed: "ProjectedPicks") -> None:
    from alm_engine.allocation.search import PICK_LABELS

    courses = {"Central": handed.central, "Adverse": handed.adverse}
    rows = [
        [name, *map(money, course.value[: len(PICK_LABELS)])] for name, course in courses.items()
    ]
    print_table(handed.value_label, ["", *PICK_LABELS.values()], rows)
    typer.echo("\n".join(handed.reversals) or "The projection ranks them as asset risk does.")
