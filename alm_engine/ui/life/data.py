"""Model points, holdings and mortality tables: loading them and editing them."""

from functools import partial

import streamlit as st

from alm_engine.assets.classes import built_in
from alm_engine.readers.life.apply import life_import
from alm_engine.readers.life.reader import CONTENTS, read_life_file
from alm_engine.ui import kit as ui
from alm_engine.ui.upload.widget import upload
from alm_engine.views.life.data import data_view, mortality_table

TEMPLATES = {
    "savings": "name,age,sex,policies,seniority,euro,unit_linked,guaranteed_rate\n"
    "Group 1,55,F,1200,8,48000000,12000000,0.5%\n",
    "annuities": "name,age,sex,policies,annuity,technical_rate,reversion,spouse_age,spouse_sex\n"
    "Group 1,72,M,300,1500000,1.5%,60%,70,F\n",
    "bonds": "issuer,issuer type,rating,coupon type,nominal,coupon,maturity,book value,"
    "market value\nFrance,government,AA,fixed,10000000,2.5%,2034-05-25,9900000,9650000\n",
    "holdings": "name,class,market value,book value,income\n"
    "Offices,property,12000000,10000000,3.5%\n",
    "mortality": "age,men,women\n60,85538,93329\n61,84558,92892\n",
}
_LISTS = {
    "savings": "life.savings",
    "annuities": "life.annuities",
    "bonds": "life.assets.bonds",
    "holdings": "life.assets.holdings",
}


def show_data() -> None:
    summary, life = None, ui.study().life
    with ui.guard():
        summary = ui.Shown(data_view)
        summary.opening()
        summary.cautions()
    tables = {name: CONTENTS[name] for name in TEMPLATES}
    first = "annuities" if life.annuities and not life.savings else "savings"
    shown = ui.choice("Table", tables, key="table", default=first, buttons=True)
    _load(shown)
    if shown == "mortality":
        ui.show_table(mortality_table(life.mortality))
        ui.field("life.mortality.factor")
        return
    ui.grid(_LISTS[shown])
    if shown == "bonds":
        labels = {"curve": "From the curve and each spread", "market_values": "As stated"}
        ui.field("life.assets.bond_prices", labels=labels)
    if shown in ("bonds", "holdings"):
        ui.field("life.assets.cash")
        if summary and summary.view.tables:
            summary.table("life-classes")
            summary.notes()


def _load(shown: str) -> None:
    classes = ui.study().asset_classes
    found = upload(
        # An upload keeps its reading, which other classes would change.
        "-".join(["life", *classes.names[len(built_in()) :]]),
        "Load model points, holdings or a mortality table",
        partial(read_life_file, classes=classes),
        help="The headers say what the file holds. It replaces the list of that kind.",
        template=TEMPLATES[shown],
    )
    if found is None:
        return
    with ui.guard():
        ready = life_import(ui.study(), found)
        ui.note(ui.text(f"{ready.summary}."))
        for warning in ready.warnings:
            ui.warn(ui.text(warning))
        with st.container(horizontal=True):
            label, done = "Use in the life company", "The study now uses this file."
            ui.apply_button(label, ready.changes, "life-load", done, primary=True)
            if found.bonds is not None and ui.study().has_non_life:
                other = life_import(ui.study(), found, non_life=True)
                label, summary = "Use in the non-life company", f"{other.summary}."
                ui.apply_button(label, other.changes, "life-load-non-life", summary, help=summary)
