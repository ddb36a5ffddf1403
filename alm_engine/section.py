"""The base of every Study section: frozen, bounded and self-describing."""

import ast
import inspect
import sys
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator, model_validator

from alm_engine.errors import suggestion

# How a value is shown. "%" and "bp" are stored as fractions, "€" and "€m" as euros.
Unit = Literal["%", "bp", "€", "€m", "years", "×", "count", ""]
# Where a Study leaves, on a section, the values of keys that have moved out of it.
FORMER_KEYS = "_former_keys"


@dataclass(frozen=True)
class Display:
    """What widgets, messages and the reference page need to know about a field."""

    unit: Unit
    low: float | None
    high: float | None
    french: str


def param(
    default: Any,
    title: str,
    unit: Unit = "",
    low: float | None = None,
    high: float | None = None,
    *,
    french: str = "",
    about: str | None = None,
) -> Any:
    """Declare a field. Bounds are inclusive, and hold for each number of a tuple.

    The docstring below the field describes it to users, unless a description is built in `about`.
    A default of `...` makes the field required. TOML has no null, so no field may hold None.
    """
    field = Field(default, title=title, description=about)
    field.metadata.append(Display(unit, low, high, french))
    return field


class Section(BaseModel):
    """A group of assumptions. Checks across fields are `model_validator`s that raise ValueError."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @classmethod
    def display(cls, name: str) -> Display:
        return next(item for item in cls.model_fields[name].metadata if isinstance(item, Display))

    @classmethod
    def description(cls, name: str) -> str:
        owner = next(base for base in cls.__mro__ if name in inspect.get_annotations(base))
        stated = cls.model_fields[name].description
        return stated or _field_docstrings(owner.__module__)[owner.__name__, name]

    def completed(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """A partial table, with this section's values wherever it is silent."""
        merged = dict(self)
        for name, value in given.items():
            inner = merged.get(name)
            partial = isinstance(inner, Section) and isinstance(value, dict)
            merged[name] = inner.completed(value) if partial else value  # type: ignore[union-attr]
        return merged

    @model_validator(mode="before")
    @classmethod
    def _complete(cls, values: Any) -> Any:
        return cls._read(values) if isinstance(values, dict) else values

    @classmethod
    def _read(cls, values: dict[str, Any]) -> dict[str, Any]:
        """From a table as it was given to one of fields."""
        completed = {}
        for name, value in values.items():
            if name not in cls.model_fields:
                raise ValueError(f"unknown key '{name}'. {suggestion(str(name), cls.model_fields)}")
            default = cls.model_fields[name].default
            # A partial table keeps the defaults of its field, which may differ from its class's.
            partial = isinstance(default, Section) and isinstance(value, dict)
            completed[name] = default.completed(value) if partial else value
        return completed

    @field_validator("*", mode="wrap")
    @classmethod
    def _within_bounds(cls, given: Any, convert: Any, info: ValidationInfo) -> Any:
        return within_bounds(cls.display(str(info.field_name)), given, convert)

    if not TYPE_CHECKING:  # Hidden, so that our own code cannot read a key at its former place.

        def __getattr__(self, name: str) -> Any:
            former = self.__dict__.get(FORMER_KEYS, {})
            return former[name] if name in former else super().__getattr__(name)


class Keyed(Section):
    """A table whose keys are data. Subclasses type its entries with `__pydantic_extra__`."""

    model_config = ConfigDict(extra="allow")

    def __getitem__(self, key: str) -> Any:
        return self.__pydantic_extra__[key]  # type: ignore[index]

    def __contains__(self, key: str) -> bool:
        return key in self.__pydantic_extra__  # type: ignore[operator]

    def __hash__(self) -> int:
        return hash(frozenset(self))


@cache
def _field_docstrings(module: str) -> dict[tuple[str, str], str]:
    """Read on first use: Pydantic's `use_attribute_docstrings` would add 0.2 s to every start."""
    return {
        (owner.name, ast.unparse(field.target)): " ".join(ast.literal_eval(below.value).split())
        for owner in ast.parse(inspect.getsource(sys.modules[module])).body
        if isinstance(owner, ast.ClassDef)
        for field, below in pairwise(owner.body)
        if isinstance(field, ast.AnnAssign) and isinstance(below, ast.Expr)
    }


def within_bounds(display: Display, given: Any, convert: Callable[[Any], Any]) -> Any:
    value = convert(given)
    if isinstance(given, bool) and not isinstance(value, bool):
        raise ValueError("must be a number, not true or false")
    if display.low is not None and display.high is not None:
        for number in _numbers(value):
            if not display.low <= number <= display.high:
                low, high, got = (
                    _stored(x, display.unit) for x in (display.low, display.high, number)
                )
                raise ValueError(f"must be between {low} and {high}, not {got}")
    return value


def _numbers(value: Any) -> Iterator[float]:
    if isinstance(value, tuple):
        for item in value:
            yield from _numbers(item)
    elif isinstance(value, int | float):
        yield value


def _stored(number: float, unit: Unit) -> str:
    """A number as files hold it, then as pages show it where the two differ."""
    text = f"{number:,}" if isinstance(number, int) else f"{number:,.15g}"
    return f"{text} ({number * 100:g}%)" if unit in ("%", "bp") and number else text
