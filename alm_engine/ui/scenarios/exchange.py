"""The Exchange tab: export, reduction, and import of a company's own set."""

import io
from functools import partial

import streamlit as st

from alm_engine.market.generator import horizon_within
from alm_engine.market.imported_section import ImportedScenarios
from alm_engine.market.reduction import reduction_error
from alm_engine.market.scenarios import MEASURE_LABELS
from alm_engine.readers.scenarios import TEMPLATE, read_scenarios
from alm_engine.reports.scenario_export import Export, export_scenarios, exported_values
from alm_engine.study.document import Study
from alm_engine.study.market_edits import apply_scenarios
from alm_engine.ui import kit as ui
from alm_engine.ui.scenarios import shared
from alm_engine.ui.upload.widget import forget_upload, upload
from alm_engine.units import percent
from alm_engine.views.charts.scenarios import reduction_chart

# A download is built in the server's memory; the command streams any size.
_MAX_DOWNLOAD_VALUES = 10_000_000
_DRIVEN = {"real_world": "the frontier and the plan", "risk_neutral": "the life valuation"}


def show_exchange() -> None:
    study = ui.study()
    with ui.inputs():
        measure = shared.measure_choice()
        years = horizon_within(study.market, shared.years_choice(), measure)
        steps = ui.choice("Dates a year", (1, 2, 4), key="steps", buttons=True)
        possible = [n for n in (10, 20, 50, 100, 200, 500) if n < study.simulation.scenarios]
        paths = {0: "All", **{n: f"Averaged into {n}" for n in possible}}
        count = ui.choice("Paths to export", paths, key="reduce")
        ui.fields("simulation")
    _show_import(study)
    ui.heading("Export")
    export = Export(measure, years, steps, reduce_to=count or None)
    error = reduction_error(study.market, study.simulation, measure, years, tuple(possible))
    if exported_values(study, export) > _MAX_DOWNLOAD_VALUES:
        ui.warn("This set is too large for a download. Use `alm scenarios STUDY --output FILE`.")
    else:
        with st.container(horizontal=True):
            for label, suffix in (("CSV", "csv"), ("Parquet", "parquet")):
                content = partial(_content, study, export._replace(as_parquet=suffix == "parquet"))
                ui.download(f"Scenarios as {label}", content, f"scenarios.{suffix}", key=suffix)
    if count:
        gaps = error.relative()[possible.index(count)]
        ui.warn(
            f"Averaging into {count} paths moves an equity put by {percent(gaps[-1])} at the "
            f"horizon and {percent(gaps[0])} at one year. It suits guarantees paid at the end only."
        )
    ui.chart(reduction_chart(error), key="reduction", height=320)


def _show_import(study: Study) -> None:
    current = study.market.imported
    if current.scenarios:
        ui.answer(f"{_described(current)} drives {_DRIVEN[current.measure]}.")
        back = {"market.imported": ImportedScenarios()}
        ui.apply_button("Go back to the study's models", back, key="drop-scenarios")
    else:
        ui.answer(
            "Every projection runs on the **study's own models**. An imported set replaces them."
        )
    hint = "CSV or Parquet, with one row for each scenario and date. An export shows the layout."
    if read := upload("scenarios", "Import scenarios", read_scenarios, hint, TEMPLATE):
        ui.note(f"{_described(read)} would drive {_DRIVEN[read.measure]}.")
        if read.measure == "real_world" and read.years < study.fund.horizon:
            ui.warn(
                f"The frontier's horizon of {study.fund.horizon} years will have to be shortened."
            )
        use = partial(_with_scenarios, read)
        ui.apply_button("Use these scenarios", use, key="use-scenarios", primary=True)


def _described(imported: ImportedScenarios) -> str:
    return (
        f"**{ui.text(imported.name)}** ({imported.scenarios:,} "
        f"{MEASURE_LABELS[imported.measure].lower()} scenarios to year {imported.years})"
    )


def _with_scenarios(imported: ImportedScenarios) -> Study:
    study = apply_scenarios(ui.study(), imported)
    forget_upload("scenarios")
    return study


def _content(study: Study, export: Export) -> bytes:
    sink = io.BytesIO()
    export_scenarios(study, export, sink)
    return sink.getvalue()
