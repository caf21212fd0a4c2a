"""One more bed in each ward, one more of each resource, and one more under a rule plugin's limits."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from statistics import median_low

from attrs import evolve

from orsched.analysis.explain.additions import Addition
from orsched.analysis.trials import Trials
from orsched.kernel.plans import plan_of
from orsched.kernel.reasons.obstacles import Obstacles
from orsched.model.beds import ward_days
from orsched.model.instance import Instance, PerDay, Resource, Ward
from orsched.model.limit_words import rule_name
from orsched.model.limits import Held, Stock
from orsched.model.schedule import Schedule
from orsched.model.values import MAX_WHOLE

# A plugin may give a limit for every surgeon, and each one tried is a solve.
MAX_RULE_LIMITS_TRIED = 8


def more_beds(trials: Trials, baseline: Schedule) -> Iterator[Addition]:
    instance, scarce = trials.instance, _scarce(trials, "bed")
    days = defaultdict(list)
    for w in ward_days(instance, trials.extra_weekend_beds, baseline.operated(instance)):
        days[w.ward].append(w)
    # Θ1 by ward and day, because a share would be rounded anew.
    reopened = {ward: tuple(w.open - w.target for w in week) for ward, week in days.items()}
    for ward in sorted(instance.wards, key=lambda ward: -sum(w.free < 1 for w in days[ward.id])):
        useful = ward.id in scarce
        if any(w.open < w.beds for w in days[ward.id]):
            extra = {"extra_weekend_beds": {**reopened, ward.id: _more(reopened[ward.id])}}
            words = f"one more bed in ward {ward.id} at the weekend"
            yield Addition("weekend_bed", ward.id, words, (lambda: instance) if useful else None, extra)
        build = partial(_with_bed, instance, ward) if useful else None
        yield Addition("bed", ward.id, f"one more bed in ward {ward.id} on every day", build)


def more_resources(trials: Trials) -> Iterator[Addition]:
    scarce = _scarce(trials, "resource")
    for resource in trials.instance.resources:
        build = partial(_with_resource, trials.instance, resource) if resource.id in scarce else None
        words = f"one more {resource.id}{' on every day' * (resource.per == 'day')}"
        yield Addition("resource", resource.id, words, build)


def more_under_rules(trials: Trials, baseline: Schedule) -> Iterator[Addition]:
    """For the stocks and held limits that stop the most waiting patients."""
    instance, limits = trials.instance, trials.demands.limits
    scarce = [one for one in limits if isinstance(one, Stock | Held) and _could_bind(one, instance)]
    if len(scarce) > MAX_RULE_LIMITS_TRIED:
        scarce.sort(key=_stopped_by(trials, baseline), reverse=True)
    for limit in scarce[:MAX_RULE_LIMITS_TRIED]:
        larger: Stock | Held
        if isinstance(limit, Held):
            larger, words = evolve(limit, count=min(MAX_WHOLE, limit.count + 1)), "one more block at once"
        else:
            # One more minute would serve nobody, so the unit is what a typical case takes.
            unit = median_low(use.amount for use in limit.uses if use.amount)
            larger = evolve(
                limit, capacity=[min(MAX_WHOLE, n + unit) for n in limit.capacities(instance.days)]
            )
            each = {1: "a day", 7: "a week"}.get(limit.period, f"every {limit.period} days")
            words = (
                f"{'one' if unit == 1 else unit} more {each if limit.period <= instance.days else 'in all'}"
            )
        changed = tuple(larger if one is limit else one for one in limits)
        yield Addition(
            "rule", limit.name, f"{words} under {rule_name(limit)}", lambda: instance, limits=changed
        )


def _scarce(trials: Trials, kind: str) -> set[str]:
    limits = (one for one in trials.problem.limits if isinstance(one, Stock | Held) and one.kind == kind)
    scarce = {limit.name for limit in limits if _could_bind(limit, trials.instance)}
    # Beds that are enough on average may yet be too likely to run out.
    by_chance = kind == "bed" and trials.problem.max_overflow is not None
    return scarce | trials.instance.wards_with_chances if by_chance else scarce


def _could_bind(limit: Stock | Held, instance: Instance) -> bool:
    """Whether all its patients together need more than there is."""
    if isinstance(limit, Held):
        return len(limit.patients) > limit.count
    most: defaultdict[str, int] = defaultdict(int)
    for use in limit.uses:
        most[use.patient] = max(most[use.patient], use.amount)
    return sum(most.values()) > min(limit.capacities(instance.days))


def _stopped_by(trials: Trials, baseline: Schedule) -> Callable[[Stock | Held], int]:
    problem, stocks = trials.problem, trials.problem.stocks
    obstacles = Obstacles(problem, plan_of(trials.instance, baseline))
    waiting = {trials.instance.patients[p].id for p in obstacles.waiting}
    short = (obstacles.short & problem.possible_days[:, stocks.patient]).any(axis=0)

    def count(limit: Stock | Held) -> int:
        if isinstance(limit, Held):
            return len(waiting.intersection(limit.patients))
        users = stocks.patient[short & (stocks.stock == stocks.limits.index(limit))]
        return len(waiting.intersection(trials.instance.patients[p].id for p in users))

    return count


def _more(count: PerDay) -> PerDay:
    return (
        min(MAX_WHOLE, count + 1) if isinstance(count, int) else tuple(min(MAX_WHOLE, n + 1) for n in count)
    )


def _with_bed(instance: Instance, ward: Ward) -> Instance:
    at_weekend = None if ward.weekend_beds is None else min(MAX_WHOLE, ward.weekend_beds + 1)
    larger = evolve(ward, beds=_more(ward.beds), weekend_beds=at_weekend)
    return evolve(instance, wards=tuple(larger if one is ward else one for one in instance.wards))


def _with_resource(instance: Instance, resource: Resource) -> Instance:
    larger = evolve(resource, count=_more(resource.count))
    return evolve(instance, resources=tuple(larger if one is resource else one for one in instance.resources))
