"""A tab of the board, through the calls that its page makes, on a date that the test sets."""

import base64
import html
import json
import re

import orsched
from builders import block, instance, patient
from orsched.files.instance_json import instance_to_dict
from orsched.serve.board.store import WorkStore
from orsched.serve.board.work import Work

WEEK = instance(
    [
        patient("a", priority=5, duration=200, los=9),
        patient("b", priority=4, duration=100),
        patient("c", priority=3, duration=100, order="early"),
        patient("d", priority=1, duration=200),
    ],
    [block(), block(day=1)],
    wards=[orsched.Ward(id="general", beds=1)],
)
SESSIONS = "Theatre,Day,Start,Minutes\nA,Mon,08:00,240\n"
EXPORT = "Case,Service,Priority,Minutes,Colour\np1,eye,1,60,red\np2,eye,3,90,blue\n"


class Clock:
    date = WEEK.start_date

    def __call__(self):
        return self.date


def work_in(folder, clock=None, jobs=None):
    work = Work(WorkStore(folder), jobs, clock or Clock())
    work.refresh()
    return work


class Tab:
    def __init__(self, call, folder, clock):
        self.call, self.folder, self.clock, self.view = call, folder, clock, {}
        self.look()

    def _take(self, answer):
        assert answer.status == 200, answer.json
        self.state = answer.json
        self.text = " ".join(
            html.unescape(re.sub("<[^>]*>", "", " ".join(self.state["parts"].values()))).split()
        )
        return self.text

    def look(self, **view):
        self.view |= view
        return self._take(self.call("board", {"view": self.view}))

    def on_day(self, day):
        """Counted from the first Monday."""
        self.clock.date = WEEK.date(day)
        return self.look()

    def tries(self, do, **fields):
        return self.call(
            "board", {"view": self.view, "revision": self.state["revision"], "action": {"do": do, **fields}}
        )

    def __call__(self, do, **fields):
        return self._take(self.tries(do, **fields))

    def drop(self, **files):
        contents = {
            name.replace("_", "."): base64.b64encode(text.encode()).decode() for name, text in files.items()
        }
        return self("drop", files=[{"name": name, "content": content} for name, content in contents.items()])

    def load(self, week, **choices):
        self.drop(week_json=json.dumps(instance_to_dict(week)))
        return self("use", **choices)

    def wait(self):
        self.call.until("board", lambda state: not state["busy"], {})
        return self.look()

    def plan(self):
        self("plan")
        return self.wait()

    def export(self, **options):
        return self.call("board/export", {"revision": self.state["revision"], "format": "json", **options})

    @property
    def saved(self):
        """What a server would find that was started now."""
        return work_in(self.folder, self.clock).now

    @property
    def lists(self):
        return {b.day: "".join(s.patient for s in b.surgeries) for b in self.saved.schedule.blocks}
