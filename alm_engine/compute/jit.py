"""The decorator of every compiled kernel."""

import hashlib
import os
import re
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite.binding
import numba

from alm_engine.compute.home import home

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(r"^from alm_engine((?:\.\w+)*) import (\([^)]*\)|.*)", re.MULTILINE)
# Fused multiply-add is the one liberty: sums keep their order, NaN and infinity their meaning.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}
_configuring = threading.Lock()
# The kernels' loops turn a few times over whole vectors, so unrolling them only adds branches.
llvmlite.binding.set_option("", "--unroll-runtime=false")


def kernel(function: Function, **options: Any) -> Function:
    """Compile `function` on first use and keep the machine code on disk.

    Numba notices changes to a kernel's own file only, so an upgraded helper in another file would
    run stale code. Each kernel's folder is therefore named after everything its module imports.
    """
    root = os.environ.get("NUMBA_CACHE_DIR") or home() / "kernels"
    folder = Path(root, _fingerprint(Path(function.__code__.co_filename)))
    with _configuring:
        previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            return cast(Function, numba.njit(cache=True, **_OPTIONS, **options)(function))
        finally:
            numba.config.CACHE_DIR = previous


def step(function: Function, **options: Any) -> Function:
    """Compile a helper that only kernels call; its code is inlined into theirs."""
    options |= {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(**options, **_OPTIONS)(function))


def bare_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, and so need not count references to its arrays."""
    return kernel(function, _nrt=False)


def bare_step(function: Function) -> Function:
    return step(function, _nrt=False)


@cache
def _fingerprint(module: Path) -> str:
    sources: dict[Path, str] = {}
    waiting = [module]
    while waiting:
        path = waiting.pop()
        if path in sources or not path.is_file():
            continue
        sources[path] = path.read_text(encoding="utf-8")
        for dotted, names in _IMPORT.findall(sources[path]):
            parent = _PACKAGE.joinpath(*dotted.split("."))
            waiting.append(parent.with_suffix(".py"))
            waiting += [parent / f"{name}.py" for name in re.findall(r"\w+", names)]
    return hashlib.sha256("".join(sorted(sources.values())).encode()).hexdigest()[:16]
