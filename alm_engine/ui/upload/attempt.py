"""A user's file, their corrections, and what the reader made of them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from alm_engine.errors import InputError
from alm_engine.readers.table.file import UserFile
from alm_engine.readers.table.preview import preview
from alm_engine.readers.table.record import Ambiguity, Record


@dataclass(frozen=True)
class Attempt:
    record: Record
    cells: dict[str, list[str]]
    result: Any = None
    problem: str = ""
    open_question: str = ""


@dataclass
class Upload:
    """Outlives the widgets, so that a file survives a visit to another page."""

    name: str = ""
    content: bytes | str | None = None  # text is pasted cells
    options: dict[str, str] = field(default_factory=dict)
    attempt: Attempt | None = None
    # Part of the widgets' keys: a new file or answer starts them afresh.
    version: int = 0

    def receive(self, name: str, content: bytes | str | None) -> None:
        self.name, self.content = name, content
        self._restart({})

    def correct(self, key: str, answer: str) -> None:
        """Later answers are dropped: they were about another sheet, table or column."""
        asked = list(self.attempt.record.questions) if self.attempt else []
        later = asked[asked.index(key) :] if key in asked else []
        kept = {name: value for name, value in self.options.items() if name not in later}
        self._restart(kept | {key: answer})

    def forget_corrections(self) -> None:
        self._restart({})

    def read(self, reader: Callable[[UserFile], Any]) -> Attempt:
        if self.attempt is None:
            self.attempt = _attempt(reader, self.content or b"", self.name, self.options)
        return self.attempt

    def _restart(self, options: dict[str, str]) -> None:
        self.options, self.attempt = options, None
        self.version += 1


def _attempt(
    reader: Callable[[UserFile], Any], content: bytes | str, name: str, options: dict[str, str]
) -> Attempt:
    file, result, problem, open_question = None, None, "", ""
    try:
        if isinstance(content, str):
            file = UserFile.pasted(content, options)
        else:
            file = UserFile(content, name, options)
        result = reader(file)
    except Ambiguity as doubt:
        problem, open_question = doubt.reason, doubt.question.key
    except InputError as error:
        problem = str(error)
    cells = preview(file.last_grid) if file and file.last_grid else {}
    return Attempt(file.record if file else Record(), cells, result, problem, open_question)
