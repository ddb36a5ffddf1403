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

    def receive(self, name: str = "", content: bytes | str | None = None) -> None:
        """With no content, the upload is empty again."""
        self.name, self.content = name, content
        self.restart()

    def correct(self, key: str, answer: str) -> None:
        """Later answers are dropped: they were about another sheet, table or column."""
        asked = list(self.attempt.record.questions) if self.attempt else []
        later = asked[asked.index(key) :] if key in asked else []
        kept = {name: value for name, value in self.options.items() if name not in later}
        self.restart(kept | {key: answer})

    def restart(self, options: dict[str, str] | None = None) -> None:
        self.options, self.attempt = options or {}, None
        self.version += 1

    def read(self, reader: Callable[[UserFile], Any]) -> Attempt:
        if self.attempt:
            return self.attempt
        file, result, problem, open_question = None, None, "", ""
        try:
            if isinstance(self.content, str):
                file = UserFile.pasted(self.content, self.options)
            else:
                file = UserFile(self.content or b"", self.name, self.options)
            result = reader(file)
        except Ambiguity as doubt:
            problem, open_question = doubt.reason, doubt.question.key
        except InputError as error:
            problem = str(error)
        record = file.record if file else Record()
        cells = preview(file.last_grid) if file and file.last_grid else {}
        self.attempt = Attempt(record, cells, result, problem, open_question)
        return self.attempt
