"""How one study differs from another, in words, and how to take a difference back."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from alm_engine.assets.section import Shares
from alm_engine.claims.line import Line
from alm_engine.errors import InputError
from alm_engine.section import Section
from alm_engine.study.document import Study
from alm_engine.study.fields import Field, declared, in_words
from alm_engine.units import percent

_NOT_ASSUMPTIONS = ("name", "notes")
# Longer lists (bonds, model points) change as a whole.
_MAX_ITEMISED = 24
_LOSS_RATIO = ("frequency", "loading")


@dataclass(frozen=True)
class Change:
    """One assumption. It has several keys where they make sense only together."""

    keys: tuple[str, ...]
    path: tuple[str, ...]  # titles from the section down to the assumption
    before: str
    after: str

    @property
    def subject(self) -> str:
        return " › ".join(self.path)

    @property
    def words(self) -> str:
        return f"{self.subject}: {self.before} → {self.after}"


def changes(baseline: Study, study: Study) -> list[Change]:
    """In the order of the study's fields. The name and the notes are not assumptions."""
    return list(_within(baseline, study, "", (), skip=_NOT_ASSUMPTIONS))


def undone(baseline: Study, study: Study, change: Change) -> Study:
    """The study with one change taken back, and with it the least that keeps the study valid."""
    keys = set(change.keys)
    while all(keys):
        try:
            return study.with_values({key: baseline.value(key) for key in keys})
        except InputError:
            keys = {key.rpartition(".")[0] for key in keys}
    return restored(baseline, study)


def restored(baseline: Study, study: Study) -> Study:
    """The baseline's assumptions under the study's name and notes."""
    return baseline.with_values({key: study.value(key) for key in _NOT_ASSUMPTIONS})


def _within(
    old: Section, new: Section, prefix: str, path: tuple[str, ...], skip: tuple[str, ...] = ()
) -> Iterator[Change]:
    if isinstance(old, Line) and isinstance(new, Line) and _only_claims_moved(old, new):
        skip = (*_LOSS_RATIO, "past_claims")
        keys = tuple(prefix + name for name in skip)
        yield Change(keys, (*path, "Loss ratio"), percent(old.loss_ratio), percent(new.loss_ratio))
    for name in type(old).model_fields:
        before, after = getattr(old, name), getattr(new, name)
        if name not in skip and before is not after and before != after:
            yield from _between(before, after, declared(type(old), name), prefix + name, path)


def _only_claims_moved(old: Line, new: Line) -> bool:
    moved = all(getattr(old, name) != getattr(new, name) for name in _LOSS_RATIO)
    return moved and math.isclose(*(line.frequency * (1 + line.loading) for line in (old, new)))


def _between(old: Any, new: Any, field: Field, key: str, path: tuple[str, ...]) -> Iterator[Change]:
    here = (*path, field.title)
    if isinstance(old, Shares):
        moved = [name for name, share in old if share != getattr(new, name)]
        yield Change((key,), here, _shares(old, moved), _shares(new, moved))
    elif isinstance(old, Section):
        yield from _within(old, new, f"{key}.", here)
    elif field.is_list and field.entry.is_section and _comparable(old, new):
        for position, (before, after) in enumerate(zip(old, new, strict=True)):
            name = getattr(after, "name", "") or f"{field.title} {position + 1}"
            yield from _within(before, after, f"{key}.{position}.", (*path, name))
    elif field.is_list:
        yield _list_change(old, new, field, key, here)
    else:
        yield Change((key,), here, in_words(old, field.unit), in_words(new, field.unit))


def _comparable(old: tuple[Section, ...], new: tuple[Section, ...]) -> bool:
    return len(old) == len(new) <= _MAX_ITEMISED


def _shares(shares: Shares, names: list[str]) -> str:
    if not any(share for _, share in shares):
        return "not set"
    titles = (declared(Shares, name).title.lower() for name in names)
    return ", ".join(
        f"{title} {percent(getattr(shares, name))}"
        for name, title in zip(names, titles, strict=True)
    )


def _list_change(
    old: tuple[Any, ...], new: tuple[Any, ...], field: Field, key: str, path: tuple[str, ...]
) -> Change:
    names = [[getattr(item, "name", "") for item in items] for items in (old, new)]
    if all(names[0] + names[1]) and max(len(old), len(new)) <= _MAX_ITEMISED:
        return Change((key,), path, ", ".join(names[0]) or "none", ", ".join(names[1]) or "none")
    before, after = in_words(old, field.unit), in_words(new, field.unit)
    if before == after and len(old) == len(new):
        moved = [n for n, pair in enumerate(zip(old, new, strict=True)) if pair[0] != pair[1]]
        if len(moved) == 1 and not isinstance(old[0], tuple | Section):
            before, after = (in_words(items[moved[0]], field.unit) for items in (old, new))
            return Change((key,), (*path, f"entry {moved[0] + 1}"), before, after)
        after = f"{len(moved):,} of them changed"
    return Change((key,), path, before, after)
