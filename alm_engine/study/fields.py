"""What a key of the Study means: its title, type and unit, and its value in words."""

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, get_args, get_origin

from alm_engine.assets.by_class import ByClass
from alm_engine.assets.classes import AssetClass, ClassKey
from alm_engine.section import Display, Keyed, Section, Unit
from alm_engine.study.document import Study
from alm_engine.study.formats import current_key
from alm_engine.units import NOT_AVAILABLE, basis_points, money, percent

# From the stored number to the one that people read and type.
SCALE: dict[str, float] = {"%": 100.0, "bp": 1e4, "€m": 1e-6}


@dataclass(frozen=True)
class Field:
    title: str
    description: str
    display: Display
    annotation: Any
    classes: Mapping[str, str] = dataclasses.field(
        default_factory=dict, compare=False
    )  # the study's labels, by key

    @property
    def unit(self) -> Unit:
        return self.display.unit

    @property
    def options(self) -> tuple[Any, ...]:
        """The allowed values of a choice; empty for any other field."""
        if self.annotation is ClassKey:
            return tuple(self.classes)
        return get_args(self.annotation) if get_origin(self.annotation) is Literal else ()

    def label(self, option: object) -> str:
        """One of the `options`, or of its entries' options, in words."""
        words = str(option).replace("_", " ")
        of_classes = ClassKey in (self.annotation, *get_args(self.annotation))
        return self.classes[str(option)] if of_classes else words[:1].upper() + words[1:]

    @property
    def is_list(self) -> bool:
        return get_origin(self.annotation) is tuple

    @property
    def is_section(self) -> bool:
        return isinstance(self.annotation, type) and issubclass(self.annotation, Section)

    @property
    def entry(self) -> "Field":
        """One entry of a list."""
        return replace(self, annotation=get_args(self.annotation)[0])


def declared(owner: type[Section], name: str, labels: Mapping[str, str] | None = None) -> Field:
    """`labels` are those of the study's asset classes."""
    if issubclass(owner, Keyed):
        title = (labels or {}).get(name, name)
        by_class = issubclass(owner, ByClass)
        display = owner.display(name) if by_class else Display("", None, None, "")
        return Field(title, "", display, float if by_class else AssetClass, labels or {})
    info = owner.model_fields[name]
    title, description = str(info.title), owner.description(name)
    return Field(title, description, owner.display(name), info.annotation, labels or {})


def describe(study: Study, key: str) -> Field:
    """The field at a dotted key that exists in the study."""
    node: Any = study
    field = declared(Study, "name")
    for part in current_key(key).split("."):
        if isinstance(node, Section):
            inner = declared(type(node), part, study.asset_classes.labels)
            field = replace(inner, description=inner.description or field.description)
            node = node[part] if isinstance(node, Keyed) else getattr(node, part)
        else:
            field, node = field.entry, node[int(part)]
    return field


def with_unit(title: str, unit: Unit) -> str:
    return title if unit in ("", "count") or not title else f"{title} ({unit})"


def rounded(number: float, unit: Unit, decimals: int | None = None) -> str:
    """A result as pages show it."""
    if not math.isfinite(number):
        return NOT_AVAILABLE
    if unit in ("€", "€m"):
        return money(number)
    if unit == "%":
        return percent(number, 1 if decimals is None else decimals)
    if unit == "bp":
        return basis_points(number)
    if decimals is None:
        whole = unit == "count" or isinstance(number, int) or abs(number) >= 1000
        decimals = 0 if whole else 1 if unit == "years" else 2
    return _suffixed(f"{number:z,.{decimals}f}", unit)


def typed(number: float, unit: Unit) -> float:
    """A stored number as an input shows it: scaled, to six digits or to the whole unit."""
    scaled = number * SCALE.get(unit, 1)
    return float(f"{scaled:.6g}") if abs(scaled) < 1e5 else float(round(scaled))


def stored(number: float, unit: Unit) -> float:
    """The inverse of `typed`, free of binary dust: 7% is exactly the 0.07 of a study file."""
    return float(f"{number / SCALE.get(unit, 1):.14g}")


def in_words(value: Any, unit: Unit) -> str:
    """An assumption, with all the digits that its input shows."""
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, int | float):
        digits = f"{typed(value, unit):z,.12g}"
        if unit in ("€", "€m"):
            return f"{'−' if value < 0 else ''}€{digits.lstrip('-')}{unit[1:]}"
        return _suffixed(digits, unit)
    if isinstance(value, tuple):
        if len(value) <= 4 and not any(isinstance(item, tuple | Section) for item in value):
            return ", ".join(in_words(item, unit) for item in value) or "none"
        return f"{len(value):,} {'entry' if len(value) == 1 else 'entries'}"
    return str(value) or "none"


def _suffixed(digits: str, unit: Unit) -> str:
    suffix = {"%": "%", "×": "×", "bp": " bp", "years": " years"}.get(unit, "")
    return digits.replace("-", "−") + (suffix.removesuffix("s") if digits == "1" else suffix)
