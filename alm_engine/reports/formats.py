"""The three formats of a report, by suffix, and how one reaches the disk."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from alm_engine.compute.home import write_atomically
from alm_engine.errors import InputError
from alm_engine.reports.deck import to_deck
from alm_engine.reports.model import Report
from alm_engine.reports.page import to_html
from alm_engine.reports.workbook import to_workbook


class Format(NamedTuple):
    name: str
    render: Callable[[Report], bytes]


FORMATS = {
    ".html": Format("Web page", to_html),
    ".xlsx": Format("Excel", to_workbook),
    ".pptx": Format("PowerPoint", to_deck),
}


def check_destination(path: Path) -> None:
    """Refuse now what `save_report` would refuse after the computing."""
    if path.suffix.lower() not in FORMATS:
        raise InputError(f"The name of a report ends in {', '.join(FORMATS)}; '{path}' does not.")
    with _writing(path):
        if path.is_dir():
            raise InputError(f"Cannot write {path}: it is a folder.")
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".writing-") as folder:
            Path(folder, path.name).touch()
        if path.exists():
            # Fails for a read-only file, and on Windows for one that is open in Office.
            path.open("r+b").close()


def save_report(report: Report, path: str | Path) -> None:
    """In the format that the suffix names. A failure leaves any earlier file as it was."""
    path = Path(path)
    check_destination(path)
    content = FORMATS[path.suffix.lower()].render(report)
    with _writing(path):
        write_atomically(path, content)


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
