"""Which values of a study its author never gave."""

from collections.abc import Iterator
from typing import Any

from alm_engine.claims.line import Line
from alm_engine.errors import InputError
from alm_engine.section import Keyed, Section
from alm_engine.study.document import Study, defaults


def assumed(study: Study) -> list[str]:
    """The keys that were left out, and that no edit has changed since."""
    default = defaults(study.origin.format)
    if not {"liabilities", "liabilities.lines"} & set(study.origin.left_out):
        lines = tuple(Line() for _ in study.liabilities.lines)
        default = default.model_copy(
            update={"liabilities": default.liabilities.model_copy(update={"lines": lines})}
        )
    keys: list[str] = []
    for key in study.origin.left_out:
        try:
            keys += _unchanged(key, study.value(key), default.value(key))
        except InputError:  # A line that has been removed since.
            continue
    return keys


def inherited(study: Study) -> list[str]:
    """The assumed keys at which a study of format 1 holds the demo company's values."""
    if study.origin.format > 1:
        return []
    then, now = defaults(1), defaults(2)
    within_lines = "liabilities.lines."
    keys = (key for key in assumed(study) if not key.startswith(within_lines))
    return [key for key in keys if then.value(key) != now.value(key)]


def _unchanged(key: str, value: Any, default: Any) -> Iterator[str]:
    if isinstance(value, Section) and not isinstance(value, Keyed):
        for name, inner in value:
            yield from _unchanged(f"{key}.{name}", inner, getattr(default, name))
    elif value == default or _shares_an_entry(value, default):
        yield key


def _shares_an_entry(value: Any, default: Any) -> bool:
    """Editing one of the demo's lines does not make the others the user's."""
    entries = default if isinstance(default, tuple) else ()
    return any(isinstance(entry, Section) and entry in value for entry in entries)
