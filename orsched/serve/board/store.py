"""The folder that holds the diary: one SQLite file, and the files that were dropped.

Every edit is one transaction, which is on disk before the page hears of it.
"""

import datetime
import hashlib
import json
import os
import re
import secrets
import shutil
import sqlite3
import zlib
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import cattrs
from attrs import Factory, evolve, frozen

from orsched.files.atomic import write_atomically
from orsched.model.errors import Fault, InputError
from orsched.serve.board import version_1
from orsched.serve.board.draft import DraftPlan, Intake, converter
from orsched.serve.refusals import RefusedError

VERSION = 2
UNDO_STEPS = 50
STALE = "That was not done, as the board had changed, perhaps in another tab. Look again."
_KEPT = re.compile(r"orsched-[0-9a-f]{16}")
_PRIVATE = 0o600
_SCHEMA = f"""
    CREATE TABLE IF NOT EXISTS state (one INTEGER PRIMARY KEY CHECK (one = 1), revision TEXT, body TEXT);
    CREATE TABLE IF NOT EXISTS drafts (position INTEGER PRIMARY KEY, label TEXT, keys TEXT, body TEXT);
    CREATE TABLE IF NOT EXISTS parts (key TEXT PRIMARY KEY, body BLOB);
    CREATE TABLE IF NOT EXISTS history (number INTEGER PRIMARY KEY, time TEXT, label TEXT, details TEXT);
    PRAGMA user_version = {VERSION}"""
_UNSOUND = ValueError, TypeError, KeyError, IndexError, cattrs.BaseValidationError


@frozen(kw_only=True)
class Saved:
    revision: str = ""
    intake: Intake = Factory(Intake)
    remembered: tuple[Intake, ...] = ()  # without their files
    at: int = 0  # the position of the draft on the board; those after it were undone
    # These follow from the drafts.
    draft: DraftPlan | None = None
    can_undo: bool = False
    undone: str | None = None  # the label of what a redo brings back


class Entry(NamedTuple):
    time: datetime.datetime
    label: str
    details: Sequence[str] = ()


class WorkStore:
    """It touches nothing in the folder but what it wrote itself, and lets no other user read that."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.file = folder, folder / "orsched-diary.sqlite"
        self.damaged = folder / "orsched-board.damaged"
        self._new: dict[str, bytes] = {}  # parts that are written with the draft that names them

    def news(self, known: Saved) -> Saved:
        """What is on disk: `known` itself, if that is current. Another server may share the folder."""
        try:
            if not self.file.exists():
                return self._migrated() if (self.folder / version_1.INDEX).exists() else Saved()
            with self._open() as db:
                revision, body = db.execute("SELECT revision, body FROM state").fetchone() or ("", "{}")
                if revision == known.revision:
                    return known
                saved = self._at(db, evolve(converter.loads(body, Saved), revision=revision))
            if revision or not (self.folder / version_1.INDEX).exists():
                return saved
            return self._migrated()  # the first attempt was cut short
        except (sqlite3.DatabaseError, *_UNSOUND) as error:
            if isinstance(error, InputError):
                raise
            if self.damaged.exists():  # it may hold a year, and this one only a day
                self.damaged.rename(f"{self.damaged}-{secrets.token_hex(4)}")
            (self.file if self.file.exists() else self.folder / version_1.INDEX).replace(self.damaged)
            self.damaged.chmod(_PRIVATE)
            return Saved()

    def _at(self, db: sqlite3.Connection, saved: Saved, draft: DraftPlan | None = None) -> Saved:
        near = "SELECT position - ?1, label FROM drafts WHERE position BETWEEN ?1 - 1 AND ?1 + 1"
        labels = dict(db.execute(near, [saved.at]).fetchall())
        if draft is None and 0 in labels:
            (body,) = db.execute("SELECT body FROM drafts WHERE position = ?", [saved.at]).fetchone()
            draft = converter.loads(body, DraftPlan)
        return evolve(saved, draft=draft, can_undo=-1 in labels, undone=labels.get(1))

    def save(
        self,
        saved: Saved,
        drafts: Sequence[DraftPlan] = (),
        entry: Entry | None = None,
        *,
        sweep: bool = False,
    ) -> Saved:
        """`saved` has the revision that it came from. `drafts` end at its `at`, and replace any undone."""
        with self._open(writing=True) as db:
            saved = self._write(db, saved, drafts, entry)
            wanted = self._sweep_parts(db, saved) if sweep else None
        self._new.clear()
        if wanted is not None:
            self._sweep_files(wanted)
        return saved

    def _write(
        self, db: sqlite3.Connection, saved: Saved, drafts: Sequence[DraftPlan], entry: Entry | None
    ) -> Saved:
        if (db.execute("SELECT revision FROM state").fetchone() or [""])[0] != saved.revision:
            raise RefusedError(STALE, "conflict")
        if drafts:
            first = saved.at + 1 - len(drafts)
            db.execute(
                "DELETE FROM drafts WHERE position >= ? OR position < ?", [first, saved.at - UNDO_STEPS]
            )
            rows = ((k, d.label, " ".join(d.keys), converter.dumps(d)) for k, d in enumerate(drafts, first))
            db.executemany("INSERT INTO drafts VALUES (?, ?, ?, ?)", rows)
            named = set[str]().union(*(draft.keys for draft in drafts))
            parts = ((key, zlib.compress(body, 1)) for key, body in self._new.items() if key in named)
            db.executemany("INSERT OR IGNORE INTO parts VALUES (?, ?)", parts)
        if entry:
            row = entry.time.isoformat(timespec="seconds"), entry.label, json.dumps(entry.details)
            db.execute("INSERT INTO history (time, label, details) VALUES (?, ?, ?)", row)
        body = converter.dumps(Saved(intake=saved.intake, remembered=saved.remembered, at=saved.at))
        saved = evolve(saved, revision=secrets.token_hex(6))
        db.execute("INSERT OR REPLACE INTO state VALUES (1, ?, ?)", [saved.revision, body])
        return self._at(db, saved, drafts[-1] if drafts else saved.draft)

    def forget(self, saved: Saved, draft: DraftPlan, before: datetime.date, entry: Entry) -> Saved:
        """Keeps only this draft, and the history from that date on. Nothing else stays in the file."""
        with self._open(writing=True) as db:
            db.execute("DELETE FROM drafts")
            db.execute("DELETE FROM history WHERE time < ?", [before.isoformat()])
            saved = self._write(db, saved, [draft], entry)
            wanted = self._sweep_parts(db, saved)
        self._sweep_files(wanted)
        with suppress(sqlite3.Error), closing(sqlite3.connect(self.file)) as db:
            db.execute("VACUUM")
        return saved

    def history(self, most: int) -> tuple[list[Entry], int]:
        """The latest entries, and how many there are."""
        with self._open() as db:
            rows = db.execute("SELECT time, label, details FROM history ORDER BY number DESC LIMIT ?", [most])
            found = [Entry(datetime.datetime.fromisoformat(t), label, json.loads(d)) for t, label, d in rows]
            return found, db.execute("SELECT count(*) FROM history").fetchone()[0]

    def put(self, document: object) -> str:
        """Returns the key by which `get` finds it."""
        body = json.dumps(document).encode()
        self._new[key := hashlib.sha256(body).hexdigest()[:16]] = body
        return key

    def get(self, key: str) -> object:
        if key in self._new:
            return json.loads(self._new[key])
        with self._open() as db:
            row = db.execute("SELECT body FROM parts WHERE key = ?", [key]).fetchone()
        with suppress(zlib.error, TypeError):
            return json.loads(zlib.decompress(row[0]))
        raise InputError([Fault("lacks a part of the diary", file=str(self.file), kind="malformed_file")])

    def keep(self, name: str, content: bytes) -> str:
        """A file that was dropped. Returns the key by which `path` finds it."""
        key = "orsched-" + hashlib.sha256(name.encode() + content).hexdigest()[:16]
        with self._blamed("can't be written"):
            for folder in self.folder, self.folder / key:
                folder.mkdir(0o700, parents=True, exist_ok=True)
            write_atomically(self.path(key, name), content, private=True)
        return key

    def path(self, key: str, name: str) -> Path:
        return self.folder / key / name

    def delete(self) -> None:
        self._new.clear()
        with self._blamed("can't be deleted"):
            # The last two are of a server that was killed.
            for name in version_1.INDEX, f"{self.damaged.name}*", f"{self.file.name}*", ".orsched-*.tmp":
                for path in self.folder.glob(name):
                    path.unlink()
        self._sweep_files(set())
        with suppress(OSError):
            self.folder.rmdir()

    def _migrated(self) -> Saved:
        """The older file goes only once the new one has all of it."""
        with self._blamed("can't be read"):
            intake, remembered, drafts, at = version_1.read(self.folder, self.put)
        entry = Entry(datetime.datetime.now(), "Opened the work that an earlier release saved.")
        with self._open(writing=True) as db:
            saved = Saved(intake=intake, remembered=remembered, at=max(0, len(drafts) - 1))
            saved = self._write(
                db, evolve(self._write(db, saved, drafts, entry), at=at, draft=None), (), None
            )
            wanted = self._sweep_parts(db, saved)
        with self._blamed("can't be written"):
            (self.folder / version_1.INDEX).unlink()
        self._sweep_files(wanted)
        return saved

    def _sweep_parts(self, db: sqlite3.Connection, saved: Saved) -> set[str]:
        wanted = {key for (keys,) in db.execute("SELECT DISTINCT keys FROM drafts") for key in keys.split()}
        unused = [row for row in db.execute("SELECT key FROM parts").fetchall() if row[0] not in wanted]
        db.executemany("DELETE FROM parts WHERE key = ?", unused)
        return wanted | {file.key for file in saved.intake.files}

    def _sweep_files(self, wanted: set[str]) -> None:
        # Work that could not be read may yet be mended, and needs its files then.
        for path in () if self.damaged.exists() else self.folder.glob("orsched-*"):
            if _KEPT.fullmatch(path.name) and path.name not in wanted:
                shutil.rmtree(path, ignore_errors=True)

    @contextmanager
    def _open(self, *, writing: bool = False) -> Iterator[sqlite3.Connection]:
        """One transaction. Connections are not kept, so that the file can be deleted at any time."""
        with self._blamed("can't be written" if writing else "can't be read"):
            self.folder.mkdir(0o700, parents=True, exist_ok=True)
            os.close(os.open(self.file, os.O_CREAT | os.O_RDONLY, _PRIVATE))  # its journal gets the same mode
            with closing(sqlite3.connect(self.file, isolation_level=None)) as db:
                if (version := db.execute("PRAGMA user_version").fetchone()[0]) > VERSION:
                    cause = f"was saved by a newer orsched (version {version}); install that to open it"
                    raise InputError([Fault(cause, file=str(self.file), kind="newer_version")])
                if not version:
                    db.executescript(_SCHEMA)
                db.execute("PRAGMA secure_delete = ON")
                db.execute("BEGIN IMMEDIATE" if writing else "BEGIN")
                yield db
                db.execute("COMMIT")

    @contextmanager
    def _blamed(self, what: str) -> Iterator[None]:
        try:
            yield
        except (OSError, sqlite3.OperationalError) as error:
            cause = f"{what}: {getattr(error, 'strerror', None) or error}"
            raise InputError([Fault(cause, file=str(self.folder), kind="unwritable_file")]) from None
