"""Options that the commands share, and how they open a study and compute."""

import tomllib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext, suppress
from typing import TYPE_CHECKING, Annotated, Any

import typer

from alm_engine.errors import InputError

if TYPE_CHECKING:
    from alm_engine.study.document import Study

StudyArgument = Annotated[
    str, typer.Argument(metavar="STUDY", help="A study file or an example's name.")
]
SetOption = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change one assumption; may be repeated."),
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
NoCacheOption = Annotated[bool, typer.Option("--no-cache", help="Compute everything afresh.")]
SchedulerOption = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", envvar="ALM_SCHEDULER", help="Run on this Dask cluster."),
]


def open_study(
    source: str, settings: Sequence[str] | None, flags: Mapping[str, Any] | None = None
) -> "Study":
    """The study with its `--set` changes, then those of the `flags` that are not None."""
    from alm_engine.study.file import load_study

    return changed(load_study(source), settings, flags)


def changed(
    study: "Study", settings: Sequence[str] | None, flags: Mapping[str, Any] | None = None
) -> "Study":
    from alm_engine.study.assumed import with_given

    changes = dict(_setting(study, text) for text in settings or ())
    changes |= {key: value for key, value in (flags or {}).items() if value is not None}
    return with_given(study.with_values(changes), changes)


def _setting(study: "Study", text: str) -> tuple[str, Any]:
    key, equals, value = (part.strip() for part in text.partition("="))
    if not equals:
        raise InputError(f"--set takes KEY=VALUE, such as simulation.seed=7, not '{text}'.")
    try:
        parsed = tomllib.loads(f"value = {value}")["value"]
    except (ValueError, RecursionError):
        return key, value
    with suppress(InputError):  # The key may be one that this very command adds.
        # `solvency.rules=2027` means the text, not the number.
        if isinstance(study.value(key), str) and not isinstance(parsed, str):
            return key, value
    return key, parsed


@contextmanager
def computing(no_cache: bool = False, scheduler: str | None = None) -> Iterator[None]:
    """Run engine calls with progress on standard error."""
    from rich.console import Console
    from rich.progress import Progress

    from alm_engine.compute import cache, execution

    console = Console(stderr=True)
    bar = Progress(console=console, transient=True, disable=not console.is_terminal)
    task = bar.add_task("Computing", total=1)

    def listen(label: str, share: float) -> None:
        bar.update(task, description=label, completed=share)

    caching = cache.no_cache(once=True) if no_cache else nullcontext()
    with bar, execution.reporting(listen), execution.on_cluster(scheduler), caching:
        yield
