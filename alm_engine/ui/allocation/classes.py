"""The classes: their holdings, bounds and assumptions, and the statistics of their returns."""

from functools import partial
from typing import Any

import streamlit as st

from alm_engine.allocation.importing import history_changes, with_class, without_class
from alm_engine.allocation.section import MAX_CLASSES
from alm_engine.api.portfolio import typed_start
from alm_engine.market.calibration.history import History
from alm_engine.readers.history import TEMPLATE, read_history
from alm_engine.readers.table.file import UserFile
from alm_engine.ui import kit as ui
from alm_engine.ui.calibration.window import income_input, windowed
from alm_engine.ui.upload.widget import upload
from alm_engine.views.picks import classes_view

_BOUNDS = ("minimum", "maximum", "group")
_MOMENTS = ("mean", "volatility", "skewness", "kurtosis")
_MAPPING = ("alm_class", "alm_share", "alm_rest", "unlisted")


def asked_for() -> bool:
    """Whether the source of returns is still empty, in which case this offers a start."""
    study, section = ui.study(), ui.study().portfolio
    if section.source == "history" and not section.history.dates:
        ui.answer("Import a table of prices or returns, with a column for each class.")
        _import()
        return True
    invested = study.company.weights.total or study.has_life
    uninvested = section.source == "scenarios" and not invested
    if (section.source == "typed" or uninvested) and not section.typed.classes:
        lack = "The study holds no investments" if uninvested else "No class is typed yet"
        ui.answer(f"{lack}. Start from the generator's figures, then edit them.")
        ui.note(
            "This takes its means, volatilities and 99% of its correlations, with normal tails. "
            "The weights are today's, or equal if nothing is held."
        )

        def start() -> dict[str, Any]:
            return {**typed_start(study), "portfolio.source": "typed"}

        ui.apply_button("Start from the generator", start, key="start-typed", primary=True)
        return True
    return False


def show() -> None:
    section = ui.study().portfolio
    with ui.guard():
        ui.show(classes_view(ui.study()))
    ui.heading("Holdings and bounds")
    if section.source == "scenarios":
        ui.grid("portfolio.generated", columns=("asset_class", *_BOUNDS))
        ui.note("Today's weights are the company's, and any class that it holds is included.")
    elif section.source == "typed":
        _typed()
    else:
        _class_table("portfolio.history.classes", ("weight", *_BOUNDS, *_MAPPING))
    ui.heading("Group bounds")
    ui.grid("portfolio.groups", columns=("name", "minimum", "maximum"))
    ui.heading("Import prices or returns")
    _import()


def _class_table(key: str, columns: tuple[str, ...]) -> None:
    """Rows are fixed, because each has its correlations or its column of returns."""
    count = len(ui.study().value(key))
    ui.grid(key, rows=[str(row + 1) for row in range(count)], columns=("name", *columns))


def _typed() -> None:
    typed = ui.study().portfolio.typed
    names = [item.name for item in typed.classes]
    _class_table("portfolio.typed.classes", ("weight", *_MOMENTS, *_BOUNDS, *_MAPPING))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        ui.field("portfolio.typed.period")
        name = st.text_input("New class", key="allocation-new-class")
        ui.apply_button("Add", partial(with_class, typed, name), key="add-class", disabled=not name)
        position = ui.choice("Class to remove", dict(enumerate(names)), key="remove")
        ui.apply_button("Remove", partial(without_class, typed, position), key="remove-class")
    ui.heading("Correlations")
    ui.grid("portfolio.typed.correlations", rows=names)


def _read(file: UserFile) -> tuple[History, str]:
    return read_history(file), file.name


def _import() -> None:
    read = upload("allocation-history", "Prices or returns by class", _read, template=TEMPLATE)
    if read is None:
        return
    history, origin = read
    few = len(history.names) <= MAX_CLASSES
    names = st.multiselect(
        "Classes", history.names, history.names if few else (), max_selections=MAX_CLASSES
    )
    with ui.guard():
        chosen = windowed(history.select(names))
        income = income_input(chosen, 0.0)
        changes = history_changes(ui.study().portfolio, chosen, origin, income)
        dates = changes["portfolio.history"]["dates"]
        ui.note(
            f"These classes share {len(dates):,} returns, from {dates[0]} to {dates[-1]}. "
            "New classes start at equal weights and count as equity until you say otherwise."
        )
        ui.apply_button("Use this history", changes, "use-history", "History in use.", primary=True)
