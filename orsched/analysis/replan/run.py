"""Plans changed input from an earlier schedule, with as few changes as it can."""

import math
from collections.abc import Iterator
from typing import Unpack

from attrs import evolve

from orsched.analysis.ranking import Side, unproven_counts
from orsched.analysis.replan.changes import changes
from orsched.analysis.replan.past_notes import past_notes, pinned_into_past, rebooked_notes
from orsched.analysis.replan.settle import settle
from orsched.analysis.replan.steps import Rebooking, released
from orsched.analysis.trials import Trials
from orsched.kernel.plans import plan_of
from orsched.kernel.run.result import result_of
from orsched.model.changes import slots
from orsched.model.errors import InputError
from orsched.model.handover import is_taken_over
from orsched.model.instance import Instance
from orsched.model.kinds import WarningKind
from orsched.model.notice import Notice, notices
from orsched.model.options import DEFAULT_TIME_LIMIT
from orsched.model.schedule import Schedule
from orsched.model.validation import MAX_DAYS
from orsched.model.wording import some_of
from orsched.run_options import SolveKeywords, spelled_out


@spelled_out
def replan(instance: Instance, old: Schedule, **solve_options: Unpack[SolveKeywords]) -> Schedule:
    """Plan the instance, keeping the patients booked in `old` on their day wherever that is possible.

    The options are those of `solve`; the demands default to those of `old`. `changes` of the result lists
    every difference. Its status, bound and gap compare it with all plans, kept days or not.
    The lists before `book_from` stay exactly as they are, in those plans too, and `past` records them.
    """
    trials = Trials(instance, old, solve_options, DEFAULT_TIME_LIMIT, replanning=True)
    rest, notes = trials.remainder, list(_calendar_notes(instance, old))
    old = _on_calendar_of(instance, old)
    result = rest.joined(evolve(_replanned(trials, rest.open_part(old), notes), settings=trials.settings))
    listed = (*(result.changes or ()), *pinned_into_past(rest, old)) if result.found else None
    return evolve(
        result, warnings=(*result.warnings, *past_notes(rest), *rebooked_notes(rest, old)), changes=listed
    )


def _replanned(trials: Trials, old: Schedule, notes: list[Notice]) -> Schedule:
    instance = trials.instance
    steps = Rebooking(trials, old)
    steps.keep_bookings()
    steps.rebook_displaced()
    steps.fill(0.2, keep_rooms=True)
    steps.fill(0.5, keep_rooms=False)
    steps.reach_utilization()
    plan, ranking = steps.plan, trials.ranking
    # The steps' bounds hold only for their pinned days. This one holds for the instance.
    releasing = trials.settings.release_sessions
    share = 0.3 if releasing else 0.65 if ranking.classes else 0.95
    free = trials.solve(instance, share, "comparing with a fresh plan", plan or old, spare_is_fine=True)
    if plan is None or not trials.is_legal(plan):
        if not free.found:
            return trials.with_warnings(free)
        plan = free
        if old.blocks:
            text = "No plan was found that keeps the booked days, so the week was planned afresh."
            notes.append(Notice(text, "planned_afresh"))
    elif free.found and steps.honours(free) and ranking.beats(free, plan):
        plan = free
    if releasing:
        plan = released(trials, old, plan)
        notes += notices("sessions_released", *plan.warnings_of("sessions_released"))
    result = _finished(trials, settle(trials, old, plan), free)
    notes += _outranking_notes(trials, old, result)
    if free.found and ranking.beats(free, result):
        notes.append(_price(trials, free, result))
    listed = changes(trials.problem, old, result)
    return trials.with_warnings(evolve(result, warnings=(*result.warnings, *notes), changes=listed))


def _finished(trials: Trials, plan: Schedule, free: Schedule) -> Schedule:
    """The blocks of `plan`, a legal schedule, with the bound of the free solve."""
    instance, ranking = trials.instance, trials.ranking
    bounds = ranking.bounds(plan, [free])
    if free.found and ranking.classes and not bounds:
        # Its bound is for plans with more urgent patients than this one has.
        unranked = trials.solve(instance, 0.95, "bounding the priority", plan, urgent_first=0)
        bounds = [] if unranked.bound is None else [unranked.bound]
    bound, ranked = min(bounds, default=ranking.plain_bound), ranking.counts_proven(Side(plan, [free]))
    if ranking.contradicts(plan, [free]) or ranking.difference(ranking.value(plan), bound) > 0:
        text = "A proof is contradicted by this schedule, so its bound is not used: a solver is wrong."
        trials.warn(Notice(text, "false_proof"))
        bound = ranking.plain_bound
    doubts = [] if ranked else [unproven_counts(ranking.by_class(plan))]
    # Where a fresh plan has more of the urgent there is no doubt, and the price of the bookings says so.
    doubts *= ranking.counts(plan) >= ranking.counts(free)
    lists, costs = plan_of(instance, plan), trials.demands.costs
    result = result_of(trials.problem, trials.settings, lists, bound, doubts, ranked=ranked, costs=costs)
    return evolve(result, spare_beds=free.spare_beds)


def _price(trials: Trials, free: Schedule, kept: Schedule) -> Notice:
    rest = trials.remainder
    ranking, free, kept = evolve(trials.ranking, instance=rest.whole), rest.joined(free), rest.joined(kept)
    fresh, own = ranking.by_class(free), ranking.by_class(kept)
    parts = [f"holds {fresh[c]} of urgency class {c}, against {own[c]}" for c in fresh if fresh[c] != own[c]]
    reaches = "is worth" if ranking.objective.has_costs else "reaches priority"
    parts.append(f"{reaches} {ranking.value(free):,.15g}, against {ranking.value(kept):,.15g}")
    return Notice(
        f"Keeping the bookings has a price: a fresh plan {', and '.join(parts)}.", "price_of_bookings"
    )


def _on_calendar_of(instance: Instance, old: Schedule) -> Schedule:
    if any(not 0 <= block.day < MAX_DAYS for block in old.blocks):
        raise InputError(
            f"The old schedule has a block on a day outside 0 to {MAX_DAYS - 1}.", "outside_horizon"
        )
    old = old.counted_from(instance.start_date)
    return evolve(old, blocks=tuple(block for block in old.blocks if block.surgeries))


def _calendar_notes(instance: Instance, old: Schedule) -> Iterator[Notice]:
    booked = slots(_on_calendar_of(instance, old))
    if old.start_date not in (None, instance.start_date):
        yield Notice(
            f"The old plan starts on {old.start_date}, this one on {instance.start_date}: "
            "bookings are matched by date.",
            "start_date_differs",
        )
    if past := [name for name, slot in booked.items() if slot.day < 0 and name in instance.patient_index]:
        yield Notice(
            f"Booked before this plan starts, but still on the list, so planned again: {some_of(past)}. "
            "Take off the list whoever has had their surgery.",
            "booked_in_past",
        )
    earlier = [slot.day for slot in booked.values() if slot.day < 0]
    if earlier and not is_taken_over(instance, max(earlier)):
        yield Notice(
            "The old plan has surgery before this one starts, and --from does not count its beds. "
            "To plan the days that follow a plan, give it to --after.",
            "not_carried_over",
        )
    if not booked:
        yield Notice("The old schedule holds no bookings to keep.", "no_bookings")
    elif instance.patient_index.keys().isdisjoint(booked):
        text = "No patient booked in the old schedule is on this list. Is it the right file?"
        yield Notice(text, "no_booked_patient_listed")


def _outranking_notes(trials: Trials, old: Schedule, new: Schedule) -> Iterator[Notice]:
    instance, booked, precedence = trials.instance, slots(old), trials.ranking.precedence
    kept = (precedence(p) for p, _ in new.operated(instance) if p.id in booked and not p.required)
    lowest = min(kept, default=(math.inf, math.inf))
    waited = {entry.patient for entry in old.unscheduled}
    eligible = trials.problem.eligible
    crowded_out = (entry.patient for entry in new.unscheduled if entry.kind != "costs_too_much")
    left_out = (instance.patient(name) for name in crowded_out if name not in waited)
    ahead = [
        p for p in left_out if precedence(p) > lowest and eligible[:, instance.patient_index[p.id]].any()
    ]
    ahead.sort(key=precedence, reverse=True)
    by = "urgency or priority" if trials.ranking.classes else "priority"
    groups: tuple[tuple[str, bool, WarningKind], ...] = (
        ("New on the list", False, "new_patient_left_out"),
        ("Displaced", True, "displaced_patient_left_out"),
    )
    for who, was_booked, kind in groups:
        if names := [p.id for p in ahead if (p.id in booked) == was_booked]:
            yield Notice(
                f"{who} and left out, though ahead of some booked patients in {by}: {some_of(names)}. "
                "To force a patient in, mark them mandatory and plan again from the old schedule; "
                "`orsched explain` shows who would make way.",
                kind,
            )
