"""Which values of a study its author never gave."""

from collections.abc import Collection, Iterator
from typing import Any

from alm_engine.claims.line import Line
from alm_engine.errors import InputError
from alm_engine.section import Keyed, Section
from alm_engine.study.document import Study, defaults
from alm_engine.study.file import example
from alm_engine.study.formats import current_key, format1_defaults

_CATASTROPHE = "solvency.catastrophe.non_life"
_MODEL_CHOICE = "life.assets.first_purchase_income"  # Format 1 had no key to state it.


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


def with_given(study: Study, keys: Collection[str]) -> Study:
    """The study once its user has stated those keys, even if at their defaults."""
    prefixes, left_out = tuple(f"{current_key(key)}." for key in keys), assumed(study)
    kept = [key for key in left_out if not f"{key}.".startswith(prefixes)]
    return study if kept == left_out else study.with_values({"origin.left_out": kept})


def inherited(study: Study) -> list[str]:
    """The keys at which a study of format 1, under a name of its own, holds the demo's company.

    Saving a study of format 1 wrote all out, so its lists and its catastrophe charge are also
    recognised by their values.
    """
    if study.origin.format > 1 or study.name == example("demo").name:
        return []
    then, now, left_out = defaults(1), defaults(2), set(assumed(study))
    return [
        key
        for name in format1_defaults()
        for key in _unchanged(name, study.value(name), then.value(name))
        if then.value(key) != now.value(key)
        and key != _MODEL_CHOICE
        and (
            key in left_out
            or key == _CATASTROPHE
            or _shares_an_entry(study.value(key), then.value(key))
        )
    ]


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
