"""Asset-liability management for European insurers.

The names in `__all__` are the public interface, which later releases keep (docs/python.md).
The modules below this one are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from alm_engine.api.frontier import run_frontier
    from alm_engine.api.plan import run_plan
    from alm_engine.errors import InputError
    from alm_engine.study.document import Study
    from alm_engine.study.file import load_study, save_study

__version__ = "0.1.0"
__all__ = ["InputError", "Study", "load_study", "run_frontier", "run_plan", "save_study"]

# Imported on first use, so that `alm --help` loads none of the engine.
_HOMES = {
    "InputError": "errors",
    "Study": "study.document",
    "load_study": "study.file",
    "run_frontier": "api.frontier",
    "run_plan": "api.plan",
    "save_study": "study.file",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'alm_engine' has no attribute '{name}'")
    return getattr(import_module(f"alm_engine.{_HOMES[name]}"), name)
