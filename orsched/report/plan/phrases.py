"""What the terminal, the workbook and the page all say about a plan, in a planner's words."""

from collections import defaultdict
from statistics import fmean
from typing import TYPE_CHECKING

from attrs import frozen

from orsched.model.instance import Instance
from orsched.model.options import Settings, classes_up_to, demand_phrases
from orsched.model.schedule import Band, Metrics, Schedule, Slot
from orsched.model.wording import as_given, counted
from orsched.report.listing import Listing
from orsched.report.plan import overruns, stays
from orsched.report.plan.agenda import Agenda
from orsched.report.plan.costs import NO_COSTS, Costs
from orsched.report.plan.terms import CLOSED
from orsched.report.text import chance, gap_percent, is_useful, percent, score

if TYPE_CHECKING:
    from orsched.analysis.simulate.result import Simulation

_UNBOUNDED = "It is not known how close this plan is to the best possible."
_USELESS_BOUND = "No useful bound is known, so a longer search may find a far better plan."
WORTH = "A plan's total worth is its patients' priorities, less any costs of their days and of its sessions."
_POLICIES = {
    "block": "one specialty in a session",
    "open": "any mix of specialties in a session",
    "modified": "a mix of specialties only in shared sessions",
}


@frozen
class Figure:
    value: str
    meaning: str  # reads on from the value


def period(instance: Instance) -> str:
    last = instance.days - 1
    first = f"{instance.day_name(0)} to " if last else ""
    return f"{first}{instance.day_name(last)} {instance.date(last).year}"


def demands(settings: Settings) -> str:
    """As a planner would say them: a demand that is not made goes unsaid."""
    said, least = demand_phrases(settings), settings.min_utilization
    said["policy"] = _POLICIES.get(settings.policy, said["policy"])
    said["min_utilization"] = f"at least {as_given(least)} of theatre time used" if least else ""
    return ", ".join(filter(None, said.values()))


def stamp(agenda: Agenda) -> str:
    """Tells two sheets of paper apart, and which is the newer."""
    now, kind = agenda.written, "Anonymous copy of version" if agenda.schedule.anonymous else "Version"
    return f"{kind} {agenda.schedule.plan_version}, written {now.day} {now:%b %Y %H:%M}"


def alarm(agenda: Agenda) -> str:
    """For the top of every sheet, as any one may be handed out alone."""
    return "NOT A VALID PLAN." if agenda.broken else ""


def counts(metrics: Metrics) -> dict[str, Band]:
    """By urgency class. A list without classes has only its thirds by priority."""
    classes = {class_name(c): band for c, band in metrics.urgency_classes.items()}
    return classes or metrics.priority_bands


def verdict(schedule: Schedule, costs: Costs = NO_COSTS) -> str:
    if schedule.status == "infeasible":
        return "No schedule can keep all the rules. This is proven."
    if schedule.status == "unknown":
        return "No schedule was found, but none is ruled out. A longer search may find one."
    if "broken_rule" in schedule.warning_kinds:
        return "This plan can't be used as it stands. `orsched run --from` mends it."
    proven = bool(schedule.spare_beds) and (schedule.status == "optimal" or states_bound(schedule, costs))
    return _proof(schedule, costs) + " That is among the plans that hold as many beds spare." * proven


def _proof(schedule: Schedule, costs: Costs) -> str:
    if (last := schedule.settings.urgent_first) and "no_urgency" not in schedule.warning_kinds:
        return _verdict_among_urgent(schedule, costs, last)
    if schedule.status == "optimal":
        return f"This plan is proven best: no plan has a higher {costs.total}."
    if not states_bound(schedule, costs):
        return _without_proof(schedule)
    return f"No plan {_can_reach(schedule, costs)}."


def states_bound(schedule: Schedule, costs: Costs) -> bool:
    """Costs can bring a total near or below zero, where the gap says nothing but the bound still does."""
    if is_useful(schedule.gap):
        return True
    if not costs.in_total or schedule.bound is None or schedule.objective is None:
        return False
    return schedule.gap is not None or schedule.objective <= 0


def _can_reach(schedule: Schedule, costs: Costs) -> str:
    if is_useful(schedule.gap):
        return f"can beat this one's {costs.total} by more than {gap_percent(schedule.gap)}"
    return (
        f"can have a {costs.total} above {score(schedule.bound)}; this one's is {score(schedule.objective)}"
    )


def _without_proof(schedule: Schedule) -> str:
    return _UNBOUNDED if schedule.gap is None else _USELESS_BOUND


def _verdict_among_urgent(schedule: Schedule, costs: Costs, last: int) -> str:
    """The bound holds only for plans with this one's counts, which may themselves be unproven."""
    urgent = f"patients of {classes_up_to(last)}" + (", class by class," if last > 1 else "")
    if schedule.status == "optimal":
        rest = f"and none with as many has a higher {costs.total}"
        return f"This plan is proven best: no plan has more {urgent.removesuffix(',')}, {rest}."
    if not states_bound(schedule, costs):
        return _without_proof(schedule)
    more = "A plan with more of them is not ruled out."
    if schedule.gap == 0 or (schedule.gap is None and schedule.bound == schedule.objective):
        return f"No plan with as many {urgent} has a higher {costs.total}. {more}"
    unproven = "urgent_unproven" in schedule.warning_kinds
    return f"No plan with as many {urgent} {_can_reach(schedule, costs)}." + f" {more}" * unproven


def remarks(agenda: Agenda) -> list[str]:
    """How to read the plan as a whole."""
    if not agenda.schedule.found:
        return []
    said = [f"Days before {agenda.instance.day_name(agenda.book_from)} are {CLOSED}."] * (
        agenda.book_from > 0
    )
    return said + [WORTH] * agenda.costs.in_total


def mean_waits(agenda: Agenda) -> dict[str, str]:
    """Of the scheduled in each urgency class, from the plan's first day. Within a week it tells little."""
    days = defaultdict(list)
    for patient, day in agenda.schedule.operated(agenda.instance) if agenda.several_weeks else ():
        days[str(patient.urgency or "none")].append(day)
    return {c: f"{fmean(days[c]):.1f} days" for c in agenda.metrics.urgency_classes if c in days}


def class_name(urgency: str) -> str:
    return "no class" if urgency == "none" else f"class {urgency}"


def figures(agenda: Agenda) -> list[Figure]:
    metrics, listed = agenda.metrics, len(agenda.instance.patients)
    found = [Figure(f"{metrics.scheduled:,} of {listed:,}", "patients are scheduled")]
    waits = mean_waits(agenda)
    for urgency, band in metrics.urgency_classes.items():
        who = "with no urgency class" if urgency == "none" else f"of urgency class {urgency}"
        when = f", on average {waits[urgency]} into the plan" if urgency in waits else ""
        found.append(Figure(f"{band.scheduled:,} of {band.listed:,}", f"{who} are scheduled{when}"))
    if not metrics.urgency_classes and (high := metrics.priority_bands["high"]).listed:
        found.append(
            Figure(f"{high.scheduled:,} of {high.listed:,}", "of the top third by priority are scheduled")
        )
    if (overdue := metrics.days_past_due) is not None:
        booked = sum(one.kind == "booked_late" for one in agenda.late.values())
        found.append(Figure(f"{booked:,}", "booked after their due date"))
        found.append(Figure(f"{len(agenda.late) - booked:,}", "left waiting past their due date"))
        found.append(Figure(f"{overdue:,}", f"patient-day{'s' * (overdue != 1)} past due during this plan"))
    found.append(Figure(percent(metrics.real_utilization, 0), "of theatre time is used, with turnovers"))
    if late := overruns.expected(agenda):
        found.append(Figure(late, "lists are expected to overrun"))
    if metrics.bed_use is not None:
        found.append(Figure(percent(metrics.bed_use, 0), "of the open beds are in use"))
    if over := stays.expected_over(agenda):
        found.append(Figure(over, "ward nights are expected to lack a bed"))
    if weekend := stays.expected_over(agenda, weekend=True):
        found.append(Figure(weekend, "weekend nights are expected to lack one"))
    if agenda.has_weekend and (metrics.weekend_excess or not weekend):
        nights = "bed-night" if metrics.weekend_excess == 1 else "bed-nights"
        found.append(Figure(f"{metrics.weekend_excess:,}", f"{nights} above the weekend target"))
    if not metrics.urgency_classes:
        total = score(agenda.total, agenda.instance.least_priority)
        meaning = (
            "is the total worth, after costs" if agenda.costs.in_total else "is the total priority scheduled"
        )
        found.append(Figure(total, meaning))
    return found


def changes(instance: Instance, schedule: Schedule) -> Listing | None:
    if schedule.changes is None:
        return None

    def slot(place: Slot | None) -> str:
        return f"{instance.day_name(place.day)} {place.start}, {place.room}" if place else "-"

    count = counted(len(schedule.changes), "change") if schedule.changes else "No changes"
    return Listing(
        f"{count} from the earlier plan",
        ("Patient", "Change", "Was", "Now", "Reason"),
        [(c.patient, c.kind, slot(c.before), slot(c.after), c.reason) for c in schedule.changes],
    )


def risks(instance: Instance, simulation: "Simulation") -> list[Listing]:
    """The simulation's figures, then the blocks and the wards at risk where there are any."""
    spreads = [
        ("Wait for each patient", simulation.waiting_minutes, "{:.1f} min"),
        ("Idle time in each used session", simulation.idle_minutes, "{:.1f} min"),
        ("Overtime in each used session", simulation.overtime_minutes, "{:.1f} min"),
        ("Theatre time used", simulation.real_utilization, "{:.1%}"),
        ("Bed-nights short", simulation.excess_beds, "{:.1f}"),
        ("Open beds in use", simulation.bed_use, "{:.1%}"),
    ]
    overall = Listing(
        f"Over {counted(simulation.scenarios, 'simulated scenario')}",
        ("Figure", "Mean", "9 in 10 within"),
        [(name, form.format(s.mean), form.format(s.p90)) for name, s, form in spreads if s],
    )
    late = Listing(
        "Sessions most at risk of overtime",
        ("Session", "Chance", "Mean overtime"),
        [
            (
                f"{instance.day_name(r.day)} {r.start}, {r.room}",
                chance(r.chance),
                f"{r.overtime_minutes.mean:.0f} min",
            )
            for r in simulation.blocks_at_risk
        ],
    )
    full = Listing(
        "Wards most at risk of lacking a bed",
        ("Ward", "Chance", "Mean beds short"),
        [
            (f"{instance.day_name(r.day)}, {r.ward}", chance(r.chance), f"{r.excess_beds.mean:.2f}")
            for r in simulation.ward_days_at_risk
        ],
    )
    return [listing for listing in (overall, late, full) if listing.rows]
