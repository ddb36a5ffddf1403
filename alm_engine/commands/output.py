"""Views on the terminal, and results as JSON."""

import json
import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import typer

if TYPE_CHECKING:
    from alm_engine.views.view import View


def print_result(
    views: Sequence["View"],
    data: Mapping[str, Any] | None = None,
    title: str = "",
    warnings: Sequence[str] = (),
) -> None:
    """The views or, given `data`, one JSON object of it with the views' cautions as `warnings`.

    `warnings` are further cautions, such as those that a page shows beside its upload.
    """
    from alm_engine.views.view import cautions_of

    cautions = list(dict.fromkeys([*warnings, *cautions_of(views)]))
    if data is None:
        _print_views(views, title, cautions)
    else:
        typer.echo(json.dumps(_plain({**data, "warnings": cautions}), allow_nan=False))


def _plain(value: Any) -> Any:
    """NumPy values become plain ones, and an undefined number becomes null."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _print_views(views: Sequence["View"], title: str, cautions: Sequence[str]) -> None:
    """Everything stays text, never markup. A view with tables lets them stand for its headlines."""
    from rich import box
    from rich.console import Console
    from rich.table import Table

    from alm_engine.views.wording import ERRORS, one_line, worded

    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 200

    def say(words: str, style: str = "") -> None:
        console.print(one_line(words), style=style, soft_wrap=True)

    if title:
        say(title, "bold")
    cells = []
    for view in views:
        say(view.sentence, "bold")
        for each in () if view.tables else view.headlines:
            cells.append(worded(each.cell))
            say(f"  {each.label}: {cells[-1]}" + f" ({each.note})" * bool(each.note))
        for shown in view.tables:
            table = Table(box=box.SIMPLE_HEAD)
            for column, name in enumerate(shown.header):
                side = "left" if shown.is_text(column) else "right"
                table.add_column(one_line(name), justify=side, overflow="fold")  # type: ignore[arg-type]
            for row in shown.rows:
                label, *figures = map(worded, row.cells)
                table.add_row("  " * (row.style == "detail") + label, *figures)
                cells += figures
            say("")
            say(shown.title)
            console.print(table)
        if view.notes:
            say(" ".join(view.notes), "dim")
        say("")
    if any("±" in cell for cell in cells):
        say(ERRORS, "dim")
    for caution in cautions:
        say(f"Caution: {caution}", "yellow")
