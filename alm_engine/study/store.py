"""Studies in SQLite, each under a hash of its content.

A stored study never changes: an edit is another study with another id. So a link shows the same
assumptions for ever, whoever opens it and whatever they do next.
"""

import hashlib
import json
import sqlite3
import time
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from alm_engine.compute.home import home
from alm_engine.errors import InputError
from alm_engine.study.document import Study
from alm_engine.study.formats import FORMAT_VERSION

SCHEMA_VERSION = 1
DRAFT_DAYS = 30
DRAFT_BYTES = 2**30
_BUSY_SECONDS = 30
_SCHEMA = (
    """CREATE TABLE studies (
        id TEXT PRIMARY KEY,
        name TEXT NOT NULL,
        format_version INTEGER NOT NULL,
        used_at REAL NOT NULL,
        shared INTEGER NOT NULL DEFAULT 0,
        named_at REAL,
        author TEXT NOT NULL DEFAULT '',
        content BLOB NOT NULL  -- JSON, compressed by zlib
    )""",
    "CREATE INDEX drafts ON studies (used_at) WHERE NOT shared AND named_at IS NULL",
    f"PRAGMA user_version = {SCHEMA_VERSION}",
)


@dataclass(frozen=True)
class NamedStudy:
    id: str
    name: str
    author: str
    saved: datetime


class Store:
    """Safe across threads and processes. Every failure is an InputError and changes nothing."""

    def __init__(self, path: Path | None = None) -> None:
        self.path = path or home() / "studies.sqlite"

    def save_draft(self, study: Study) -> str:
        """Keep the study for `DRAFT_DAYS` from now, and return its id."""
        with self._transaction() as database:
            return _insert(database, study)

    def share(self, study: Study) -> str:
        """Keep the study for good, without listing it."""
        with self._transaction() as database:
            key = _insert(database, study)
            database.execute("UPDATE studies SET shared = 1 WHERE id = ?", (key,))
        return key

    def save_named(self, study: Study, author: str = "") -> str:
        """Keep the study for good and list it, beside any earlier ones of the same name."""
        with self._transaction() as database:
            key = _insert(database, study)
            database.execute(
                "UPDATE studies SET named_at = ?, author = ? WHERE id = ? AND named_at IS NULL",
                (time.time(), author, key),
            )
        return key

    def keep(self, key: str) -> None:
        """Keep a stored study for good, under the id that its links already carry."""
        with self._transaction() as database:
            database.execute("UPDATE studies SET shared = 1 WHERE id = ? AND NOT shared", (key,))

    def load(self, key: str) -> Study:
        with self._connection() as database:
            row = database.execute(
                "SELECT format_version, content FROM studies WHERE id = ?", (key,)
            ).fetchone()
        if row is None:
            raise InputError(
                f"This server has no study '{key:.40}'. The link may be cut short, come from "
                f"another server, or point to a draft left unused for {DRAFT_DAYS} days."
            )
        if row[0] > FORMAT_VERSION:
            raise InputError(f"Study '{key}' was saved by a newer release. Upgrade to open it.")
        try:
            values = json.loads(zlib.decompress(row[1]))
        except (zlib.error, ValueError):
            raise InputError(f"Study '{key}' is damaged in the store.") from None
        return Study.from_values({**values, "format_version": row[0]})

    def named(self) -> list[NamedStudy]:
        """Newest first."""
        with self._connection() as database:
            rows = database.execute(
                "SELECT id, name, author, named_at FROM studies WHERE named_at IS NOT NULL "
                "ORDER BY named_at DESC"
            ).fetchall()
        return [
            NamedStudy(key, name, author, datetime.fromtimestamp(saved, UTC))
            for key, name, author, saved in rows
        ]

    def expire_drafts(self, now: float | None = None) -> int:
        """Remove the drafts that are too old, then the oldest beyond `DRAFT_BYTES`."""
        oldest = (time.time() if now is None else now) - DRAFT_DAYS * 86_400
        with self._transaction() as database:
            return database.execute(
                """DELETE FROM studies WHERE id IN (SELECT id FROM (
                    SELECT id, used_at, SUM(length(content)) OVER (ORDER BY used_at DESC) AS bytes
                    FROM studies WHERE NOT shared AND named_at IS NULL
                ) WHERE used_at < ? OR bytes > ?)""",
                (oldest, DRAFT_BYTES),
            ).rowcount

    @contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        with self._connection() as database, database:
            database.execute("BEGIN IMMEDIATE")
            yield database

    @contextmanager
    def _connection(self) -> Iterator[sqlite3.Connection]:
        # The rollback journal, unlike a write-ahead log, needs no free space to read, and keeps
        # the store in one file that can be copied.
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with closing(sqlite3.connect(self.path, _BUSY_SECONDS, isolation_level=None)) as opened:
                self._check_schema(opened)
                yield opened
        except (sqlite3.Error, OSError) as error:
            reason = getattr(error, "strerror", None) or error
            raise InputError(f"Cannot use the store {self.path.name}: {reason}.") from None

    def _check_schema(self, database: sqlite3.Connection) -> None:
        if _version(database) == 0:
            with database:
                database.execute("BEGIN IMMEDIATE")
                if _version(database) == 0:  # Another writer may have come first.
                    for statement in _SCHEMA:
                        database.execute(statement)
        if (version := _version(database)) > SCHEMA_VERSION:
            raise InputError(
                f"The store {self.path.name} has schema version {version}, and this release reads "
                f"up to version {SCHEMA_VERSION}. Upgrade to open it."
            )


def _version(database: sqlite3.Connection) -> int:
    return int(database.execute("PRAGMA user_version").fetchone()[0])


def _insert(database: sqlite3.Connection, study: Study) -> str:
    content = study.model_dump_json().encode()
    key = hashlib.sha256(content).hexdigest()[:20]
    # Writing the content again mends a damaged copy.
    database.execute(
        "INSERT INTO studies (id, name, format_version, used_at, content) VALUES (?, ?, ?, ?, ?) "
        "ON CONFLICT (id) DO UPDATE SET used_at = excluded.used_at, content = excluded.content",
        (key, study.name, FORMAT_VERSION, time.time(), zlib.compress(content, 1)),
    )
    return key
