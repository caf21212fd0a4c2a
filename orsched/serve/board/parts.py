"""The large parts of the diary, between the store's documents and objects. The last few read are kept."""

import datetime
from functools import lru_cache
from typing import Any, NamedTuple

from orsched.files.instance_json import instance_from_dict, instance_to_dict
from orsched.files.schedule_json import schedule_from_dict, schedule_to_dict
from orsched.model.aims import Aim
from orsched.model.carry_over import carry_over
from orsched.model.instance import Instance
from orsched.model.rescoring import can_be_scored, with_aim
from orsched.model.schedule import Schedule
from orsched.serve.board.store import WorkStore


class Former(NamedTuple):
    """Someone who is no longer on the waiting list."""

    called: str
    text: str  # to find them by
    date: datetime.date  # of their surgery, or of their leaving
    reason: str  # empty if they were operated on


class Parts:
    def __init__(self, store: WorkStore) -> None:
        self._store = store
        self.instance, self.week = lru_cache(3)(self._instance), lru_cache(3)(self._week)
        self.former, self.past_week = lru_cache(2)(self._former), lru_cache(2)(self._past_week)

    def _instance(self, key: str) -> Instance:
        return instance_from_dict(self._store.get(key))

    def _week(self, key: str, last: str, aim: Aim | None) -> Instance:
        """After the plan that it follows, and scored as its patients' waits now stand."""
        week = carry_over(self.instance(key), *filter(None, [self.plan(last)]))
        return with_aim(week, aim) if aim and can_be_scored(week) else week

    def plan(self, key: str) -> Schedule | None:
        return schedule_from_dict(self._store.get(key)) if key else None

    def _former(self, key: str) -> dict[str, Former]:
        rows: Any = self._store.get(key) if key else {}
        date = datetime.date.fromisoformat
        return {name: Former(called, text, date(day), why) for name, (called, text, day, why) in rows.items()}

    def _past_week(self, key: str) -> tuple[Instance, Schedule]:
        both: Any = self._store.get(key)
        return instance_from_dict(both["instance"]), schedule_from_dict(both["schedule"])

    def put_instance(self, instance: Instance) -> str:
        return self._store.put(instance_to_dict(instance))

    def put_plan(self, plan: Schedule | None) -> str:
        return self._store.put(schedule_to_dict(plan)) if plan else ""

    def put_former(self, former: dict[str, Former]) -> str:
        return self._store.put({name: one._replace(date=str(one.date)) for name, one in former.items()})  # type: ignore[arg-type]

    def put_past_week(self, instance: Instance, plan: Schedule) -> str:
        return self._store.put({"instance": instance_to_dict(instance), "schedule": schedule_to_dict(plan)})
