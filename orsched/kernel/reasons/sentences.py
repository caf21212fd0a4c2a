"""Says for each unscheduled patient, in a planner's words, why they can't be added to a plan."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache

from orsched.kernel.reasons.obstacles import Cause, Obstacles
from orsched.kernel.reasons.survey import SUITING, Survey
from orsched.kernel.reasons.unused_place import unused_place
from orsched.model.kinds import ReasonKind
from orsched.model.limit_words import PLACES, WORDS
from orsched.model.notice import Notice
from orsched.model.objective import Cost
from orsched.model.patient import Patient
from orsched.model.wording import listed
from orsched.plugin_api import Ints, Plan, Problem

MAX_DAYS_NAMED = 5

# Why no block suits a patient, where that is no limit's doing.
_UNSUITED: dict[str, tuple[ReasonKind, str]] = {
    "too long": ("too_long", "at {p.duration} minutes, the surgery is longer than any they could have{less}"),
    "unpooled": ("policy_forbids", "the policy allows them in none that suits them"),
}

# A use of a stock: the stock, the amount, and its first day and the day after its last, from the surgery.
_Use = tuple[int, int, int, int]


def reasons(
    problem: Problem, plan: Plan, costs: Sequence[Cost] = (), waiting: Ints | None = None
) -> dict[int, Notice]:
    """The reason of these unscheduled patients, or all, by position, with everyone else where they are.

    A preference of a rule plugin is named if it is among `costs`.
    """
    obstacles = Obstacles(problem, plan, waiting)
    if not obstacles.everyone:
        return {}
    writer = _Writer(problem, plan, obstacles, costs)
    return {p: writer.reason(k, p) for k, p in enumerate(obstacles.waiting.tolist())}


class _Writer:
    def __init__(self, problem: Problem, plan: Plan, obstacles: Obstacles, costs: Sequence[Cost]) -> None:
        self._problem, self._costs, stocks = problem, costs, problem.stocks
        self._survey, self._left = Survey(problem, plan, obstacles), obstacles.left.tolist()
        self._day_names = [problem.instance.day_name(day) for day in range(problem.instance.days)]
        columns = stocks.stock, stocks.amount, stocks.first, stocks.end
        self._uses: list[_Use] = list(zip(*(column.tolist() for column in columns), strict=True))
        self._short_days = cache(self._days_short)

    def reason(self, k: int, position: int) -> Notice:
        survey, patient = self._survey, self._problem.instance.patients[position]
        if k in survey.free_place:
            return unused_place(self._problem, position, survey.free_place[k], self._costs)
        if not survey.some(k, "suits"):
            return self._unsuited(k, patient)
        if notice := self._one_lack(k, position, "suits", "suits"):
            return notice
        if not survey.some(k, "open"):
            return self._no_place(k, patient)
        has = "has a place left" if survey.causes(k, "list") else "has time left"
        if notice := self._one_lack(k, position, "open", has):
            return notice
        parts = {lack: self._lacking(k, position, "open", lack) for lack in ("surgeon", "other", "bed")}
        joint = ", or " if any(" or " in part for part in parts.values()) else " or "
        text = f"In each block that {has}, either {joint.join(filter(None, parts.values()))}."
        return Notice(text, "several_limits" if parts["other"] else "surgeon_or_bed")

    def _unsuited(self, k: int, patient: Patient) -> Notice:
        instance = self._problem.instance
        test = next(test for test in SUITING if not self._survey.some(k, test))
        rules = listed([f"the rule “{c.name}”" for c in self._survey.causes(k, test)], "or")
        limit = ("capped", "rule" if rules else "max_cases") if test == "capped" else ("barred", test)
        kind, text = (limit in WORDS and WORDS[limit].unsuited) or _UNSUITED[test]
        less = ", less its change-over" * bool(instance.turnover.between_blocks)
        first = instance.day_name(instance.book_from)
        return Notice(f"Fits no block: {text.format(p=patient, rules=rules, less=less, first=first)}.", kind)

    def _one_lack(self, k: int, position: int, scope: str, blocks: str) -> Notice | None:
        """The reason, if one sort of thing is lacking in every block of the scope."""
        lack = next((w for w in ("bed", "surgeon", "other") if not self._survey.some(k, (scope, w))), None)
        if lack is None:
            return None
        lacking = self._lacking(k, position, scope, lack)
        if lack == "surgeon":
            if len(self._problem.instance.surgeons_of(self._problem.instance.patients[position])) > 1:
                text = f"No free block for the surgeons: in each that {blocks}, {lacking}."
            else:
                text = f"No free block for the surgeon: {lacking} in each that {blocks}."
            return Notice(text, "surgeon_unavailable")
        if lack == "other":
            return Notice(f"No free block: in each that {blocks}, {lacking}.", "limit_reached")
        if scope == "suits":
            return Notice(f"No bed: {lacking}.", "no_bed")
        return Notice(
            f"No bed after the blocks that {blocks.replace('has', 'have')}: {lacking}.", "no_bed_where_time"
        )

    def _no_place(self, k: int, patient: Patient) -> Notice:
        survey = self._survey
        others = "other patients by the policy" if survey.some(k, "given to own") else "another specialty"
        if not survey.some(k, "joins"):
            return Notice(f"No block: each that suits is given to {others}.", "blocks_given_away")
        too_full = survey.some(k, "too full")
        margin = " and the margin against overrunning" * (self._problem.cases.variance is not None)
        states = [f"too full for {patient.duration} more minutes{margin}"] * too_full
        states += dict.fromkeys(c.words.obstacle[1].format(name=c.name) for c in survey.causes(k, "list"))
        states += [f"given to {others}"] * survey.some(k, "given away")
        text = f"each block that suits is {listed(states, 'or')}."
        return Notice(f"No time: {text}", "no_time") if too_full else Notice(f"No place: {text}", "list_full")

    def _lacking(self, k: int, position: int, scope: str, lack: str) -> str:
        """All of one sort that stops the patient somewhere in the scope, such as `Ada is away`."""
        states: defaultdict[str, list[str]] = defaultdict(list)
        short = self._short(position, self._survey.days[scope][k])
        causes = [cause for cause in self._survey.causes(k, scope) if cause.what != "short"] + list(short)
        for cause in sorted((c for c in causes if c.words.lack == lack), key=lambda c: PLACES[c[:2]]):
            name = cause.name or self._problem.instance.patients[position].surgeon
            subject, state = cause.words.obstacle
            days = self._named(short[cause]) if "{days}" in state else ""
            states[subject.format(name=name)].append(state.format(days=days))
        return ", or ".join(f"{subject} is {listed(own, 'or')}" for subject, own in states.items())

    def _short(self, position: int, days: int) -> dict[Cause, int]:
        """The stocks that stop surgery on any of these days, and when they run out."""
        stocks, found = self._problem.stocks, defaultdict[Cause, int](int)
        for use in self._uses[stocks.starts[position] : stocks.starts[position + 1]]:
            if stopping := self._short_days(use, days):
                found[Cause("short", stocks.limits[use[0]].kind, stocks.limits[use[0]].name)] |= stopping
        return found

    def _days_short(self, use: _Use, days: int) -> int:
        """The day that first stops the use, for surgery on each of the days. Both sets have a bit a day."""
        (stock, amount, first, end), stocks = use, self._problem.stocks
        row, period, stopping = int(stocks.first_row[stock]), int(stocks.period[stock]), 0
        for day in _each(days):
            span = range(max(0, day + first), min(stocks.days, day + end))
            stopping |= next((1 << d for d in span if self._left[row + d // period] < amount), 0)
        return stopping

    def _named(self, days: int) -> str:
        names = [self._day_names[day] for day in _each(days)]
        return listed(names[:MAX_DAYS_NAMED] + ["later days"] * (len(names) > MAX_DAYS_NAMED))


def _each(days: int) -> Iterator[int]:
    while days:
        yield (days & -days).bit_length() - 1
        days &= days - 1
