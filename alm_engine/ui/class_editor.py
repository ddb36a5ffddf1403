"""The asset classes of a study: change one, add one or remove one."""

from dataclasses import replace
from typing import Any

import streamlit as st

from alm_engine.assets.classes import (
    SINGLE_MODELS,
    AssetClass,
    FactorCorrelations,
    built_in,
    unread,
)
from alm_engine.study.class_edits import free_key, with_class, without_class
from alm_engine.study.document import Study
from alm_engine.study.fields import Field, declared, describe
from alm_engine.ui.edits import apply_button
from alm_engine.ui.forms import ask, complete
from alm_engine.ui.inputs import fields
from alm_engine.ui.text import text
from alm_engine.ui.workspace import study

_MODELS = {
    "own": "Its own return and volatility",
    "credit": "Fixed-rate bonds of a rating",
    "floating": "Floating-rate bonds of a rating",
    "equity": "Listed shares",
    "property": "Property",
    "mix": "A mix of the indices",
}
_NEW, _CHOSEN = "", "edited-class"


def asset_classes() -> None:
    """Folded away, and built only when unfolded."""
    fold = st.expander("Asset classes", key="section:asset_classes", on_change="rerun")
    if not fold.open:
        return
    labels = {_NEW: "Add a class"} | study().asset_classes.labels
    with fold:
        key = st.selectbox("Class", labels, format_func=labels.__getitem__, key=_CHOSEN)
        if key in study().asset_classes:
            _edit(key)
        else:
            _add()


def _edit(key: str) -> None:
    row = study().asset_classes[key]
    fixed = ["model", *unread(row.model)]
    if key in SINGLE_MODELS:
        fixed = [name for name, _ in row if name not in ("label", "colour")]
    else:
        st.caption(f"Earns as: {_MODELS[row.model].lower()}.")
    fields(f"asset_classes.{key}", skip=fixed)
    if key not in built_in():
        apply_button(
            "Remove this class", lambda: without_class(study(), key), key="remove-asset-class"
        )


def _add() -> None:
    model = st.selectbox("Earns as", _MODELS, format_func=_MODELS.__getitem__, key="class:model")
    first = {"label": None, "treatment": None, "risk_premium": None, "volatility": None}
    start: dict[str, Any] = first | {"duration": 0.0, "income_yield": 0.0, "rating": "BBB"}
    asked: dict[str, tuple[Field, Any]] = {
        name: (declared(AssetClass, name), value)
        for name, value in start.items()
        if name not in unread(model)
    }
    if model == "own":
        asked["equity"] = declared(FactorCorrelations, "equity"), 0.0
    ceiling = describe(study(), "frontier.maximum.bonds")
    meaning = "The most of it that the frontier and the optimisers may hold."
    asked["highest"] = replace(ceiling, title="Highest weight", description=meaning), 0.1
    entered = ask("class", asked)

    def added() -> Study:
        row: dict[str, Any] = complete(entered, asked) | {"model": model}
        highest, key = row.pop("highest"), free_key(study(), row["label"])
        if model == "own":
            row["correlations"] = {"equity": row.pop("equity")}
        changed = with_class(study(), key, row, highest)
        st.session_state[_CHOSEN] = key
        return changed

    done = f"Added {text(entered['label'] or '')}."
    apply_button("Add this class", added, key="add-asset-class", done=done, primary=True)
