"""How one study differs from another, in words, and how to take a difference back."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from alm_engine.assets.by_class import ByClass, Weights
from alm_engine.claims.line import Line
from alm_engine.errors import InputError
from alm_engine.section import Section
from alm_engine.study.document import Study
from alm_engine.study.fields import Field, declared, in_words
from alm_engine.units import lower_first, percent

_NOT_ASSUMPTIONS = ("name", "notes", "origin")
# Longer lists (bonds, model points) change as a whole.
_MAX_ITEMISED = 24
Path = tuple[str, ...]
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
    labels = baseline.asset_classes.labels | study.asset_classes.labels
    return list(_Comparison(labels).within(baseline, study, "", (), skip=_NOT_ASSUMPTIONS))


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


@dataclass(frozen=True)
class _Comparison:
    labels: dict[str, str]  # of the asset classes of both studies

    def within(
        self, old: Section, new: Section, prefix: str, path: Path, skip: tuple[str, ...] = ()
    ) -> Iterator[Change]:
        if isinstance(old, Line) and isinstance(new, Line) and _only_claims_moved(old, new):
            skip = (*_LOSS_RATIO, "past_claims")
            keys, ratios = tuple(prefix + name for name in skip), (old.loss_ratio, new.loss_ratio)
            yield Change(keys, (*path, "Loss ratio"), *map(percent, ratios))
        for name in dict(old) | dict(new):
            before, after = (_entry(section, name) for section in (old, new))
            if name not in skip and before is not after and before != after:
                field = declared(type(old), name, self.labels)
                yield from self.between(before, after, field, prefix + name, path)

    def between(self, old: Any, new: Any, field: Field, key: str, path: Path) -> Iterator[Change]:
        here = (*path, field.title)
        if old is None or new is None:
            states = ("none", "added") if old is None else ("present", "removed")
            yield Change((key,), here, *states)
        elif isinstance(old, Weights):
            moved = [name for name in self.labels if old[name] != new[name]]
            yield Change((key,), here, self.shares(old, moved), self.shares(new, moved))
        elif isinstance(old, Section):
            yield from self.within(old, new, f"{key}.", here)
        elif field.is_list and field.entry.is_section and len(old) == len(new) <= _MAX_ITEMISED:
            for position, (before, after) in enumerate(zip(old, new, strict=True)):
                name = getattr(after, "name", "") or f"{field.title} {position + 1}"
                yield from self.within(before, after, f"{key}.{position}.", (*path, name))
        elif field.is_list:
            yield _list_change(old, new, field, key, here)
        else:
            yield Change((key,), here, in_words(old, field.unit), in_words(new, field.unit))

    def shares(self, weights: Weights, keys: list[str]) -> str:
        words = (f"{lower_first(self.labels[key])} {percent(weights[key])}" for key in keys)
        return ", ".join(words) if weights.total else "not set"


def _entry(section: Section, name: str) -> Any:
    """None for an asset class that the study lacks."""
    return section[name] if isinstance(section, ByClass) else dict(section).get(name)


def _only_claims_moved(old: Line, new: Line) -> bool:
    moved = all(getattr(old, name) != getattr(new, name) for name in _LOSS_RATIO)
    return moved and math.isclose(*(line.frequency * (1 + line.loading) for line in (old, new)))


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
