"""One operation on every array of a result made of dataclasses, named tuples and dicts."""

from collections.abc import Callable
from dataclasses import fields, is_dataclass
from typing import Any, TypeVar

import numpy as np

Result = TypeVar("Result")


def over_arrays(function: Callable[..., np.ndarray], first: Result, *others: Result) -> Result:
    """A result like `first`, with `function` of the matching arrays; plain values are kept."""
    return _visit(function, first, *others)


def _visit(function: Callable[..., np.ndarray], *parts: Any) -> Any:
    first = parts[0]
    if isinstance(first, np.ndarray) and first.ndim:
        return function(*parts)
    if isinstance(first, dict):
        return {key: _visit(function, *(part[key] for part in parts)) for key in first}
    names = (
        [f.name for f in fields(first)] if is_dataclass(first) else getattr(first, "_fields", ())
    )
    values = {name: _visit(function, *(getattr(part, name) for part in parts)) for name in names}
    return type(first)(**values) if names else first
