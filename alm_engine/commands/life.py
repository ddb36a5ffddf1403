"""`alm life`: value the savings and pension business."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from alm_engine.commands import common
from alm_engine.commands.output import print_result
from alm_engine.commands.reading import ReadOption, reading
from alm_engine.errors import InputError

if TYPE_CHECKING:
    from alm_engine.study.document import Study


def life(
    study: common.StudyArgument,
    scenarios: Annotated[int | None, typer.Option(help="Number of scenarios.")] = None,
    rules: Annotated[str | None, typer.Option(help="Rule set: 2026 or 2027.")] = None,
    load: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE",
            help="Bonds, other holdings, model points or a mortality table; may be repeated.",
        ),
    ] = None,
    read: ReadOption = None,
    one_year: Annotated[
        bool, typer.Option("--one-year", help="Add the nested and least-squares one-year SCR.")
    ] = False,
    orsa: Annotated[
        bool, typer.Option("--orsa", help="Add the distribution of the coverage ratio.")
    ] = False,
    hedge: Annotated[
        bool, typer.Option("--hedge", help="Add the cost of hedging the death floor.")
    ] = False,
    save: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the study with the loaded files.")
    ] = None,
    settings: common.SetOption = None,
    as_json: common.JsonOption = False,
    no_cache: common.NoCacheOption = False,
    scheduler: common.SchedulerOption = None,
) -> None:
    """Best estimate, SCR and embedded value of the savings and pension business."""
    from alm_engine.life.book import missing_part
    from alm_engine.study.file import save_study
    from alm_engine.views.life.capital import requirement_view
    from alm_engine.views.life.outlook import outlook_view
    from alm_engine.views.life.simulation import hedge_view, one_year_view, orsa_view
    from alm_engine.views.life.value import company_view, value_view
    from alm_engine.views.view import View

    flags = {"simulation.scenarios": scenarios, "solvency.rules": rules}
    opened, warnings = _with_files(common.open_study(study, settings, flags), load or [], read)
    if load and save and (missing := missing_part(opened.life)):
        # Files may be loaded in turn, and the first cannot be valued alone.
        save_study(opened, save)
        print_result(
            [View(f"Saved {save}.", cautions=[missing, *warnings])], {} if as_json else None
        )
        return
    further = {one_year_view: one_year, orsa_view: orsa, hedge_view: hedge}
    with common.computing(no_cache, scheduler):
        views = [value_view(opened), company_view(opened), requirement_view(opened)]
        views.append(outlook_view(opened))
        views += [view_of(opened) for view_of, asked in further.items() if asked]
        data = _data(opened, one_year, orsa, hedge) if as_json else None
    if save:
        save_study(opened, save)
    print_result(views, data, title=opened.name, warnings=warnings)


def _with_files(
    study: "Study", paths: list[Path], read: list[str] | None
) -> tuple["Study", list[str]]:
    """With the readers' warnings."""
    warnings: list[str] = []
    if read and len(paths) != 1:
        raise InputError("--read corrects one --load file. Load them in turn, with --save.")
    for path in paths:
        from alm_engine.readers.life.apply import life_import
        from alm_engine.readers.life.reader import read_life_file

        with reading(path, read) as file:
            found = life_import(study, read_life_file(file, study.asset_classes))
            file.record.note(f"{found.summary}.")
            for warning in found.warnings:
                file.record.warn(warning)
        study = study.with_values(found.changes)
        warnings += file.record.warnings
    return study, warnings


def _data(study: "Study", one_year: bool, orsa: bool, hedge: bool) -> dict[str, Any]:
    from alm_engine.api.life import (
        hedge_cost,
        life_orsa,
        life_summary,
        new_business,
        one_year_scr,
        outlook,
    )

    found = life_summary(study)
    found["new_business_margin"] = new_business(study).margin
    found["first_loss_year"] = int(outlook(study).adverse.first_loss_year[0]) or None
    if one_year:
        year = one_year_scr(study)
        found["one_year"] = {
            "nested_scr": year.scr(year.nested)[0],
            "nested_scr_error": year.scr(year.nested)[1],
            "least_squares_scr": year.scr(year.least_squares)[0],
            "standard_formula": year.standard_formula,
        }
    if orsa:
        paths = life_orsa(study)
        low, median, high = paths.coverage_range
        found["orsa"] = [
            {"year": t, "coverage_5": low[t], "coverage_50": median[t], "coverage_95": high[t]}
            | {"breach_probability": breach}
            for t, breach in enumerate(paths.breach_probability)
        ]
    if hedge:
        cost = hedge_cost(study)
        found["hedge"] = {
            "price": cost.price,
            "mean_extra_cost": cost.extra_cost.mean(),
            "worst_extra_cost": cost.worst(cost.extra_cost),
        }
    return found
