"""What a page shows when the study lacks the business that the page is about."""

from typing import Any

import streamlit as st

from alm_engine.assets.section import Company
from alm_engine.claims.line import DERIVED_KEYS, Line
from alm_engine.errors import MissingBusiness
from alm_engine.study.fields import Field, declared, describe
from alm_engine.study.formats import usual_search
from alm_engine.ui import kit as ui
from alm_engine.ui.forms import ask, complete
from alm_engine.ui.places import script

_USUAL_CLASSES = ("bonds", "corporate", "equity", "property", "cash")


def offer_business(missing: MissingBusiness) -> None:
    study = ui.study()
    ui.answer(f"This study has no {'life' if missing.life else 'non-life'} business.")
    if missing.life or study.has_life:
        words = "Add one on the Life page" if missing.life else "See its life business"
        st.page_link(script("life"), label=words, icon=":material/arrow_forward:")
    if missing.life:
        return
    ui.note("To add one, state its first line and its investments. The rest can follow.")
    fields: dict[str, tuple[Field, Any]] = {
        "name": (declared(Line, "name"), None),
        "segment": (declared(Line, "segment"), None),
        "premium": (_derived("premium", "Premium", "Gross, written in a year."), None),
        "loss_ratio": (_derived("loss_ratio", "Loss ratio", "Claims over premium."), None),
        "expense_ratio": (declared(Line, "expense_ratio"), None),
        "opening_reserves": (declared(Line, "opening_reserves"), None),
        "equity": (declared(Company, "equity"), None),
    }
    entered = ask("business", fields, columns=4)
    ui.heading("Investments")
    shares = {key: (describe(study, f"company.weights.{key}"), 0.0) for key in _USUAL_CLASSES}
    weights = ask("investments", shares, columns=len(shares))

    def changes() -> dict[str, Any]:
        line = complete(entered, fields)
        held = [key for key, share in complete(weights, shares).items() if share]
        return {
            "company.equity": line.pop("equity"),
            "company.weights": weights,
            "liabilities.lines": [line],
            "frontier": usual_search(study.frontier, held, keep_step=False),
        }

    ui.apply_button("Add the non-life business", changes, key="add-business", primary=True)


def _derived(key: str, title: str, description: str) -> Field:
    return Field(title, description, DERIVED_KEYS[key], float)
