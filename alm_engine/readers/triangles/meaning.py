"""What a triangle's amounts are: payments or not, cumulative or incremental."""

import re

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.readers.table.record import Record, only, says

# The first group with a word in the title decides.
_CONTENT_WORDS = (
    ("other", "nombres?|counts?|ouvertures|cadences|factors|facteurs|ratios|moyens|boni"),
    ("paid", "paid|payments?|reglements?|paiements?|payes"),
    ("incurred", "incurred|incur|reported|charges?"),
    ("other", "outstanding|sap|provisions|bulk|closed"),
)
_FORMS = ("cumulative", "incremental")


def content_said(title: str) -> str | None:
    if re.search(r"(?i)\bs ?/ ?p\b|(?:ments|paid) ?/ ?(?:charge|incurred)", title):
        return "other"
    return next((kind for kind, spellings in _CONTENT_WORDS if says(title, spellings)), None)


def is_incremental(values: Floats, title: str, content: str, name: str, record: Record) -> bool:
    """From the figures and the title together; where they disagree or are unclear, asks."""
    seen, said = _form_seen(values, content), _form_said(title)
    reason = f"{name}: the figures do not show whether they are cumulative or incremental."
    if seen and said and seen != said:
        reason = f"{name} is labelled {said}, but its figures look {seen}."
    form = record.choose("form", "Form", _FORMS, only({seen, said} - {None}), reason)
    if seen and form != seen:
        record.warn(f"The figures are read as {form}, although they look {seen}.")
    return form == "incremental"


def _form_said(title: str) -> str | None:
    # "Non cumulé" denies it; "non-vie" and "non-life" do not.
    if says(title, r"(non|not|pas|un) ?cum(ul\w*)?|increment\w*|decumul\w*"):
        return "incremental"
    return "cumulative" if says(title, r"cum|cumul\w*") else None


def _form_seen(values: Floats, content: str) -> str | None:
    """Cumulative amounts stay near their peak and level off; increments fall well below it."""
    before, after = values[:, :-1], values[:, 1:]
    peak = np.fmax.accumulate(abs(values), axis=1)[:, :-1]
    pairs = ~np.isnan(before + after) & (peak > 0)
    if not pairs.any():
        return None
    fallen = (abs(after) < 0.6 * peak)[pairs].mean()
    falling = (abs(after) < 0.995 * abs(before))[pairs].mean()
    last = int(np.flatnonzero(pairs.any(axis=0))[-1])
    ending = after[pairs[:, last], last].sum() / peak[pairs[:, last], last].sum()
    if (fallen >= 0.2 or falling > 0.8) and ending < 0.5:
        return "incremental"
    # In a small triangle, one slight recovery is already a large share of the steps.
    slight = falling < 0.5 and (abs(after) >= 0.95 * peak)[pairs].all()
    steady = falling <= 0.2 or slight or content == "incurred"
    return "cumulative" if fallen <= 0.05 and steady and 0.6 < abs(ending) < 1.6 else None
