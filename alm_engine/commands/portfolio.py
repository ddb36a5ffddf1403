"""`alm portfolio`: the asset-only allocation."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from alm_engine.commands import common
from alm_engine.commands.output import print_result
from alm_engine.commands.reading import ReadOption, SheetOption, reading

if TYPE_CHECKING:
    from alm_engine.allocation.picks import Allocation, Problem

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
    study: common.StudyArgument,
    measure: MeasureOption = None,
    history: HistoryOption = None,
    project: ProjectOption = None,
    sheet: SheetOption = None,
    read: ReadOption = None,
    settings: common.SetOption = None,
    no_cache: common.NoCacheOption = False,
    scheduler: common.SchedulerOption = None,
    as_json: common.JsonOption = False,
) -> None:
    """Find the prudent, same-risk and aggressive allocations on asset risk alone."""
    from alm_engine.allocation.picks import NAMED, solve
    from alm_engine.api.portfolio import problem_of
    from alm_engine.views.picks import picks_view

    flags: dict[str, Any] = {"portfolio.measure": measure, "portfolio.handover.projection": project}
    opened, warnings = common.open_study(study, None), []
    if history:
        from alm_engine.allocation.importing import history_changes
        from alm_engine.readers.history import read_history

        with reading(history, read, sheet=sheet) as file:
            series = read_history(file, ask_income=False)
            if series.kind == "price":
                file.record.warn("Price indices omit income, so their mean returns are too low.")
        warnings = file.record.warnings
        opened = opened.with_values(history_changes(opened.portfolio, series, history.name))
    # After the import, so that --set can choose the period and today's weights.
    opened = common.changed(opened, settings, flags)
    with common.computing(no_cache, scheduler):
        problem = problem_of(opened)
        views, data = [picks_view(opened)], _summary(problem, solve(problem))
        if project:
            from alm_engine.api.projected_picks import project_picks
            from alm_engine.views.projected_picks import projected_view

            projected = project_picks(opened)
            views.append(projected_view(opened, projected))
            values = zip(NAMED, projected.central.value, projected.adverse.value, strict=False)
            data["alm"] = {
                "projection": projected.projection,
                **{name: {"central": central, "adverse": low} for name, central, low in values},
                "reversals": projected.reversals,
            }
    # The last view's cautions about the study include those of the first.
    cautions = [*data["notes"], *views[-1].cautions, *warnings]
    print_result([replace(view, cautions=cautions) for view in views], data if as_json else None)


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
