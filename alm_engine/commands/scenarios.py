"""`alm scenarios`: validate a study's scenarios, and export or import them."""

import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from alm_engine.commands import common
from alm_engine.commands.output import print_result
from alm_engine.commands.reading import CountryOption, ReadOption, VaOption, curve_in, reading
from alm_engine.errors import InputError

if TYPE_CHECKING:
    from alm_engine.market.targets import Achieved
    from alm_engine.market.validation.verdicts import Check, Validation
    from alm_engine.reports.scenario_export import Export
    from alm_engine.study.document import Study
    from alm_engine.views.view import View


def _file(name: str, what: str) -> Any:
    return typer.Option(name, metavar="FILE", help=what)


def scenarios(
    study: common.StudyArgument,
    risk_neutral: Annotated[
        bool, typer.Option("--risk-neutral", help="Use the pricing measure, not the real world.")
    ] = False,
    output: Annotated[
        Path | None, _file("--output", "Write the paths to .csv or .parquet.")
    ] = None,
    count: Annotated[int | None, typer.Option("--scenarios", help="Number of paths.")] = None,
    years: Annotated[int, typer.Option(min=1, max=150, help="Horizon.")] = 30,
    steps_per_year: Annotated[int, typer.Option(help="Dates a year in the output.")] = 1,
    maturities: Annotated[
        str | None, typer.Option(metavar="1,5,10", help="Maturities in the output, in years.")
    ] = None,
    reduce: Annotated[
        int | None, typer.Option(metavar="N", help="Average the output into N paths.")
    ] = None,
    curve: Annotated[Path | None, _file("--curve", "Start from this curve.")] = None,
    country: CountryOption = None,
    va: VaOption = False,
    own: Annotated[Path | None, _file("--import", "Use the company's own scenario set.")] = None,
    calibrate: Annotated[
        bool, typer.Option("--calibrate", help="First fit the models to the study's targets.")
    ] = False,
    save: Annotated[Path | None, _file("--save", "Save the study with these changes.")] = None,
    read: ReadOption = None,
    settings: common.SetOption = None,
    no_cache: common.NoCacheOption = False,
    scheduler: common.SchedulerOption = None,
    as_json: common.JsonOption = False,
) -> None:
    """Generate economic scenarios and test them against theory."""
    from alm_engine.api import scenarios as api
    from alm_engine.market.generator import horizon_within
    from alm_engine.market.scenarios import Measure
    from alm_engine.market.validation.verdicts import scenarios_needed
    from alm_engine.study.file import save_study
    from alm_engine.study.market_edits import apply_curve, apply_scenarios
    from alm_engine.views.scenario_validation import (
        calibration_view,
        targets_view,
        unvalidated_view,
        validation_view,
    )

    if output and output.suffix.lower() not in (".csv", ".parquet"):
        raise InputError(f"--output takes a .csv or .parquet file, not '{output.name}'.")
    if not output and (reduce is not None or maturities or steps_per_year != 1):
        raise InputError("--reduce, --maturities and --steps-per-year go with --output.")
    if not curve and (country or va):
        raise InputError("--country and --va go with --curve.")
    measure: Measure = "risk_neutral" if risk_neutral else "real_world"
    opened, warnings = common.open_study(study, settings), list[str]()
    if curve:
        found, warnings = curve_in(curve, None if own else read, country, va)
        opened = apply_curve(opened, found)
    if own:
        from alm_engine.readers.scenarios import read_scenarios

        with reading(own, read, measure=measure if risk_neutral else None) as file:
            opened = apply_scenarios(opened, read_scenarios(file))
        warnings += file.record.warnings
        measure = opened.market.imported.measure
    if count is not None:
        opened = opened.with_values({"simulation.scenarios": count})

    views, extras = [], dict[str, Any]()
    with common.computing(no_cache, scheduler):
        if calibrate:
            extras["calibration"] = changes = api.target_calibration(opened)
            opened = opened.with_values(changes)
            views.append(calibration_view(changes))
        years = horizon_within(opened.market, years, measure)
        few = opened.simulation.scenarios < scenarios_needed(opened.market, measure)
        # A handful of paths cannot be tested, but may be wanted in a file.
        skipped = few and bool(output or save)
        result = None if skipped else api.validation(opened, measure, years)
        reached = api.targets_achieved(opened) if measure == "real_world" else None
        views += [targets_view(opened, reached)] if reached else []
        views.append(
            validation_view(opened, result) if result else unvalidated_view(opened, measure)
        )
        if output:
            from alm_engine.reports.scenario_export import DEFAULT_MATURITIES, Export

            terms = _numbers(maturities) if maturities else DEFAULT_MATURITIES
            as_parquet = output.suffix.lower() == ".parquet"
            export = Export(measure, years, steps_per_year, terms, reduce, as_parquet)
            extras["output"], written = _write(opened, export, output)
            views.append(written)
    if save:
        save_study(opened, save)
    data = {"measure": measure, "scenarios": opened.simulation.scenarios, "years": years}
    data |= _as_json(result, reached) | extras
    print_result(views, data if as_json else None, warnings=warnings)


def _numbers(text: str) -> list[float]:
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        raise InputError(f"--maturities takes years such as 1,5,10, not '{text}'.") from None


def _write(study: "Study", export: "Export", path: Path) -> tuple[dict[str, Any], "View"]:
    """The file appears whole or not at all."""
    from alm_engine.api.scenarios import reduction_loss
    from alm_engine.reports.scenario_export import export_scenarios
    from alm_engine.views.scenario_exchange import export_view

    try:
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".writing-") as folder:
            draft = Path(folder, path.name)
            with draft.open("wb") as sink:
                written: dict[str, Any] = {"scenarios": export_scenarios(study, export, sink)}
            draft.replace(path)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from None
    lost = None
    if export.reduce_to:
        lost = reduction_loss(study, export.measure, export.years, (export.reduce_to,))
        written["put_errors"] = lost.relative()[0]
    return {"file": str(path), **written}, export_view(str(path), written["scenarios"], lost)


def _as_json(result: "Validation | None", reached: "Achieved | None") -> dict[str, Any]:
    from alm_engine.market.targets import QUANTITIES

    def entry(check: "Check") -> dict[str, Any]:
        figures = ("years", "expected", "estimate", "error", "low", "high")
        worst = {name: getattr(check, name)[check.worst] for name in figures}
        return {"name": check.name, "passed": check.passed, "family": check.family, **worst}

    content: dict[str, Any] = {"passed": None, "checks": []}
    if result:
        content = {
            "passed": not result.failed,
            "checks": [entry(check) for check in result.checks],
            "untestable_points": result.untestable,
            "curve_gap": result.curve_gap,
        }
    if reached:
        rows = zip(QUANTITIES, reached.targets, reached.values, reached.errors, strict=True)
        content["targets"] = {
            name: {"target": target, "achieved": value, "error": error}
            for name, target, value, error in rows
        }
    return content
