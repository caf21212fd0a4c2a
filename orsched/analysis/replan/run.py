"""Plans changed input from an earlier schedule, with as few changes as it can."""

from collections.abc import Iterator
from typing import Any

from attrs import evolve

from orsched.analysis.replan.changes import changes, slots
from orsched.analysis.replan.settle import settle
from orsched.analysis.replan.steps import Rebooking
from orsched.analysis.trials import Trials, bound_of, plain_bound, value_of
from orsched.kernel.plans import plan_of
from orsched.kernel.run.result import result_of
from orsched.model.errors import InputError
from orsched.model.instance import Instance
from orsched.model.kinds import WarningKind
from orsched.model.notice import Notice
from orsched.model.schedule import Schedule
from orsched.model.settings import DEFAULT_TIME_LIMIT
from orsched.model.validation import MAX_DAYS
from orsched.model.wording import some_of


def replan(instance: Instance, old: Schedule, **solve_options: Any) -> Schedule:
    """Plan the instance, keeping the patients booked in `old` on their day wherever that is possible.

    The options are those of `solve`; the policy, Θ1 and Θ2 default to those of `old`. `changes` of the
    result lists every difference. Its status, bound and gap compare it with all plans, kept days or not.
    """
    trials = Trials(instance, old, solve_options, DEFAULT_TIME_LIMIT)
    notes = list(_calendar_notes(instance, old))
    old = _on_calendar_of(instance, old)
    steps = Rebooking(trials, old)
    steps.keep_bookings()
    steps.rebook_displaced()
    steps.fill(0.2, keep_rooms=True)
    steps.fill(0.5, keep_rooms=False)
    steps.reach_utilization()
    plan = steps.plan
    # The steps' bounds hold only for their pinned days. This one holds for the instance.
    free = trials.solve(instance, 0.95, "comparing with a fresh plan", plan or old)
    free = evolve(free, settings=evolve(free.settings, time_limit=trials.time_limit, effort=trials.effort))
    if plan is None or not trials.is_legal(plan):
        if not free.found:
            return trials.with_warnings(free)
        plan = free
        if old.blocks:
            text = "No plan was found that keeps the booked days, so the week was planned afresh."
            notes.append(Notice(text, "planned_afresh"))
    elif free.found and steps.honours(free) and _beats(trials, free, plan):
        plan = free
    result = _finished(trials, settle(trials, old, plan), free)
    notes += _outranking_notes(trials, old, result)
    if free.found and _beats(trials, free, result):
        notes.append(
            Notice(
                f"Keeping the bookings has a price: a fresh plan reaches priority "
                f"{value_of(instance, free):,.15g}, against {value_of(instance, result):,.15g}.",
                "price_of_bookings",
            )
        )
    listed = changes(instance, trials.demands, old, result)
    return trials.with_warnings(evolve(result, warnings=(*free.warnings, *notes), changes=listed))


def _finished(trials: Trials, plan: Schedule, free: Schedule) -> Schedule:
    """The blocks of `plan`, a legal schedule, with the bound and settings of the free solve."""
    instance = trials.instance
    bound = bound_of(instance, free)
    if free.status == "infeasible" or trials.difference(value_of(instance, plan), bound) > 0:
        text = "A proof is contradicted by this schedule, so its bound is not used: a solver is wrong."
        trials.warn(Notice(text, "false_proof"))
        bound = plain_bound(instance)
    return result_of(trials.problem, free.settings, plan_of(instance, plan), bound)


def _beats(trials: Trials, one: Schedule, other: Schedule) -> bool:
    return trials.difference(value_of(trials.instance, one), value_of(trials.instance, other)) > 0


def _on_calendar_of(instance: Instance, old: Schedule) -> Schedule:
    if any(not 0 <= block.day < MAX_DAYS for block in old.blocks):
        raise InputError(
            f"The old schedule has a block on a day outside 0 to {MAX_DAYS - 1}.", "outside_horizon"
        )
    shift = ((old.start_date or instance.start_date) - instance.start_date).days
    blocks = tuple(evolve(block, day=block.day + shift) for block in old.blocks if block.surgeries)
    return evolve(old, blocks=blocks, start_date=instance.start_date)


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
    if not booked:
        yield Notice("The old schedule holds no bookings to keep.", "no_bookings")
    elif instance.patient_index.keys().isdisjoint(booked):
        text = "No patient booked in the old schedule is on this list. Is it the right file?"
        yield Notice(text, "no_booked_patient_listed")


def _outranking_notes(trials: Trials, old: Schedule, new: Schedule) -> Iterator[Notice]:
    instance, booked = trials.instance, slots(old)
    kept = (p.priority for p, _ in new.operated(instance) if p.id in booked and not p.mandatory)
    lowest = min(kept, default=float("inf"))
    waited = {entry.patient for entry in old.unscheduled}
    eligible = trials.problem.eligible
    left_out = (instance.patient(entry.patient) for entry in new.unscheduled if entry.patient not in waited)
    ahead = [p for p in left_out if p.priority > lowest and eligible[:, instance.patient_index[p.id]].any()]
    ahead.sort(key=lambda patient: -patient.priority)
    groups: tuple[tuple[str, bool, WarningKind], ...] = (
        ("New on the list", False, "new_patient_left_out"),
        ("Displaced", True, "displaced_patient_left_out"),
    )
    for who, was_booked, kind in groups:
        if names := [p.id for p in ahead if (p.id in booked) == was_booked]:
            yield Notice(
                f"{who} and left out, though ahead of some booked patients in priority: {some_of(names)}. "
                "To force a patient in, mark them mandatory and plan again from the old schedule; "
                "`orsched explain` shows who would make way.",
                kind,
            )
