"""Results kept in memory and on disk, under a hash of their inputs and of the engine's code."""

import contextlib
import functools
import hashlib
import inspect
import json
import threading
from collections import OrderedDict
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from pathlib import Path
from typing import Any, ParamSpec, TypeVar, cast

import numpy as np

from alm_engine.compute import codec
from alm_engine.compute.execution import HEARTBEAT_SECONDS, holding, report
from alm_engine.compute.home import home, write_atomically
from alm_engine.compute.version import code_version

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

MEMORY_BYTES = 300 * 2**20
DISK_BYTES = 2 * 2**30
_MISSING = object()

_bypassed: ContextVar[bool] = ContextVar("cache_bypassed", default=False)
_scratch: ContextVar[dict[str, Any] | None] = ContextVar("cache_scratch", default=None)
_lock = threading.Lock()
_memory: OrderedDict[str, tuple[Any, int]] = OrderedDict()
_in_progress: dict[str, threading.Event] = {}


def cached(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Keep the results of a pure function. Pass it the sections it reads, not the Study.

    Arguments and results are sections, dataclasses, named tuples, arrays and plain values.
    Results are shared between callers, so their arrays become read-only.
    """

    @functools.wraps(function)
    def lookup(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        scratch = _scratch.get()
        if _bypassed.get() and scratch is None:
            return function(*args, **kwargs)
        key = _key(function, args, kwargs)
        if scratch is None:
            return cast(Result, _once(key, lambda: function(*args, **kwargs)))
        if key not in scratch:
            scratch[key] = function(*args, **kwargs)
        return cast(Result, scratch[key])

    return lookup


def is_cached(function: Callable[..., Any], *args: Any, **kwargs: Any) -> bool:
    """Whether calling a `cached` function with these arguments would answer at once."""
    key = _key(function, args, kwargs)
    return key in _memory or _path(key).exists()


@contextlib.contextmanager
def no_cache(*, once: bool = False) -> Iterator[None]:
    """Compute everything inside afresh, and keep nothing after. With `once`, a result that is
    asked for again inside, as views do, is not computed again."""
    with holding(_bypassed, True), holding(_scratch, {} if once else None):
        yield


def _key(function: Callable[..., Any], args: tuple[Any, ...], kwargs: dict[str, Any]) -> str:
    call = inspect.signature(function).bind(*args, **kwargs)
    call.apply_defaults()
    arrays: list[np.ndarray] = []
    inputs = codec.outline(dict(call.arguments), arrays)
    shapes = [(array.dtype.str, array.shape) for array in arrays]
    names = [code_version(), np.__version__, function.__module__, function.__qualname__]
    digest = hashlib.sha256(json.dumps([names, inputs, shapes]).encode())
    for array in arrays:
        digest.update(array.tobytes())
    return digest.hexdigest()


def _once(key: str, compute: Callable[[], Any]) -> Any:
    while True:
        with _lock:
            if key in _memory:
                _memory.move_to_end(key)
                return _memory[key][0]
            other = _in_progress.get(key)
            if other is None:
                _in_progress[key] = threading.Event()
                break
        # If the other request is cancelled or fails, the next turn of the loop takes over.
        while not other.wait(HEARTBEAT_SECONDS):
            report("Waiting for the same calculation", 0.0)
    try:
        return _load_or_compute(key, compute)
    finally:
        with _lock:
            _in_progress.pop(key).set()


def _load_or_compute(key: str, compute: Callable[[], Any]) -> Any:
    stored = _read(key)
    value = compute() if stored is _MISSING else stored
    arrays: list[np.ndarray] = []
    data = codec.outline(value, arrays)
    for array in arrays:
        array.flags.writeable = False
    size = sum(array.nbytes for array in arrays) + len(json.dumps(data))
    if size <= MEMORY_BYTES:
        with _lock:
            _memory[key] = (value, size)
            while sum(held for _, held in _memory.values()) > MEMORY_BYTES:
                _memory.popitem(last=False)
        if stored is _MISSING:
            _write(key, codec.encode(data, arrays))
    return value


def _path(key: str) -> Path:
    return home() / "cache" / f"{key}.npz"


def _read(key: str) -> Any:
    try:
        value = codec.decode(_path(key).read_bytes())
    except Exception:  # Absent or damaged in any way: computing again is always right.
        return _MISSING
    with contextlib.suppress(OSError):
        _path(key).touch()
    return value


def _write(key: str, content: bytes) -> None:
    path = _path(key)
    # A full or read-only disk costs speed, not results.
    with contextlib.suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, content, durable=False)
        entries = [(entry.stat(), entry) for entry in path.parent.glob("*.npz")]
        excess = sum(status.st_size for status, _ in entries) - DISK_BYTES
        for status, entry in sorted(entries, key=lambda pair: pair[0].st_mtime):
            if excess <= 0:
                break
            entry.unlink(missing_ok=True)
            excess -= status.st_size
