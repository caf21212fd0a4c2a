"""What a planner can do on the board's first screen: give files, answer questions, and start a week."""

import base64
import datetime
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from attrs import evolve

from orsched import api
from orsched.files.tables.option_values import calendar_date
from orsched.files.tables.readers.details import DETAIL_FIELD
from orsched.files.tables.structure.columns import column_key
from orsched.files.tables.structure.sources import table_files
from orsched.files.tables.vocabulary import HEADERS
from orsched.model.errors import Fault, InputError, OrschedError
from orsched.model.instance import Instance
from orsched.model.validation import MAX_DAYS
from orsched.model.wording import some_of
from orsched.serve.board import intake, rolling
from orsched.serve.board.draft import Answers, DraftPlan, Intake, without
from orsched.serve.board.form import first_aim
from orsched.serve.board.intake import PASSING, Reading, alike, answered
from orsched.serve.board.judged import JudgedDraft
from orsched.serve.board.plan_files import with_plan
from orsched.serve.board.work import Work

_MOST_FILES = 12
_REMEMBERED = 20


class Files:
    def __init__(self, work: Work) -> None:
        self._work = work
        self._read: tuple[Intake, Reading] | None = None

    @property
    def _intake(self) -> Intake:
        return self._work.saved.intake

    @property
    def reading(self) -> Reading:
        if self._read is None or self._read[0] != self._intake:
            self._read = self._intake, intake.read(self._work.store, self._intake)
        return self._read[1]

    def open(self, source: Path) -> None:
        """As if it were dropped. The work goes on where it was left, unless the files have changed."""
        paths = [path for table, path in table_files(source) if table] if source.is_dir() else [source]
        if not paths:
            api.load(source)  # It raises, and its message is the right one.
        try:
            files = [intake.kept(self._work.store, path.name, path.read_bytes()) for path in paths]
        except OSError as error:
            cause = f"can't be read: {error.strerror}"
            raise InputError([Fault(cause, file=str(source), kind="unreadable_file")]) from None
        if not {file.key for file in files} <= {file.key for file in self._intake.files}:
            new = intake.with_files(self._work.store, Intake(), files, self._work.saved.remembered)
            self._set(self._on_diary_s_days(new))
        faults = self.reading.faults
        if faults and not any(fault.option for fault in faults):  # else the page asks
            if not self._work.saved.draft:
                self._work.delete()
            raise InputError(faults).in_file(source)
        if not faults and not self.reading.unread and not self._work.saved.draft:
            self.use()

    def drop(self, files: list[Any]) -> None:
        try:
            given = [(str(one["name"]), base64.b64decode(one["content"], validate=True)) for one in files]
        except (KeyError, TypeError, ValueError):
            raise InputError("Each file needs a name, and its content in Base64.", "bad_value") from None
        if not 0 < len(given) <= _MOST_FILES:
            raise InputError(f"Drop up to {_MOST_FILES} files at a time.", "too_large")
        store = self._work.store
        new = list(dict.fromkeys(intake.kept(store, name, content) for name, content in given))
        if self._work.saved.draft and [file.role for file in new] == ["plan"]:
            self._work.commit(
                with_plan(self._work.parts, self._work.now, store.path(new[0].key, new[0].name))
            )
        else:
            self._set(
                self._on_diary_s_days(
                    intake.with_files(store, self._intake, new, self._work.saved.remembered)
                )
            )

    def role(self, file: str, role: str | None = None) -> None:
        """With no role, the file is removed."""
        files = (evolve(one, role=role or "") if one.key == file else one for one in self._intake.files)
        new = evolve(self._intake, files=tuple(one for one in files if one.role))
        if role == "patients":
            new = intake.recognised(self._work.store, new, self._work.saved.remembered)
        self._set(new)

    def answer(self, option: str, values: list[str]) -> None:
        self._answers(answered(self._intake.answers, option, values))

    def forget(self, option: str, text: str) -> None:
        answers = self._intake.answers
        self._answers(answers | {option: without(answers.get(option, ()), text)})

    def column(self, table: str, header: str, field: str = "") -> None:
        """Read the column as this field, as a detail to print if that is "print", or not at all."""
        old = next((c.field for c in self.reading.columns.get(table, ()) if c.handle == header), "")
        answers = self._intake.answers
        for option in "columns", "details", "ignore":
            named = (one.rpartition("=")[2].removeprefix(f"{table}.") for one in answers.get(option, ()))
            others = (one for one, own in zip(answers.get(option, ()), named, strict=True) if own != header)
            answers = answers | {option: tuple(others)}
        if old.startswith(DETAIL_FIELD):
            answers = answered(answers, "details", [f"{old.removeprefix(DETAIL_FIELD)}="])
        elif old and old.split()[0] in HEADERS[table] and not old.startswith("needs "):
            answers = answered(answers, "columns", [f"{column_key(table, old.split()[0])}="])
        if field == "print":
            answers = answered(answers, "details", [header])
        elif field:
            answers = answered(answers, "columns", [f"{column_key(table, field)}={header}"])
        self._answers(answers)

    def _answers(self, answers: Answers) -> None:
        lasting = {name: values for name, values in answers.items() if name not in PASSING}
        headers = self._intake.headers
        others = (one for one in self._work.saved.remembered if not alike(one.headers, headers))
        remembered = (Intake(answers=lasting, headers=headers), *others)[:_REMEMBERED]
        self._set(evolve(self._intake, answers=answers), remembered=remembered)

    def _set(self, new: Intake, **more: Iterable[Intake]) -> None:
        self._work.save(intake=new, **more)

    def current(self) -> JudgedDraft | None:
        """The planner's own diary, if one is on the board."""
        with suppress(OrschedError):
            return self._work.now if self._work.now.draft.used else None
        return None

    def _on_diary_s_days(self, new: Intake) -> Intake:
        """Sessions with no dates, or the same ones as before, are for the days that the diary is at."""
        if (
            (now := self.current()) is None
            or (used := now.draft.used) is None
            or new.answers.get("start_date")
        ):
            return new
        same = [file for file in used.files if file.role == "blocks"] == [
            f for f in new.files if f.role == "blocks"
        ]
        reading = intake.read(self._work.store, new)
        self._read = new, reading
        if not (same and used.answers.get("start_date")) and not reading.has_no_first_day:
            return new
        start = (str(now.instance.date(now.week.days_over)),)
        kept = {"days", "closed", *["rota_week"] * (start == used.answers.get("start_date"))}
        answers = {name: given for name, given in used.answers.items() if name in kept}
        return evolve(new, answers=answers | new.answers | {"start_date": start})

    def use(self, afresh: bool = False) -> None:
        """Into the diary, or `afresh` in place of its bookings and edits. Either can be undone."""
        if (read := self.reading.instance) is None:
            raise InputError(self.reading.faults)
        work, old, used = self._work, self.current(), self._without_plans()
        label = f"Read {some_of([file.name for file in used.files], 4)}."
        draft = (
            rolling.with_files(work.parts, old, read, label) if old and not afresh else self._new(read, label)
        )
        if old and first_aim(read) not in (None, first_aim(work.parts.instance(old.draft.week))):
            draft = evolve(draft, aim=first_aim(read) if old.draft.aim else None)  # the files changed theirs
        self._start(evolve(draft, used=used))

    def roll(self) -> None:
        """Past weeks are put away. Where the files repeat a rota, as many new weeks are added."""
        now = self._work.now
        if not now.week.days_over:
            raise InputError("No week of the diary is over yet.", "contradiction")
        self._start(rolling.rolled_forward(self._work.parts, now, self._longer(now)))

    def _longer(self, now: JudgedDraft) -> Instance | None:
        if (used := now.draft.used) is None or any(file.name.endswith(".json") for file in used.files):
            return None
        first = (used.answers.get("start_date") or [str(now.instance.start_date)])[0]
        end = now.instance.date(now.instance.days + now.week.days_over)
        days = (end - calendar_date(first, (used.answers.get("date_order") or [None])[0])).days
        answers = used.answers | {"start_date": (first,), "days": (str(min(days, MAX_DAYS)),)}
        read = intake.read(self._work.store, evolve(used, answers=answers)).instance
        more = read and any(read.date(b.day) >= now.instance.date(now.instance.days) for b in read.blocks)
        return read if more else None

    def example(self) -> None:
        """Its own dates may be past."""
        week, today = api.example(), self._work.today()
        monday = max(week.start_date, today + datetime.timedelta(days=-today.weekday() % 7))
        self._start(self._new(evolve(week, start_date=monday), "Started from the example."))

    def _new(self, read: Instance, label: str) -> DraftPlan:
        """The options stay, and so do the weeks that are past."""
        old, week = self._work.saved.draft or DraftPlan(), self._work.parts.put_instance(read)
        kept: dict[str, Any] = {"options": old.options, "notice": old.notice} if old.used else {}
        kept["aim"] = old.aim if old.used and old.aim else first_aim(read)
        return evolve(DraftPlan(label=label, week=week, past_weeks=old.past_weeks, former=old.former), **kept)

    def _without_plans(self) -> Intake:
        return evolve(self._intake, files=tuple(file for file in self._intake.files if file.role != "plan"))

    def _start(self, draft: DraftPlan) -> None:
        """With any plan that was dropped."""
        work, label = self._work, draft.label
        for file in (file for file in self._intake.files if file.role == "plan" and draft.used):
            draft = with_plan(work.parts, work.judged(draft), work.store.path(file.key, file.name))
            draft = evolve(draft, label=f"{label} {draft.label}")
        work.commit(draft, intake=self._without_plans())
        work.drop_searches()
