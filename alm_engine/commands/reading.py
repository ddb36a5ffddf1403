"""How commands open users' files."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from alm_engine.errors import InputError

if TYPE_CHECKING:
    from alm_engine.readers.table.file import UserFile
    from alm_engine.views.view import View

ReadOption = Annotated[
    list[str] | None,
    typer.Option(
        "--read",
        metavar="KEY=VALUE",
        help="Correct how the file is read, such as decimal=comma; may be repeated.",
    ),
]
SheetOption = Annotated[str | None, typer.Option(metavar="NAME", help="The workbook's sheet.")]


@contextmanager
def reading(
    path: str | Path, settings: Sequence[str] | None = None, **flags: str | None
) -> Iterator["UserFile"]:
    """Read the file inside; what was understood then goes to standard error.

    `flags` are reading options that have a flag of their own; None leaves one unset.
    """
    from alm_engine.readers.table.file import UserFile

    options = {key: value for key, value in flags.items() if value is not None}
    for setting in settings or ():
        key, equals, value = (part.strip() for part in setting.partition("="))
        if not equals:
            raise InputError(f"--read takes KEY=VALUE, such as decimal=comma, not '{setting}'.")
        options[key] = value
    file = UserFile.open(path, options)
    yield file
    file.record.refuse_unused_options()
    typer.echo("\n  ".join([f"Read {file.name}", *file.record.summary()]), err=True)


def with_file_warnings(view: "View", file: "UserFile") -> "View":
    """A page shows them beside its upload. In a command, they join the result's cautions."""
    return replace(view, cautions=[*file.record.warnings, *view.cautions])
