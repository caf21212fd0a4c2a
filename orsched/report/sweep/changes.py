"""What one setting gains over another: a number or, where the runs' gaps are wide, a range."""

from orsched.analysis.sweep.summary import Point
from orsched.model.wording import listed
from orsched.report.text import WIDEST_USEFUL_GAP, percent, score

# The share of the objective from which the gaps of two settings, added up, are too wide to go unsaid.
_WIDE = 0.01


def short(value: float) -> str:
    """Three significant digits, or the whole number."""
    return score(float(f"{value:.3g}") if abs(value) < 100 else round(value))


def is_loose(before: Point, after: Point) -> bool:
    """Whether the best plans' difference may be far from that of the plans found."""
    if after.urgent:  # a bound then holds only for plans with the same counts
        return False
    one, other = _room(before), _room(after)
    return one is None or other is None or one + other > _WIDE * abs(before.objective)


def change(before: Point, after: Point, sign: int = 0) -> str:
    """`sign` is 1 if `after` allows every plan that `before` does, and -1 for the reverse."""
    if is_loose(before, after):
        return _range(before, after, sign)
    counts = [
        f"{abs(round(more, 2)):g} {'more' if more > 0 else 'fewer'} of urgency class {urgency}"
        for urgency, more in after.more_urgent(before).items()
    ]
    return f"books {listed(counts)} and " * bool(counts) + _found(before, after)


def _room(point: Point) -> float | None:
    """How much more the best plans may have. None if no useful bound is known."""
    bound = point.mean(lambda run: run.bound)
    if bound is None or bound - point.objective > WIDEST_USEFUL_GAP * abs(point.objective):
        return None
    return max(0.0, bound - point.objective)


def _found(before: Point, after: Point) -> str:
    if not (gain := after.lead_over(before.objective)):
        return f"leaves {after.unit} unchanged"
    share = f" ({percent(abs(gain) / before.objective)})" if before.objective > 0 else ""
    return f"{'adds' if gain > 0 else 'costs'} {short(abs(gain))} {after.unit}{share}"


def _range(before: Point, after: Point, sign: int) -> str:
    gain, under, over = after.lead_over(before.objective), _room(before), _room(after)
    found = f"{short(abs(gain))} {'more' if gain > 0 else 'less'}" if gain else "no change"
    if under is None or over is None:
        return f"changes {after.unit} by an amount that no useful bound limits ({found} in the plans found)"
    low, high = gain - under, gain + over
    low, high = max(low, 0.0) if sign > 0 else low, min(high, 0.0) if sign < 0 else high
    if low >= 0:
        words = f"adds between {short(low)} and {short(high)} {after.unit}"
    elif high <= 0:
        words = f"costs between {short(abs(high))} and {short(-low)} {after.unit}"
    else:
        words = f"may cost up to {short(-low)} {after.unit} or add up to {short(high)}"
    return f"{words} ({found} in the plans found, of {short(before.objective)})"
