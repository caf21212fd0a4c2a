"""The indicators of a schedule. docs/formats.md defines each."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

from attrs import evolve

from orsched.model.beds import WardDay, ward_days
from orsched.model.instance import ExtraBeds, Instance
from orsched.model.overrun import overrun_chance
from orsched.model.patient import Patient
from orsched.model.schedule import Band, BedNight, Metrics, ScheduledBlock

BANDS = ("high", "medium", "low")


def busy_minutes(instance: Instance, lists: Iterable[Sequence[Patient]]) -> int:
    """The minutes that count towards utilization: surgery, and the smallest turnover between cases."""
    least = instance.least_turnover
    return sum(sum(p.duration + least for p in patients) - least for patients in lists if patients)


def urgency_classes(instance: Instance, scheduled: Iterable[Patient]) -> dict[str, Band]:
    listed, booked = (Counter(p.urgency for p in patients) for patients in (instance.patients, scheduled))
    classes = sorted(listed, key=lambda urgency: urgency or math.inf) if any(listed) else []
    return {str(c or "none"): Band(scheduled=booked[c], listed=listed[c]) for c in classes}


def days_past_due(instance: Instance, operated: Iterable[tuple[Patient, int]]) -> int | None:
    """Patient-days, from day 0 to surgery or the plan's end. None if nobody has a due day."""
    days, end = {patient.id: day for patient, day in operated}, instance.days
    late = [
        days.get(p.id, end) - (due > 0) * due for p in instance.patients if (due := p.due_day) is not None
    ]
    return sum(one for one in late if one > 0) if late else None


def with_chances(instance: Instance, blocks: Iterable[ScheduledBlock]) -> tuple[ScheduledBlock, ...]:
    """Each list with its chance of overrunning, rounded so that every platform writes the same file."""
    return tuple(evolve(entry, overrun_chance=round(_chance(instance, entry), 6)) for entry in blocks)


def _chance(instance: Instance, entry: ScheduledBlock) -> float:
    block = instance.blocks[instance.block_index[entry.key]]
    patients = [instance.patient(one.patient) for one in entry.surgeries]
    return overrun_chance(
        instance, block, patients, patients[-1].duration + entry.surgeries[-1].offset if patients else 0
    )


def measure(
    instance: Instance,
    blocks: Sequence[ScheduledBlock],
    extra: ExtraBeds,
    wards: list[WardDay] | None = None,
    chances: list[float] | None = None,
) -> Metrics:
    """The plan's `ward_days` and its lists' chances of overrunning can be given, if they are at hand."""
    lists = [[instance.patient(surgery.patient) for surgery in block.surgeries] for block in blocks]
    operated = [(p, block.day) for block, patients in zip(blocks, lists, strict=True) for p in patients]
    real = sum(p.duration for p, _ in operated)
    real += sum(instance.turnover_between(a, b) for patients in lists for a, b in pairwise(patients))
    wards = wards or ward_days(instance, extra, operated)
    limited = [w for w in wards if w.limited]
    open_beds = sum(w.open for w in limited)
    thirds = instance.priority_thirds
    listed, scheduled = Counter(thirds.values()), Counter(thirds[p.id] for p, _ in operated)
    minutes = instance.block_minutes or 1
    return Metrics(
        scheduled=len(operated),
        utilization=busy_minutes(instance, lists) / minutes,
        real_utilization=real / minutes,
        bed_use=sum(w.held - w.above(w.open) for w in limited) / open_beds if open_beds else None,
        weekend_excess=round(sum(w.above(w.target) for w in wards if w.weekend)),
        priority_bands={band: Band(scheduled=scheduled[k], listed=listed[k]) for k, band in enumerate(BANDS)},
        urgency_classes=urgency_classes(instance, (patient for patient, _ in operated)),
        late_lists=round(math.fsum(chances or (_chance(instance, entry) for entry in blocks)), 6),
        default_deviations=sum(p.duration_sd is None for p, _ in operated),
        days_past_due=days_past_due(instance, operated),
        nights_over=_nights_over(instance, wards),
        weekend_nights_over=_nights_over(instance, (w for w in wards if w.weekend)),
    )


def _nights_over(instance: Instance, wards: Iterable[WardDay]) -> float | None:
    return round(math.fsum(w.chance_over for w in wards), 6) if instance.wards_with_chances else None


def bed_nights(
    instance: Instance, extra: ExtraBeds, operated: Iterable[tuple[Patient, int]]
) -> tuple[BedNight, ...]:
    return tuple(
        BedNight(
            ward=w.ward,
            day=w.day,
            open=w.open if w.limited else None,
            expected=w.held,
            low=w.likely[0],
            high=w.likely[1],
            chance_over=round(w.chance_over, 6),
        )
        for w in (ward_days(instance, extra, operated) if instance.wards_with_chances else ())
    )
