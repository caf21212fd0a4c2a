"""What a sweep found, in sentences."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from orsched.analysis.sweep.grid import RISKS
from orsched.analysis.sweep.result import Sweep, SweepRun
from orsched.analysis.sweep.summary import Point, summary_of
from orsched.model.options import Settings
from orsched.model.overrun import NO_MARGIN
from orsched.model.wording import as_given, counted, listed
from orsched.report.sweep.changes import change, is_loose, short
from orsched.report.text import percent

# With no limit, with one, and what it lowers.
_RISKS = {
    "max_overrun": (
        "no margin against overruns",
        "a chance of overrun of at most",
        "lists expected to overrun",
    ),
    "max_overflow": (
        "no beds held spare",
        "a chance of too few beds of at most",
        "nights expected to lack a bed",
    ),
}


def beds_label(settings: Settings) -> str:
    extra = settings.extra_weekend_beds
    if isinstance(extra, Mapping):
        return ", ".join(f"{ward} {beds}" for ward, beds in extra.items()) or "0"
    return str(extra)


def floor_label(settings: Settings) -> str:
    return as_given(settings.min_utilization)


def beds_phrase(settings: Settings) -> str:
    extra = settings.extra_weekend_beds
    if not extra or extra == "0%":
        return "no extra weekend beds"
    if isinstance(extra, str):
        return f"{extra} of closed weekend beds reopened"
    if isinstance(extra, int):
        return f"{counted(extra, 'extra weekend bed')} a ward"
    return f"extra weekend beds ({beds_label(settings)})"


def floor_phrase(settings: Settings) -> str:
    return (
        f"a utilization floor of {floor_label(settings)}"
        if settings.min_utilization
        else "no utilization floor"
    )


def risk_label(risk: str, settings: Settings) -> str:
    return as_given(getattr(settings, risk) or NO_MARGIN)


def risk_phrase(risk: str, settings: Settings) -> str:
    none, some, _ = _RISKS[risk]
    return none if getattr(settings, risk) in (None, NO_MARGIN) else f"{some} {risk_label(risk, settings)}"


def with_risks(phrase: str, settings: Settings, but: str = "") -> str:
    """A study that sets no such chance does not speak of it."""
    stated = (risk for risk in RISKS if risk != but and getattr(settings, risk) is not None)
    return ", ".join((phrase, *(risk_phrase(risk, settings) for risk in stated)))


def common_demands(settings: Settings, unit: str) -> list[str]:
    """What holds in every run and shows in no column."""
    last, rules = settings.urgent_first, [f"“{name}”" for name in settings.rules]
    parts = [f"keeps the rule{'s' * (len(rules) > 1)} {listed(rules)}"] * bool(rules)
    if last:
        classes = "class 1" if last == 1 else f"classes 1 to {last}"
        parts.append(f"books the most of urgency {classes} first, so a better plan may have less {unit}")
    return [f"Every run {' and '.join(parts)}."] if parts else []


def missing(runs: Sequence[SweepRun]) -> str:
    """Why some of one setting's runs have no schedule."""
    counts = Counter(run.status for run in runs if not run.schedule.found)
    if len(runs) == 1:
        return "".join(counts)
    return ", ".join(f"{count} of {len(runs)} {status}" for status, count in sorted(counts.items()))


def findings(sweep: Sweep) -> list[str]:
    """Each setting varied alone, from the first policy, the fewest beds, and the least floor and margin."""
    points = summary_of(sweep, list(sweep.by_instance())).points
    base = min(
        (point for point in points if point.settings.policy == points[0].settings.policy),
        key=lambda point: (
            point.extra_beds,
            point.settings.min_utilization,
            *(-(getattr(point.settings, risk) or 1) for risk in RISKS),
        ),
    )

    def along(axis: str, origin: Point) -> list[Point]:
        fixed = {"policy", "extra_weekend_beds", "min_utilization", *RISKS} - {axis}
        return [
            p for p in points if all(getattr(p.settings, f) == getattr(origin.settings, f) for f in fixed)
        ]

    by_beds = sorted(along("extra_weekend_beds", base), key=lambda point: point.extra_beds)
    sentences = common_demands(base.settings, base.unit)
    sentences += [_beds_sentence(fewer, more) for fewer, more in pairwise(by_beds)]
    for low in by_beds:
        sentences += [_floor_sentence(low, high) for high in along("min_utilization", low) if high is not low]
    for risk in RISKS:
        sentences += [_risk_sentence(risk, base, safe) for safe in along(risk, base) if safe is not base]
    return sentences + [_policy_sentence(base, other) for other in along("policy", base) if other is not base]


def _beds_sentence(fewer: Point, more: Point) -> str:
    opening = (
        f"Raising extra weekend beds from {beds_label(fewer.settings)} to {beds_label(more.settings)} "
        f"({more.settings.policy} policy, {with_risks(floor_phrase(more.settings), more.settings)})"
    )
    if not (pair := _comparable(fewer, more)):
        return _incomparable(opening, fewer, more)
    before, after = pair
    if not (beds := after.extra_beds - before.extra_beds):
        return f"{opening} opens no more beds."
    opening += f" opens {round(beds, 1):g} bed{'s' * (beds != 1)}"
    if is_loose(before, after):
        # A share and a count, or counts by ward, may open more beds in one ward and fewer in another.
        kinds = {type(point.settings.extra_weekend_beds) for point in pair}
        nested = not before.extra_beds or kinds in ({str}, {int})
        return f"{opening} and {change(before, after, int(nested))}.{_caveats(before, after, more)}"
    if after.more_urgent(before):  # the objective alone is then no measure of a bed
        return f"{opening}, {change(before, after)}.{_caveats(before, after, more)}"
    gain, patients = (
        after.lead_over(before.objective) / beds,
        (after.scheduled - before.scheduled) / beds,
    )
    return (
        f"{opening} and {change(before, after)}: "
        f"each extra bed buys {short(gain)} {after.unit} and {patients:.1f} patients."
        + _caveats(before, after, more)
    )


def _floor_sentence(low: Point, high: Point) -> str:
    settings = high.settings
    others = with_risks(f"{settings.policy} policy, {beds_phrase(settings)}", settings)
    opening = f"{floor_phrase(settings).capitalize()} ({others})"
    if not (pair := _comparable(low, high)):
        return _incomparable(opening, low, high)
    before, after = pair
    utilization = f"utilization goes from {percent(before.utilization)} to {percent(after.utilization)}"
    if before.utilization == after.utilization:
        utilization = f"utilization is {percent(before.utilization)} already"
    return f"{opening} {change(before, after, -1)}; {utilization}.{_caveats(before, after, high)}"


def _risk_sentence(risk: str, loose: Point, safe: Point) -> str:
    settings = safe.settings
    others = f"{settings.policy} policy, {beds_phrase(settings)}, {floor_phrase(settings)}"
    opening = (
        f"{risk_phrase(risk, settings).capitalize()} in place of {risk_label(risk, loose.settings)} "
        f"({with_risks(others, settings, but=risk)})"
    )
    if not (pair := _comparable(loose, safe)):
        return _incomparable(opening, loose, safe)
    before, after = pair
    return (
        f"{opening} {change(before, after, -1)}; "
        f"patients go from {round(before.scheduled, 1):g} to {round(after.scheduled, 1):g}, and "
        f"{_RISKS[risk][2]} from {before.expected(risk):.1f} to {after.expected(risk):.1f}."
        + _caveats(before, after, safe)
    )


def _policy_sentence(first: Point, other: Point) -> str:
    opening = (
        f"The {other.settings.policy} policy in place of {first.settings.policy} "
        f"({beds_phrase(other.settings)}, {with_risks(floor_phrase(other.settings), other.settings)})"
    )
    if not (pair := _comparable(first, other)):
        return _incomparable(opening, first, other)
    return f"{opening} {change(*pair)}.{_caveats(*pair, other)}"


def _comparable(before: Point, after: Point) -> tuple[Point, Point] | None:
    """The two settings over the instances that have a schedule under both."""
    both = [runs for runs in zip(before.runs, after.runs, strict=True) if all(r.schedule.found for r in runs)]
    return (Point(tuple(a for a, _ in both)), Point(tuple(b for _, b in both))) if both else None


def _incomparable(opening: str, before: Point, after: Point) -> str:
    if not any(run.schedule.found for run in after.runs):
        if all(run.status == "infeasible" for run in after.runs):
            return f"{opening} allows no schedule: that is proven."
        return f"{opening} gave no schedule, but that is no proof ({missing(after.runs)})."
    solved = sum(run.schedule.found for run in after.runs)
    share = f" for {solved} of {len(after.runs)} instances" if len(after.runs) > 1 else ""
    return f"{opening} gives a schedule{share} where there was none ({missing(before.runs)})."


def _caveats(before: Point, after: Point, whole: Point) -> str:
    def sentences() -> Iterator[str]:
        if len(after.runs) < len(whole.runs):
            names = ", ".join(run.instance for run in after.runs)
            yield f"This covers only the instances with a schedule both ways: {names}."
        elif len(after.runs) > 1:
            yield f"Mean of all {len(after.runs)} instances."
        worse, better = sorted((before, after), key=lambda point: point.objective)
        ceiling = worse.mean(lambda run: run.bound)
        proven = ceiling is not None and better.lead_over(ceiling) > 0
        if any(run.schedule.spare_beds for run in before.runs + after.runs):
            yield "Gaps are among the plans that hold as many beds spare."
        if all(run.status == "optimal" for run in before.runs + after.runs):
            return
        if after.urgent:  # a bound then holds only for plans with the same counts
            yield "Not every run is proven best, so more time could change it."
        elif not proven:
            yield "That is within the runs' gaps, so more time could change it."

    return "".join(f" {sentence}" for sentence in sentences())
