"""Writes the parameter reference from the fields' own descriptions."""

import sys
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from alm_engine.assets.by_class import ByClass
from alm_engine.assets.classes import AssetClass, AssetClasses, ClassKey
from alm_engine.section import Section
from alm_engine.study.document import Study, defaults
from alm_engine.study.formats import FORMAT_VERSION

_INTRODUCTION = """# Parameters

Every key of a study. `make docs` writes this page from the code. Values are shown as files and
`--set` take them: euros and fractions, whatever unit the pages show. `N` stands for a position in
a list, from 0. Bounds are inclusive and hold for each number of a list. `CLASS` stands for the key
of an [asset class](asset-classes.md). The defaults are those of [format 2](python.md#study-files).
"""
_HEADER = "| Key | Meaning | Shown in | Allowed | Default |\n|---|---|---|---|---|"
_LISTED = 6


def reference() -> str:
    return "\n".join([_INTRODUCTION, *_tables(Study, defaults(FORMAT_VERSION), "", {})])


def _tables(
    kind: type[Section], default: Section | None, path: str, seen: dict[type, str]
) -> Iterator[str]:
    rows, nested = [], []
    for name, field in kind.model_fields.items():
        value = field.default if default is None else getattr(default, name)
        inner = next((part for part in _parts(field.annotation) if _is_section(part)), None)
        meaning = kind.description(name)
        if french := kind.display(name).french:
            meaning += f" (*{french}*)"
        if inner is None:
            shown = "required" if field.is_required() and default is None else _written(value)
            allowed, unit = _allowed(kind, name), kind.display(name).unit
            rows.append(f"| `{name}` | {meaning} | {unit} | {allowed} | {shown} |")
            continue
        if issubclass(inner, ByClass):
            entry, stated = inner.entry, [f"{k} {x:g}" for k, x in value if x != inner.neutral]
            shown = ", ".join([*stated, f"{'others ' * bool(stated)}{inner.neutral:g}"])
            allowed = f"{entry.low:g} to {entry.high:g}"
            rows.append(f"| `{name}.CLASS` | {meaning} | {entry.unit} | {allowed} | {shown} |")
            continue
        key = f"{path}{name}" + ("" if inner is field.annotation else ".N")
        if inner is AssetClasses:
            inner, value, key = AssetClass, None, f"{key}.CLASS"
        if inner in seen:
            rows.append(f"| `{name}` | {meaning} | | the keys of `{seen[inner]}` | |")
        else:
            seen[inner] = key
            nested.append((inner, value if isinstance(value, Section) else None, key, meaning))
    if rows:
        yield "\n".join([_HEADER, *rows, ""])
    for inner, value, key, meaning in nested:
        yield f"{'###' if path else '##'} `{key}`\n\n{meaning}\n"
        yield from _tables(inner, value, f"{key}.", seen)


def _parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in get_args(annotation):
        yield from _parts(argument)


def _is_section(part: Any) -> bool:
    return isinstance(part, type) and issubclass(part, Section)


def _allowed(kind: type[Section], name: str) -> str:
    annotation, display = kind.model_fields[name].annotation, kind.display(name)
    choices = [
        c for part in _parts(annotation) if get_origin(part) is Literal for c in get_args(part)
    ]
    if choices:
        allowed = ", ".join(f"`{choice}`" for choice in choices)
    elif display.low is not None:
        allowed = f"{display.low:.10g} to {display.high:.10g}"
    else:
        kinds = {bool: "true, false", date: "date", ClassKey: "`CLASS`"}
        allowed = next((kinds[part] for part in _parts(annotation) if part in kinds), "text")
    return f"list: {allowed}" if get_origin(annotation) is tuple else allowed


def _written(value: Any) -> str:
    if isinstance(value, tuple):
        if len(value) > _LISTED or any(isinstance(item, tuple) for item in value):
            return f"{len(value)} entries"
        return f"[{', '.join(map(_written, value))}]"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.10g}" if isinstance(value, float) else str(value)[:60]


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(reference(), encoding="utf-8")
