"""`alm life`: value the savings and pension business."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from alm_engine.commands.common import (
    JsonOption,
    NoCacheOption,
    SchedulerOption,
    SetOption,
    StudyArgument,
    computing,
    open_study,
    print_table,
)
from alm_engine.commands.output import print_json
from alm_engine.commands.reading import ReadOption, reading
from alm_engine.errors import InputError
from alm_engine.units import money, percent

if TYPE_CHECKING:
    from alm_engine.study.document import Study

_ROWS = {
    "bel": "Best estimate",
    "guaranteed_bel": "  guaranteed",
    "fdb": "  future discretionary benefits",
    "risk_margin": "Risk margin",
    "market_scr": "Market risk, gross",
    "life_scr": "Life risk, gross",
    "bscr": "BSCR",
    "profit_sharing_adjustment": "Absorbed by profit sharing",
    "operational": "Operational risk",
    "tax_adjustment": "Absorbed by tax",
    "scr": "SCR",
    "pvscr": "PVSCR",
    "pvfp": "PVFP",
    "time_value": "Time value of guarantees",
    "vif": "VIF",
    "mcev": "MCEV",
}


def life(
    study: StudyArgument,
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
    settings: SetOption = None,
    as_json: JsonOption = False,
    no_cache: NoCacheOption = False,
    scheduler: SchedulerOption = None,
) -> None:
    """Best estimate, SCR and embedded value of the savings and pension business."""
    from alm_engine.api.life import new_business, outlook
    from alm_engine.api.life_summary import life_summary
    from alm_engine.study.file import save_study

    flags = {"simulation.scenarios": scenarios, "solvency.rules": rules}
    opened = _with_files(open_study(study, settings, flags), load or [], read)
    with computing(no_cache, scheduler):
        result = life_summary(opened)
        result["new_business_margin"] = new_business(opened).margin
        result["first_loss_year"] = int(outlook(opened).adverse.first_loss_year[0]) or None
        result |= _analyses(opened, one_year, orsa, hedge)
    if save:
        save_study(opened, save)
    if as_json:
        print_json(result)
    else:
        _print(opened.name, result)


def _with_files(study: "Study", paths: list[Path], read: list[str] | None) -> "Study":
    if read and len(paths) != 1:
        raise InputError("--read corrects one --load file. Load them in turn, with --save.")
    for path in paths:
        from alm_engine.readers.life.apply import life_import
        from alm_engine.readers.life.reader import read_life_file

        with reading(path, read) as file:
            found = life_import(study, read_life_file(file))
            file.record.note(f"{found.summary}.")
            for warning in found.warnings:
                file.record.warn(warning)
        study = study.with_values(found.changes)
    return study


def _analyses(study: "Study", one_year: bool, orsa: bool, hedge: bool) -> dict[str, Any]:
    import numpy as np

    found: dict[str, Any] = {}
    if one_year:
        from alm_engine.api.life import one_year_scr

        year = one_year_scr(study)
        found["one_year"] = {
            "nested_scr": year.scr(year.nested)[0],
            "nested_scr_error": year.scr(year.nested)[1],
            "least_squares_scr": year.scr(year.least_squares)[0],
            "standard_formula": year.standard_formula,
        }
    if orsa:
        from alm_engine.api.life import life_orsa

        paths = life_orsa(study)
        low, median, high = np.quantile(paths.coverage, (0.05, 0.5, 0.95), axis=0)
        found["orsa"] = [
            {"year": t, "coverage_5": low[t], "coverage_50": median[t], "coverage_95": high[t]}
            | {"breach_probability": breach}
            for t, breach in enumerate(paths.breach_probability)
        ]
    if hedge:
        from alm_engine.api.life import hedge_cost

        cost = hedge_cost(study)
        found["hedge"] = {
            "price": cost.price,
            "mean_extra_cost": cost.extra_cost.mean(),
            "worst_extra_cost": cost.worst(cost.extra_cost),
        }
    return found


def _print(name: str, result: dict[str, Any]) -> None:
    columns = [*result["funds"].values(), result["total"]]
    rows = [[label, *(money(column[key]) for column in columns)] for key, label in _ROWS.items()]
    rows.append(["RoRC", *(percent(column["rorc"]) for column in columns)])
    print_table(
        f"{name}: {result['rules']} rules", ("", "Euro fund", "Unit-linked", "Company"), rows
    )
    verdict = "passed" if result["leakage_passed"] else "FAILED"
    leakage = f"{percent(result['leakage'], 3)} ± {percent(result['leakage_error'], 3)}, {verdict}"
    company = [
        ("Assets", money(result["assets"])),
        ("Holdings resized by", f"×{result['asset_scale']:,.3f}"),
        ("Own funds", money(result["own_funds"])),
        ("Coverage of the SCR", percent(result["coverage"], 0)),
        ("MCR", money(result["mcr"])),
        ("Solvency I margin", money(result["solvency_one_margin"])),
        ("New-business margin", percent(result["new_business_margin"], 2)),
        ("First negative margin, adverse scenario", str(result["first_loss_year"] or "never")),
        ("Leakage", leakage),
        ("Largest balance error", f"{result['max_balance_error']:.0e}"),
    ]
    print_table("Company", ("", "Value"), company)
    for key, title in (("one_year", "One-year SCR, market risk"), ("hedge", "Death floor hedge")):
        if key in result:
            amounts = [
                (label.replace("_", " ").capitalize().replace("scr", "SCR"), money(amount))
                for label, amount in result[key].items()
            ]
            print_table(title, ("", "Value"), amounts)
    if "orsa" in result:
        years = [
            [str(year), *(percent(value) for value in values)]
            for year, *values in (row.values() for row in result["orsa"])
        ]
        print_table("Coverage ratio", ("Year", "5%", "Median", "95%", "Breached by then"), years)
