"""`alm report`: a study's results as a web page, a workbook or a deck."""

from pathlib import Path
from typing import Annotated

import typer

from alm_engine.commands import common
from alm_engine.commands.output import print_result
from alm_engine.errors import InputError

_BY_DEFAULT = "By default, if the study has data of its own for it."


def report(
    study: common.StudyArgument,
    output: Annotated[
        list[Path],
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="The .html, .xlsx or .pptx file to write; may be repeated.",
        ),
    ],
    baseline: Annotated[
        str | None,
        typer.Option(
            metavar="STUDY", help="Show what differs from this study. --set leaves it be."
        ),
    ] = None,
    non_life: Annotated[
        bool | None,
        typer.Option(
            "--non-life/--no-non-life",
            help="Recommendation, frontier, plan and capital. By default, unless the study has "
            "data of its own only for the other parts.",
        ),
    ] = None,
    life: Annotated[
        bool | None, typer.Option("--life/--no-life", help=f"Life business. {_BY_DEFAULT}")
    ] = None,
    allocation: Annotated[
        bool | None,
        typer.Option("--allocation/--no-allocation", help=f"Asset-only allocation. {_BY_DEFAULT}"),
    ] = None,
    settings: common.SetOption = None,
    no_cache: common.NoCacheOption = False,
    scheduler: common.SchedulerOption = None,
    as_json: common.JsonOption = False,
) -> None:
    """Write a report: an offline web page, an Excel workbook or a PowerPoint deck."""
    from alm_engine.reports.content import build_report
    from alm_engine.reports.formats import check_destination, save_report
    from alm_engine.reports.parts import PARTS, usual_parts
    from alm_engine.views.view import View

    for path in output:
        check_destination(path)
    opened = common.open_study(study, settings)
    earlier = None if baseline is None else common.open_study(baseline, None)
    usual = usual_parts(opened, earlier)
    asked = {"non_life": non_life, "life": life, "allocation": allocation}
    parts = [part for part in PARTS if (part in usual if asked[part] is None else asked[part])]
    if not parts:
        raise InputError("Nothing is left to report. Add --non-life, --life or --allocation.")
    with common.computing(no_cache, scheduler):
        content = build_report(opened, parts, earlier)
    for path in output:
        save_report(content, path)
    files, about = list(map(str, output)), "; ".join(PARTS[part].lower() for part in parts)
    written = View(f"Wrote {', '.join(files)} ({about}).", cautions=content.cautions)
    print_result([written], {"files": files, "parts": parts} if as_json else None)
