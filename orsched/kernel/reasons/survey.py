"""Sums up the blocks' verdicts: for whom does some block pass, or fail, each test?"""

from collections import defaultdict
from collections.abc import Hashable
from typing import get_args

from orsched.kernel.reasons.bitsets import members, transposed, union
from orsched.kernel.reasons.obstacles import Cause, Obstacles, Verdict
from orsched.kernel.reasons.places import BestPlaces
from orsched.model.limit_words import WORDS, Lack
from orsched.plugin_api import Plan, Problem

# The tests that a block suits a patient by, in order: a barring limit's kind, or else the cause.
_BARS = [kind for (form, kind), words in WORDS.items() if form == "barred" and words.unsuited]
SUITING = *_BARS, "too long", "capped", "unpooled"


def suiting_test(cause: Cause) -> str:
    return cause.kind if cause.what == "barred" else cause.what


class Survey:
    """Patients go by their position in `obstacles.waiting`.

    What is lacking is kept for two scopes: the blocks that suit a patient ("suits"), and those of them
    whose list has a place for the patient ("open").
    """

    def __init__(self, problem: Problem, plan: Plan, obstacles: Obstacles) -> None:
        places = BestPlaces(problem, plan, obstacles.waiting)
        self._everyone = obstacles.everyone
        self._some: defaultdict[Hashable, int] = defaultdict(int)
        self._blamed: defaultdict[tuple[str, Cause], int] = defaultdict(int)
        by_day = {"suits": [0] * problem.instance.days, "open": [0] * problem.instance.days}
        for b, verdict in enumerate(obstacles.verdicts()):
            self._add_suiting(verdict)
            self._add_list(verdict)
            for scope, patients in ("suits", verdict.suits), ("open", verdict.open):
                by_day[scope][problem.day[b]] |= patients
                self._add_lacking(verdict, scope, patients)
            places.offer(b, verdict.free)
        self.free_place = places.found()
        self.days = {scope: transposed(groups, len(obstacles.waiting)) for scope, groups in by_day.items()}
        self._passed = defaultdict(set, {test: set(members(group)) for test, group in self._some.items()})
        self._causes = defaultdict(list)
        for (scope, cause), group in sorted(self._blamed.items()):
            for k in members(group):
                self._causes[scope, k].append(cause)

    def some(self, k: int, test: Hashable) -> bool:
        """Whether this holds for the patient in any block."""
        return k in self._passed[test]

    def causes(self, k: int, scope: str) -> list[Cause]:
        """What stops the patient in any block of a scope, of the test "list", or at one of `SUITING`."""
        return self._causes.get((scope, k), [])

    def _add_suiting(self, verdict: Verdict) -> None:
        by_test, passing = defaultdict(list), self._everyone
        for cause, group in verdict.unsuited.items():
            by_test[suiting_test(cause)].append((cause, group))
        for test in SUITING:
            before = passing
            for cause, group in by_test[test]:
                passing &= ~group
                if cause.kind == "rule":
                    self._blamed[test, cause] |= before & group
            self._some[test] |= passing

    def _add_list(self, verdict: Verdict) -> None:
        joins, given_away = verdict.suits & verdict.may_join, verdict.suits & ~verdict.may_join
        self._some["joins"] |= joins
        self._some["given away"] |= given_away
        self._some["given to own"] |= given_away & verdict.same_specialty
        self._some["too full"] |= joins & ~verdict.has_time
        for cause, group in verdict.capped.items():
            self._blamed["list", cause] |= joins & verdict.has_time & group

    def _add_lacking(self, verdict: Verdict, scope: str, patients: int) -> None:
        self._some[scope] |= patients
        for lack in get_args(Lack):
            lacks = union(group for cause, group in verdict.lacking.items() if cause.words.lack == lack)
            self._some[scope, lack] |= patients & ~lacks
        for cause, group in verdict.lacking.items():
            self._blamed[scope, cause] |= patients & group
