"""What a planner can do on the board's first screen: give files, answer questions, and start a week."""

import base64
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from attrs import evolve

from orsched import api
from orsched.files.instance_json import instance_to_dict
from orsched.files.json_text import json_text
from orsched.files.schedule_json import schedule_text
from orsched.files.tables.readers.details import DETAIL_FIELD
from orsched.files.tables.structure.columns import column_key
from orsched.files.tables.structure.sources import table_files
from orsched.files.tables.vocabulary import HEADERS
from orsched.model.carry_over import carry_over
from orsched.model.errors import Fault, InputError, OrschedError
from orsched.model.findings import with_findings
from orsched.model.instance import Instance
from orsched.model.past import past_of
from orsched.serve.board import intake
from orsched.serve.board.draft import DraftPlan, without
from orsched.serve.board.intake import PASSING, Reading, alike, answered
from orsched.serve.board.judged import JudgedDraft
from orsched.serve.board.store import Answers, Intake
from orsched.serve.board.week import AmendedWeek
from orsched.serve.board.work import LAST_FILE, WEEK_FILE, Work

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
            self._set(intake.with_files(self._work.store, Intake(), files, self._work.saved.remembered))
        faults = self.reading.faults
        if faults and not any(fault.option for fault in faults):  # else the page asks
            if not self._work.saved.week:
                self._work.delete()
            raise InputError(faults).in_file(source)
        if not faults and not self._work.saved.week:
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
        self._set(intake.with_files(store, self._intake, new, self._work.saved.remembered))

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
        for option in "columns", "details":
            others = (one for one in answers.get(option, ()) if one.rpartition("=")[2] != header)
            answers = answers | {option: tuple(others)}
        if old.startswith(DETAIL_FIELD):
            answers = answered(answers, "details", [f"{old.removeprefix(DETAIL_FIELD)}="])
        elif old and old.split()[0] in HEADERS[table]:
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
        self._work.save(intake=new, sweep=True, **more)

    def current(self) -> JudgedDraft | None:
        """The planner's own week, if one is on the board."""
        with suppress(OrschedError):
            return self._work.now if self._work.saved.used else None
        return None

    def use(self, keep: bool = False, follow: bool = False) -> None:
        """`keep` the edits and the lists of the days that are left; `follow` the plan on the board."""
        if (read := self.reading.instance) is None:
            raise InputError(self.reading.faults)
        work, old, last = self._work, self.current(), None
        draft = DraftPlan(label="", options=old.draft.options if old else {})
        if old and follow:
            last = with_findings(old.instance, old.schedule)
        elif old and (earlier := work.last_plan()) and earlier.start_date:
            # The same week goes on following what it followed, as does one that was never planned.
            same = read.start_date == old.instance.start_date or not old.slots
            last = earlier if same and earlier.start_date < read.start_date else None
        if old and keep:
            days = (read.start_date - old.instance.start_date).days
            draft = old.draft.later(days).edited("Read the files, and kept your edits.")
        # This raises if the edits don't fit the week.
        week = AmendedWeek(carry_over(read, last) if last else read, draft.amendments, draft.options)
        if old and keep:
            earlier_plan = with_findings(old.instance, old.schedule).counted_from(read.start_date)
            draft = evolve(draft, past=past_of(week.instance, earlier_plan, week.demands))
        self._start(
            read,
            draft,
            self._intake,
            work.store.keep(LAST_FILE, schedule_text(last).encode()) if last else "",
        )

    def example(self) -> None:
        self._start(api.example(), DraftPlan(), None, "")

    def _start(self, read: Instance, draft: DraftPlan, used: Intake | None, last: str) -> None:
        week = self._work.store.keep(WEEK_FILE, json_text(instance_to_dict(read)).encode())
        self._work.drop_searches()
        self._work.save(week=week, last=last, used=used, drafts=(draft,), at=0, sweep=True)
