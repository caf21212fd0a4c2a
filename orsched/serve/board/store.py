"""The folder that holds the work. Every edit is on disk before the page hears of it."""

import hashlib
import json
import re
import shutil
from contextlib import suppress
from pathlib import Path

import cattrs
from attrs import Factory, evolve, frozen

from orsched.files.atomic import write_atomically
from orsched.model.errors import Fault, InputError
from orsched.serve.board.draft import DraftPlan, converter

Answers = dict[str, tuple[str, ...]]  # by keyword of `load_tables`
_KEPT = re.compile(r"orsched-[0-9a-f]{16}")
_PRIVATE = 0o600


@frozen
class Upload:
    name: str
    key: str
    role: str  # the table that it holds, or "week"


@frozen(kw_only=True)
class Intake:
    """The files that were dropped, and what the planner said about them."""

    files: tuple[Upload, ...] = ()
    answers: Answers = Factory(dict)
    headers: tuple[str, ...] = ()  # of the waiting list, by which its like is known next week


@frozen(kw_only=True)
class Saved:
    revision: str = ""
    intake: Intake = Factory(Intake)
    remembered: tuple[Intake, ...] = ()  # without their files
    used: Intake | None = None  # what the week was read from; None for the example
    week: str = ""  # the key of the instance
    last: str = ""  # and of the plan that it follows
    drafts: tuple[DraftPlan, ...] = ()
    at: int = 0  # the draft on the board; those after it were undone


class WorkStore:
    """It touches nothing in the folder but what it wrote itself, and lets no other user read that."""

    def __init__(self, folder: Path) -> None:
        self.folder, self._index = folder, folder / "orsched-board.json"
        self.damaged = folder / "orsched-board.damaged"
        self._seen: object = ()

    def _stamp(self) -> object:
        with suppress(OSError):
            stat = self._index.stat()
            return stat.st_ino, stat.st_mtime_ns, stat.st_size
        return None

    def news(self) -> Saved | None:
        """What is on disk, unless that is known already. Another server may share the folder."""
        if (stamp := self._stamp()) == self._seen:
            return None
        for path in self._index, self.damaged:
            with suppress(OSError):  # Older saved work may be readable by others.
                path.chmod(_PRIVATE)
        saved = Saved()
        try:
            if stamp is not None:
                saved = converter.structure(json.loads(self._index.read_bytes()), Saved)
        except OSError as error:
            raise self._fault("can't be read", error) from None
        except (ValueError, TypeError, cattrs.BaseValidationError):
            self._index.replace(self.damaged)
            stamp = None
        self._seen = stamp
        return saved

    def save(self, saved: Saved, *, sweep: bool) -> None:
        rest = json.dumps(converter.unstructure(evolve(saved, drafts=())) | {"version": 1})
        self._write(self._index, f'{{"drafts": [{",".join(d.text for d in saved.drafts)}], {rest[1:]}')
        self._seen = self._stamp()
        if sweep:
            with suppress(OSError):
                self._sweep({saved.week, saved.last, *(file.key for file in saved.intake.files)})

    def keep(self, name: str, content: bytes) -> str:
        """Returns the key by which `path` finds it."""
        key = "orsched-" + hashlib.sha256(name.encode() + content).hexdigest()[:16]
        self._write(self.path(key, name), content)
        return key

    def path(self, key: str, name: str) -> Path:
        return self.folder / key / name

    def delete(self) -> None:
        try:
            self._index.unlink(missing_ok=True)
            self.damaged.unlink(missing_ok=True)
            self._sweep(set())
            for left in self.folder.glob(".orsched-*.tmp"):  # by a server that was killed
                left.unlink()
        except OSError as error:
            raise self._fault("can't be deleted", error) from None
        with suppress(OSError):
            self.folder.rmdir()

    def _sweep(self, wanted: set[str]) -> None:
        for path in self.folder.glob("orsched-*"):
            if _KEPT.fullmatch(path.name) and path.name not in wanted:
                shutil.rmtree(path)

    def _write(self, path: Path, content: bytes | str) -> None:
        try:
            for folder in self.folder, path.parent:
                folder.mkdir(0o700, parents=True, exist_ok=True)
            write_atomically(path, content, private=True)
        except OSError as error:
            raise self._fault("can't be written", error) from None

    def _fault(self, what: str, error: OSError) -> InputError:
        return InputError([Fault(f"{what}: {error.strerror}", file=str(self.folder), kind="unwritable_file")])
