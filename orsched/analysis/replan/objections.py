"""What changed input has against each booking of an earlier schedule."""

from collections import Counter
from collections.abc import Iterator

from orsched.kernel.crowding import stocks_left
from orsched.kernel.plans import operated_in, plan_of
from orsched.model.limit_words import PLACES, WORDS, Form, during, form_of, words_of
from orsched.model.limits import Barred
from orsched.model.notice import Notice
from orsched.model.schedule import Schedule
from orsched.plugin_api import Plan, Problem

# A patient by position, and what is against their booking.
Objections = Iterator[tuple[int, Notice]]

OUT_OF_ORDER = Notice("Their old list does not have early cases first and late ones last.", "out_of_order")


def objections(problem: Problem, old: Schedule) -> dict[str, Notice]:
    """By patient id: the most personal of the objections to their old booking."""
    instance, plan = problem.instance, plan_of(problem.instance, old)
    found = dict(_gone(problem, old))
    for test in _barred, _lists, _held, _short:
        for patient, notice in test(problem, plan):
            found.setdefault(instance.patients[patient].id, notice)
    return found


def _gone(problem: Problem, old: Schedule) -> Iterator[tuple[str, Notice]]:
    instance = problem.instance
    aside = {row.id: row.reason.rstrip(".") for row in instance.set_aside if row.table == "patients"}
    for entry, name in ((b, s.patient) for b in old.blocks for s in b.surgeries):
        if name not in instance.patient_index and name in aside:
            yield name, Notice(f"Set aside ({aside[name]}).", "set_aside_row")
        elif name not in instance.patient_index:
            yield name, Notice("No longer on the list.", "off_the_list")
        elif not 0 <= entry.day < instance.days:
            yield name, Notice("Their old day is outside the plan.", "day_outside_plan")
        elif entry.key not in instance.block_index:
            yield name, Notice("Their old block is gone.", "block_gone")


def _told(problem: Problem, p: int, form: Form, kind: str, name: str, when: str = "") -> tuple[int, Notice]:
    reason, text = WORDS[form, kind].objection
    surgeon = "Their surgeon" if problem.instance.patients[p].surgeon == name else f"Surgeon {name}"
    return p, Notice(text.format(name=name, surgeon=surgeon, when=when), reason)


def _barred(problem: Problem, plan: Plan) -> Objections:
    instance = problem.instance
    misplaced = {
        instance.patients[p].id: (p, instance.blocks[b])
        for b, own in enumerate(plan)
        for p in own
        if not problem.eligible[b, p]
    }
    bars = (limit for limit in problem.limits if isinstance(limit, Barred))
    for bar in sorted(bars, key=lambda bar: (-words_of(bar).personal, PLACES["barred", bar.kind])):
        for p, block in (misplaced[name] for name in bar.patients if name in misplaced):
            if block in bar.blocks:
                yield _told(problem, p, "barred", bar.kind, bar.name)


def _lists(problem: Problem, plan: Plan) -> Objections:
    cases, pools = problem.cases, [set(pool.tolist()) for pool in problem.pools]
    for b, own in enumerate(plan):
        found = []
        if cases.minutes(own) > problem.instance.blocks[b].minutes:
            found.append(Notice("Their old list no longer fits its block.", "list_too_long"))
        elif cases.minutes(own) > problem.minutes[b]:
            text = "Their old list ends too late for the change-over to the next block."
            found.append(Notice(text, "change_over"))
        elif cases.minutes(cases.in_order(own)) > problem.minutes[b]:
            found.append(OUT_OF_ORDER)
        elif cases.minutes(cases.in_order(own)) + cases.margin(own) > problem.minutes[b]:
            found.append(Notice("Their old list is too likely to overrun.", "overrun_margin"))
        if not any(pools[pool].issuperset(own) for pool in problem.block_pools[b]):
            found.append(Notice("The policy does not allow their old list.", "policy_forbids"))
        yield from ((p, notice) for notice in found for p in own)
        for cap in (cap for cap in problem.caps[b] if cap.left(own) < 0):
            yield from (_told(problem, p, "capped", cap.kind, cap.name) for p in own if cap.amount[p])


def _held(problem: Problem, plan: Plan) -> Objections:
    here = [problem.cases.held(own) for own in plan]
    holders = [Counter(h for b in group for h in here[b]) for group in problem.overlaps]
    for b, own in enumerate(plan):
        for p, h in ((q, need) for q in own for need in sorted(problem.cases.held([q]))):
            held = problem.held[h]
            if max((holders[group][h] for group in problem.overlaps_of[b]), default=1) > held.count:
                yield _told(problem, p, form_of(held), held.kind, held.name)


def _short(problem: Problem, plan: Plan) -> Objections:
    stocks = problem.stocks
    operated = operated_in(problem, plan)
    left = stocks_left(problem, operated)
    for p, day in operated:
        rows = [row for row, _ in stocks.taken(p, day) if left[row] < 0]
        # A ward is shared by the most patients, so it is the least personal.
        for row in sorted(rows, key=lambda row: bool(stocks.bed_rows[row])):
            stock = stocks.limits[s := stocks.stock_of_row[row]]
            when = during(problem.instance, stock, row - int(stocks.first_row[s]))
            yield _told(problem, p, "short", stock.kind, stock.name, when)
