"""Model points, holdings and mortality tables: loading them and editing them."""

import streamlit as st

from alm_engine.api.inputs import life_basis
from alm_engine.life.assets import CLASS_LABELS, LIFE_CLASSES
from alm_engine.life.book import open_book
from alm_engine.readers.life.apply import life_import
from alm_engine.readers.life.reader import CONTENTS, read_life_file
from alm_engine.ui import kit as ui
from alm_engine.ui.life.shared import Sidebar
from alm_engine.ui.upload.widget import upload
from alm_engine.units import money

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


def show_data(sidebar: Sidebar) -> None:
    with ui.guard():
        _describe()
    tables = {name: CONTENTS[name] for name in TEMPLATES}
    first = "savings" if ui.study().life.savings else "annuities"
    shown = str(ui.choice("Table", tables, key="table", default=first, buttons=True))
    _load(shown)
    if shown == "mortality":
        _tables()
        return
    ui.grid(_LISTS[shown])
    if shown == "bonds":
        labels = {"curve": "From the curve and each spread", "market_values": "As stated"}
        ui.field("life.assets.bond_prices", labels=labels)
    if shown in ("bonds", "holdings"):
        with ui.guard():
            _classes()


def _describe() -> None:
    life, book = ui.study().life, open_book(life_basis(ui.study()))
    held, count = book.held, len(life.savings) + len(life.annuities)
    units = f" and {money(held.units[0, 0])} of units" if held.units[0, 0] else ""
    ui.answer(
        f"The book has **{count:,} model point{'s' * (count != 1)}**, with "
        f"{money(held.provisions(book.terms)[0, 0])} of euro provisions{units}. "
        "The euro fund's assets are worth "
        f"**{money(held.market_value[0, 0])}**."
    )


def _load(shown: str) -> None:
    found = upload(
        "life",
        "Load model points, holdings or a mortality table",
        read_life_file,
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
            ui.apply_button(
                "Use in the life company",
                ready.changes,
                key="life-load",
                done="The study now uses this file.",
                primary=True,
            )
            if found.bonds is not None:
                other = life_import(ui.study(), found, non_life=True)
                ui.apply_button(
                    "Use in the non-life company",
                    other.changes,
                    key="life-load-non-life",
                    done=f"{other.summary}.",
                    help=f"{other.summary}.",
                )


def _tables() -> None:
    mortality = ui.study().life.mortality
    tables = {
        str(field.title): getattr(mortality, name)
        for name, field in type(mortality).model_fields.items()
        if name != "factor"
    }
    ui.table(
        {
            "Lives": list(tables),
            "Table": [table.name for table in tables.values()],
            "From age": [table.first_age for table in tables.values()],
            "Generations": [
                f"{min(t.generations)} to {max(t.generations)}" if t.generations else "By age alone"
                for t in tables.values()
            ],
        }
    )
    ui.field("life.mortality.factor")


def _classes() -> None:
    book = open_book(life_basis(ui.study()))
    classes = book.held.state.classes[0]
    market = classes["market"][:, 0]
    ui.heading("As valued, before any trade")
    ui.table(
        {
            "Class": [CLASS_LABELS[name] for name in LIFE_CLASSES],
            "Market value": market,
            "Book value": [*classes["book"][:-1, 0], market[-1]],
            "Target": classes["target"][:, 0],
        },
        units={"Market value": "€m", "Book value": "€m", "Target": "%"},
    )
