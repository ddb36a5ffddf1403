"""Where a study names its asset classes."""

from collections.abc import Iterator
from functools import cache
from typing import Any, get_args

from alm_engine.assets.by_class import ByClass
from alm_engine.assets.classes import ClassKey
from alm_engine.section import Section


def named_classes(section: Section, prefix: str = "") -> Iterator[tuple[str, str]]:
    """Each key that names a class, with that class."""
    if isinstance(section, ByClass):
        yield from ((prefix + key, key) for key, _ in section)
        return
    for name in _naming_fields(type(section)):
        value = getattr(section, name)
        items = enumerate(value) if isinstance(value, tuple) else [("", value)]
        for position, item in items:
            if isinstance(item, Section):
                yield from named_classes(item, f"{prefix}{name}.{position}".rstrip(".") + ".")
            elif item:
                yield prefix + name, item


@cache
def _naming_fields(kind: type[Section]) -> tuple[str, ...]:
    return tuple(name for name, field in kind.model_fields.items() if _names(field.annotation))


def _names(annotation: Any) -> bool:
    if isinstance(annotation, type) and issubclass(annotation, Section):
        return issubclass(annotation, ByClass) or bool(_naming_fields(annotation))
    return annotation is ClassKey or any(map(_names, get_args(annotation)))
