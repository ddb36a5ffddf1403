"""`alm report`: a study's results as a web page, a workbook or a deck."""

from pathlib import Path
from typing import Annotated

import typer

from alm_engine.commands.common import (
    JsonOption,
    NoCacheOption,
    SchedulerOption,
    SetOption,
    StudyArgument,
    computing,
    open_study,
)
from alm_engine.commands.output import print_json
from alm_engine.errors import InputError

_BY_DEFAULT = "By default, if the study has data of its own for it."


def report(
    study: StudyArgument,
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
    settings: SetOption = None,
    no_cache: NoCacheOption = False,
    scheduler: SchedulerOption = None,
    as_json: JsonOption = False,
) -> None:
    """Write a report: an offline web page, an Excel workbook or a PowerPoint deck."""
    from alm_engine.reports.content import build_report
    from alm_engine.reports.formats import check_destination, save_report
    from alm_engine.reports.parts import PARTS, usual_parts

    for path in output:
        check_destination(path)
    opened = open_study(study, settings)
    earlier = None if baseline is None else open_study(baseline, None)
    usual = usual_parts(opened, earlier)
    asked = {"non_life": non_life, "life": life, "allocation": allocation}
    parts = [part for part in PARTS if (part in usual if asked[part] is None else asked[part])]
    if not parts:
        raise InputError("Nothing is left to report. Add --non-life, --life or --allocation.")
    with computing(no_cache, scheduler):
        content = build_report(opened, parts, earlier)
    for path in output:
        save_report(content, path)
    if as_json:
        print_json(
            {"files": [str(path) for path in output], "parts": parts, "warnings": content.cautions}
        )
    else:
        about = "; ".join(PARTS[part].lower() for part in parts)
        typer.echo(f"Wrote {', '.join(map(str, output))} ({about}).")
        for caution in content.cautions:
            typer.echo(f"Caution: {caution}")
