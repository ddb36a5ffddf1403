"""The Exchange tab: export, reduction, and import of a company's own set."""

import io
from functools import partial

import streamlit as st

from alm_engine.api.scenarios import reduction_loss
from alm_engine.market.generator import horizon_within
from alm_engine.market.imported_section import ImportedScenarios
from alm_engine.readers.scenarios import TEMPLATE, read_scenarios
from alm_engine.reports.scenario_export import Export, export_scenarios, exported_values
from alm_engine.study.document import Study
from alm_engine.study.market_edits import apply_scenarios
from alm_engine.ui import kit as ui
from alm_engine.ui.scenarios.choices import measure_choice, years_choice
from alm_engine.ui.upload.widget import emptying, upload
from alm_engine.views.charts.scenarios import reduction_chart
from alm_engine.views.scenario_exchange import reduction_caution, source_sentence

# A download is built in the server's memory; the command streams any size.
_MAX_DOWNLOAD_VALUES = 10_000_000


def show_exchange() -> None:
    study = ui.study()
    with ui.inputs():
        measure = measure_choice()
        years = horizon_within(study.market, years_choice(), measure)
        steps = ui.choice("Dates a year", (1, 2, 4), key="steps", buttons=True)
        possible = [n for n in (10, 20, 50, 100, 200, 500) if n < study.simulation.scenarios]
        paths = {0: "All", **{n: f"Averaged into {n}" for n in possible}}
        count = ui.choice("Paths to export", paths, key="reduce")
        ui.fields("simulation")
    _show_import(study)
    ui.heading("Export")
    export = Export(measure, years, steps, reduce_to=count or None)
    error = reduction_loss(study, measure, years, tuple(possible))
    if exported_values(study, export) > _MAX_DOWNLOAD_VALUES:
        ui.warn("This set is too large for a download. Use `alm scenarios STUDY --output FILE`.")
    else:
        with st.container(horizontal=True):
            for label, suffix in (("CSV", "csv"), ("Parquet", "parquet")):
                content = partial(_content, study, export._replace(as_parquet=suffix == "parquet"))
                ui.download(f"Scenarios as {label}", content, f"scenarios.{suffix}", key=suffix)
    if count:
        ui.warn(ui.text(reduction_caution(error, count)))
    ui.chart(reduction_chart(error), key="reduction", height=320)


def _show_import(study: Study) -> None:
    ui.answer(ui.text(source_sentence(study.market.imported)))
    if study.market.imported.scenarios:
        back = {"market.imported": ImportedScenarios()}
        ui.apply_button("Go back to the study's models", back, key="drop-scenarios")
    hint = "CSV or Parquet, with one row for each scenario and date. An export shows the layout."
    if read := upload("scenarios", "Import scenarios", read_scenarios, hint, TEMPLATE):
        ui.note(ui.text(source_sentence(read, "would drive")))
        horizon = study.fund.horizon
        if study.has_non_life and read.drives("real_world") and read.years < horizon:
            ui.warn(f"The frontier's horizon of {horizon} years will have to be shortened.")
        use = emptying("scenarios", lambda given: apply_scenarios(given, read))
        ui.apply_button("Use these scenarios", use, key="use-scenarios", primary=True)


def _content(study: Study, export: Export) -> bytes:
    sink = io.BytesIO()
    export_scenarios(study, export, sink)
    return sink.getvalue()
