"""Results as bytes, without pickle: a JSON outline and its arrays in a zip archive."""

import dataclasses
import io
import json
import sys
from typing import Any

import numpy as np
from pydantic import BaseModel


def outline(value: Any, arrays: list[np.ndarray]) -> Any:
    """`value` as JSON data, with its arrays appended to `arrays` and named by position."""
    if isinstance(value, np.ndarray):
        arrays.append(value)
        return {"array": len(arrays) - 1}
    if isinstance(value, np.generic):
        return value.item()
    if value is None or isinstance(value, str | int | float):
        return value
    kind = f"{type(value).__module__}:{type(value).__name__}"
    if isinstance(value, BaseModel):
        return {"class": kind, "json": value.model_dump_json()}
    if dataclasses.is_dataclass(value):
        fields = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
        return {"class": kind, "fields": outline(fields, arrays)}
    if hasattr(value, "_asdict"):
        return {"class": kind, "fields": outline(value._asdict(), arrays)}
    if isinstance(value, dict):
        return {"dict": [[outline(k, arrays), outline(v, arrays)] for k, v in value.items()]}
    if isinstance(value, tuple | list):
        return {type(value).__name__: [outline(item, arrays) for item in value]}
    raise TypeError(f"A {kind} cannot be cached; use dataclasses, arrays and plain values.")


def encode(data: Any, arrays: list[np.ndarray]) -> bytes:
    buffer = io.BytesIO()
    text = np.frombuffer(json.dumps(data).encode(), np.uint8)
    np.savez(buffer, *arrays, outline=text, allow_pickle=False)
    return buffer.getvalue()


def decode(content: bytes) -> Any:
    """The value again. The archive's checksums make damage raise instead of pass."""
    with np.load(io.BytesIO(content), allow_pickle=False) as archive:
        return _rebuilt(json.loads(archive["outline"].tobytes()), archive)


def _rebuilt(data: Any, archive: Any) -> Any:
    match data:
        case {"array": position}:
            return archive[f"arr_{position}"]
        case {"class": kind, "json": text}:
            return _engine_class(kind).model_validate_json(text)
        case {"class": kind, "fields": fields}:
            return _engine_class(kind)(**_rebuilt(fields, archive))
        case {"dict": pairs}:
            return {_rebuilt(key, archive): _rebuilt(item, archive) for key, item in pairs}
        case {"tuple": items}:
            return tuple(_rebuilt(item, archive) for item in items)
        case {"list": items}:
            return [_rebuilt(item, archive) for item in items]
    return data


def _engine_class(kind: str) -> Any:
    module, name = kind.split(":")
    found = getattr(sys.modules[module], name)
    if not (isinstance(found, type) and found.__module__.startswith("alm_engine.")):
        raise ValueError(f"{kind} is not one of the engine's result types.")
    return found
