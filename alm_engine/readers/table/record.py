"""What a reader understood of a file, and the user's corrections to it."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import islice
from typing import NamedTuple, TypeVar

import numpy as np

from alm_engine.arrays import Ints
from alm_engine.errors import InputError, suggestion

T = TypeVar("T")
_LISTED_CHOICES = 60


class Question(NamedTuple):
    """One decision that the user may correct. `answer` is None while it is open."""

    key: str
    label: str
    choices: dict[str, str]  # the value of the option, and how it reads
    answer: str | None


class Ambiguity(InputError):
    """The file can be read in several ways, and the option `question.key` settles which."""

    def __init__(self, reason: str, question: Question) -> None:
        super().__init__(f"{reason} {_how_to_answer(question)}")
        self.reason = reason
        self.question = question


@dataclass
class Record:
    """Filled in as the reader goes, so that it also explains a reading that failed."""

    options: Mapping[str, str] = field(default_factory=dict)
    questions: dict[str, Question] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    rows_used: int = 0
    left_out: dict[str, Ints] = field(default_factory=dict)  # reason: rows, from 0

    def choose(
        self,
        key: str,
        label: str,
        choices: Mapping[str, str] | Iterable[str],
        detected: str | None,
        reason: str = "",
    ) -> str:
        """The user's option `key`, else `detected`. With neither, raises Ambiguity(`reason`)."""
        named = dict(choices) if isinstance(choices, Mapping) else {name: name for name in choices}
        given = self.options.get(key)
        answer = detected if given is None else _matching(given, named)
        self.questions[key] = question = Question(key, label, named, answer)
        if answer is not None:
            return answer
        if given is not None:
            reason = f"{label}: '{given}' is not one of the choices."
        raise Ambiguity(reason or f"{label}: the file does not say.", question)

    def pick(
        self, key: str, label: str, values: Mapping[str, T], detected: str | None, reason: str = ""
    ) -> T:
        """As `choose` among the names of `values`, but gives the value."""
        return values[self.choose(key, label, list(values), detected, reason)]

    def note(self, sentence: str) -> None:
        if sentence not in self.notes:
            self.notes.append(sentence)

    def warn(self, sentence: str) -> None:
        if sentence not in self.warnings:
            self.warnings.append(sentence)

    def leave_out(self, rows: Ints | list[int], reason: str) -> None:
        if len(rows):
            known = self.left_out.get(reason, np.empty(0, np.int64))
            self.left_out[reason] = np.union1d(known, rows).astype(np.int64)

    def refuse_unused_options(self) -> None:
        """A mistyped option must not pass for an accepted one."""
        for key in self.options:
            if key not in self.questions:
                hint = suggestion(key, self.questions)
                raise InputError(f"The reading option '{key}' does not apply here. {hint}")

    def rows(self) -> list[str]:
        """The rows used and left out, as sentences."""
        used = [f"{self.rows_used:,} row{'s' * (self.rows_used != 1)} used."]
        return used * bool(self.rows_used) + [
            f"Left out ({reason}): {_row_list(rows)}." for reason, rows in self.left_out.items()
        ]

    def summary(self) -> list[str]:
        """Everything understood, a sentence a line."""
        decided = [
            f"{question.label}: {question.choices[question.answer]} ({key})."
            for key, question in self.questions.items()
            if question.answer is not None
        ]
        return [*decided, *self.rows(), *self.notes, *(f"Warning: {w}" for w in self.warnings)]


def words(label: str) -> tuple[str, ...]:
    """The words of a label without case or accents; `CumPaid` is two words."""
    return _words(label[:300])


def simplified(label: str) -> str:
    """A label without case, accents, spaces or punctuation, for comparison."""
    return "".join(words(label))


def says(label: str, pattern: str) -> bool:
    """Whether the regular expression matches whole `words` of the label."""
    return bool(re.search(rf"\b(?:{pattern})\b", " ".join(words(label))))


def only(candidates: Collection[T]) -> T | None:
    """The candidate, if there is just one."""
    return next(iter(candidates)) if len(candidates) == 1 else None


@lru_cache(maxsize=4096)
def _words(label: str) -> tuple[str, ...]:
    letters = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", label))
    return tuple(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", letters).casefold()))


def _matching(given: str, choices: dict[str, str]) -> str | None:
    if given in choices:
        return given
    wanted = simplified(given)
    spelled = {value: simplified(text) for value, text in choices.items()}
    found = [value for value, text in spelled.items() if wanted in (simplified(value), text)]
    if not found and len(wanted) > 3 and wanted.isalpha():
        found = [value for value, text in spelled.items() if wanted in text]
    return only(found)


def _how_to_answer(question: Question) -> str:
    entries = [_entry(*choice) for choice in islice(question.choices.items(), _LISTED_CHOICES)]
    if len(question.choices) > len(entries):
        entries.append("…")
    start = f"Set the reading option (--read {question.key}=VALUE) to one of:"
    if sum(map(len, entries)) > 120:
        return "\n  ".join([start, *entries])
    return f"{start} {', '.join(entries)}."


def _entry(value: str, text: str) -> str:
    if simplified(value) == simplified(text):
        return value
    return text if text.startswith(f"{value}. ") else f"{value} ({text})"


def _row_list(rows: Ints) -> str:
    shown = ", ".join(str(row + 1) for row in rows[:8])
    more = f" and {len(rows) - 8:,} more" if len(rows) > 8 else ""
    return f"row{'s' * (len(rows) > 1)} {shown}{more}"
