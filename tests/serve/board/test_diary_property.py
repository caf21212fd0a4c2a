"""Whatever a clerk does, week after week, everyone is in just one place and the past takes no booking."""

import base64
import json
import random
import tempfile
from contextlib import suppress
from pathlib import Path

from attrs import evolve
from hypothesis import strategies as st

import orsched
from board_tab import Clock, work_in
from builders import MONDAY, block, instance, patient
from orsched.files.instance_json import instance_to_dict
from orsched.model.calendar import on_calendar
from orsched.model.reading import SetAside
from orsched.serve.board import searches
from orsched.serve.board.actions import act
from orsched.serve.board.files import Files
from orsched.serve.board.finding import matching, where_is
from orsched.serve.board.view import PageState, parts
from orsched.serve.caps import Caps
from orsched.testing import for_all

STEPS = 45
HOSPITAL = instance(
    [],
    [block(day=day) for day in range(140) if day % 7 in (0, 2, 4)],
    days=140,
    wards=[orsched.Ward(id="general", beds=3)],
)


class Clerk:
    def __init__(self, folder, seed):
        self.folder, self.draw, self.clock = folder, random.Random(seed), Clock()
        self.listed, self.exported = {}, set()
        self.restart()
        self.export()

    def restart(self):
        self.work = work_in(self.folder, self.clock)
        self.files = Files(self.work)

    def do(self, do, **fields):
        with suppress(orsched.InputError):
            act(self.work, self.files, Caps(), {"do": do, **fields})

    def export(self):
        """It may lack anyone, or be late in dropping those who were operated on."""
        draw, today = self.draw, (self.clock.date - MONDAY).days
        for name in [f"p{len(self.listed) + k}." for k in range(3 if self.listed else 10)]:
            own = patient(
                name, priority=draw.randint(1, 9), duration=draw.choice([50, 110]), los=draw.randint(0, 3)
            )
            self.listed[name] = own, today
        first = max(0, today // 7 + draw.choice([-1, 0, 0, 0, 1])) * 7
        week = on_calendar(HOSPITAL, HOSPITAL.date(first), draw.choice([7, 14, 21]))
        rows = [
            evolve(own, waited=max(0, first - day) + 7)
            for own, day in self.listed.values()
            if draw.random() < 0.85
        ]
        died = [one.id for one in rows if draw.random() < 0.07]
        week = evolve(
            week,
            patients=tuple(one for one in rows if one.id not in died),
            blocks=tuple(one for one in week.blocks if draw.random() < 0.9) or week.blocks,
            set_aside=tuple(SetAside("patients", name, "Status: Died") for name in died),
        )
        content = base64.b64encode(json.dumps(instance_to_dict(week)).encode()).decode()
        self.do("drop", files=[{"name": "week.json", "content": content}])
        before = self.work.saved.at, self.work.saved.draft
        self.do("use")
        if (self.work.saved.at, self.work.saved.draft) != before:
            self.exported = {one.id for one in rows}

    def plan(self):
        now, afresh = self.work.now, self.draw.random() < 0.2
        result = searches.planning(now, afresh=afresh)(time_limit=1)
        if result.found:
            self.work.commit(searches.planned(searches.SearchJob(None, now, afresh=afresh), result))
            assert now.draft.notice or not self.work.now.broken

    def wait(self):
        self.clock.date = min(
            HOSPITAL.date(110), HOSPITAL.date((self.clock.date - MONDAY).days + self.draw.randint(1, 6))
        )

    def step(self):
        """Returns its name."""
        draw, now = self.draw, self.work.now
        anyone, on = draw.choice(list(self.listed)), draw.random() < 0.7
        booked = draw.choice(list(now.homes) or [anyone])
        number = draw.randrange(len(now.instance.blocks) or 1)
        name, date = draw.choice(list(self.past_cases()) or [(anyone, MONDAY)])
        steps = {
            "book": lambda: self.do("move", patient=anyone, block=number, short_notice=on),
            "take off": lambda: self.do("move", patient=booked),
            "rebook": lambda: self.do("rebook", patient=booked),
            "cancel": lambda: self.do("cancel", patient=anyone, on=on, text="Treated elsewhere"),
            "keep off": lambda: self.do("keep_off", patient=anyone, on=on),
            "pin": lambda: self.do("pin", patient=booked, on=on),
            "close": lambda: self.do("close" if on else "reopen", block=number * on),
            "add": lambda: self.do(
                "add", patient=f"n{draw.randrange(99)}.", specialty="general", duration=50
            ),
            "tick": lambda: self.do("settle", patient=anyone),
            "notice": lambda: self.do("options", options={"notice": draw.choice([0, 2])}),
            "not done": lambda: self.do("not_done", patient=name, date=str(date)),
            "roll": lambda: self.do("roll"),
            "undo": lambda: self.do("undo" if on else "redo"),
            **{one.__name__: one for one in (self.export, self.plan, self.wait, self.restart)},
        }
        chosen = draw.choice([*steps, "book", "plan", "wait", "wait", "wait", "export", "roll"])
        steps[chosen]()
        return chosen

    def past_cases(self):
        for week in self.work.now.draft.past_weeks:
            own, plan = self.work.parts.past_week(week.key)
            yield from ((one.id, own.date(day)) for one, day in plan.operated(own))

    def places(self):
        """Each is a name, a place and a date: from the lists themselves, and not from `where_is`."""
        now = self.work.now
        found = [(one.id, "waiting", None) for one, _ in now.agenda.waiting]
        cases = [(one.id, now.instance.date(day)) for one, day in now.schedule.operated(now.instance)]
        for name, date in (*cases, *self.past_cases()):
            found.append((name, "operated" if date < self.clock.date else "booked", date))
        reasons = {name: one.reason for name, one in now.former.items()}
        reasons |= {name: row.reason for name, row in now.week.set_aside.items() if row.kind != "operated"}
        placed = {name for name, _, _ in found}
        return found + [
            (name, "set aside", None) for name, why in reasons.items() if why and name not in placed
        ]


@for_all(15, seed=st.integers(0, 2**32))
def test_every_patient_is_always_in_just_one_place(seed):
    with tempfile.TemporaryDirectory() as folder:
        clerk = Clerk(Path(folder), seed)
        known, before, owed = {0: set(clerk.exported)}, clerk.places(), set()
        for _ in range(STEPS):
            at, clerk.exported = clerk.work.saved.at, set()
            step, now, found = clerk.step(), clerk.work.now, clerk.places()
            if step != "undo":  # which goes back to who was known then
                added = {one.id for one in now.draft.amendments.added}
                known[clerk.work.saved.at] = known[at] | clerk.exported | added
            assert sorted(name for name, _, _ in found) == sorted(known[clerk.work.saved.at]), step
            for name, place, date in found:
                answer = where_is(now, name)
                assert (answer.place, answer.date, matching(now, name)[0]) == (place, date, name), step
            was, done = ({one for one in places if one[1] == "operated"} for places in (before, found))
            if step not in ("wait", "undo"):
                assert done <= was, step
            if step in ("export", "roll", "plan", "restart", "wait"):
                assert was <= done, step
            if step in ("roll", "restart", "wait"):
                assert {(n, d) for n, _, d in before if d} == {(n, d) for n, _, d in found if d}, step
                assert owed <= {change.patient for change in now.changes or ()}, step
            before, owed = found, {change.patient for change in now.changes or ()}
        for tab in "waiting", "sessions", "changes", "notes":
            assert parts(clerk.work, clerk.files, PageState(screen="board", tab=tab, date=MONDAY, block=0))[
                "week"
            ]
