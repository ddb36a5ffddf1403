"""How commands open users' files."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from alm_engine.errors import InputError

if TYPE_CHECKING:
    from alm_engine.readers.table.file import UserFile
    from alm_engine.study.market_edits import DatedCurve

ReadOption = Annotated[
    list[str] | None,
    typer.Option(
        "--read",
        metavar="KEY=VALUE",
        help="Correct how the file is read, such as decimal=comma; may be repeated.",
    ),
]
SheetOption = Annotated[str | None, typer.Option(metavar="NAME", help="The workbook's sheet.")]
CountryOption = Annotated[
    str | None, typer.Option(metavar="NAME", help="The curve's country or currency [Euro].")
]
VaOption = Annotated[bool, typer.Option("--va", help="Take the volatility-adjusted curve.")]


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


def curve_in(
    path: Path, read: Sequence[str] | None, country: str | None, va: bool, sheet: str | None = None
) -> tuple["DatedCurve", list[str]]:
    """The curve in a file, and the reader's warnings."""
    from alm_engine.readers.curve import read_curve

    with reading(path, read, sheet=sheet, country=country, va="yes" if va else None) as file:
        return read_curve(file), file.record.warnings
