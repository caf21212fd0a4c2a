"""Judges the limits that rule plugins gave, one function for each kind."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from orsched.model.limits import Barred, Held, ListCap, Stock
from orsched.model.rules.diary import Diary


def rule_stock(diary: Diary) -> Iterator[str]:
    days, operated = diary.instance.days, defaultdict(list)
    for patient, block in diary.cases if diary.demands.limits else ():
        operated[patient.id].append(block.day)
    for stock in (limit for limit in diary.demands.limits if isinstance(limit, Stock)):
        used: Counter[int] = Counter()
        for use in stock.uses:
            for day in operated.get(use.patient, ()):
                for when in range(max(0, day + use.first), min(days, day + use.first + use.days)):
                    used[when // stock.period] += use.amount
        capacities = stock.capacities(days)
        for period, amount in sorted(used.items()):
            if amount > capacities[period]:
                first, last = period * stock.period, min(days, (period + 1) * stock.period) - 1
                during = f"on day {first}" if first == last else f"on days {first} to {last}"
                yield f"{stock.name}: {amount} used {during}; the limit is {capacities[period]}"


def rule_held(diary: Diary) -> Iterator[str]:
    for held in (limit for limit in diary.demands.limits if isinstance(limit, Held)):
        if len(blocks := diary.most_at_once(held.patients)) > held.count:
            where = "; ".join(map(str, blocks))
            yield f"{held.name}: needed in more than {held.count} of these blocks at once: {where}"


def rule_barred(diary: Diary) -> Iterator[str]:
    for bar in (limit for limit in diary.demands.limits if isinstance(limit, Barred)):
        for booking in (booking for booking in diary.bookings if booking.block in bar.blocks):
            barred = (patient for patient in booking.patients if patient.id in bar.patients)
            yield from (f"{bar.name}: patient {p.id} may not be in {booking.block}" for p in barred)


def rule_list_cap(diary: Diary) -> Iterator[str]:
    for cap in (limit for limit in diary.demands.limits if isinstance(limit, ListCap)):
        for booking in (b for b in diary.bookings if cap.blocks is None or b.block in cap.blocks):
            total = sum(1 if cap.amounts is None else cap.amounts.get(p.id, 0) for p in booking.patients)
            if total > cap.capacity:
                yield f"{cap.name}: {total} in {booking.block}; the limit is {cap.capacity}"
