"""What a plan says of its wards' chances of running out of beds, in words and as a plot."""

from collections.abc import Sequence

from attrs import frozen

from orsched.model.beds import WardDay
from orsched.model.chances import ANY_OVERFLOW
from orsched.model.instance import Instance
from orsched.model.wording import counted, some_of
from orsched.report.plan.agenda import Agenda
from orsched.report.plots import Scale
from orsched.report.text import chance, percent

# The limit that is advised. Nights with more of a chance than this stand out.
ADVISED = 0.1
_FLAG = f"--max-overflow {percent(ADVISED, 0)}"
ON_THE_BOARD = "“Beds held spare against long stays” in Options"
# The plot's frame: the beds above, and a strip for the chances below.
LEFT, TOP, BOTTOM, STRIP, BASE, HEIGHT = 44, 8, 128, 150, 176, 208
_NARROWEST_NIGHT, _WIDEST_NIGHT, _WIDTH = 3, 60, 940


def beds_text(beds: float) -> str:
    return f"{round(beds, 1):,.12g}"


def likely_text(bed: WardDay) -> str:
    return "-".join(map(str, dict.fromkeys(bed.likely)))


def expected_over(agenda: Agenda, *, weekend: bool = False) -> str:
    """Such as `0.4 of 14`, or nothing if all stays are whole."""
    over = agenda.metrics.weekend_nights_over if weekend else agenda.metrics.nights_over
    nights = sum(b.limited and b.weekend >= weekend for own in agenda.beds.values() for b in own)
    return "" if over is None or not nights else f"{beds_text(over)} of {nights:,}"


def remarks(agenda: Agenda, option: str = _FLAG) -> list[str]:
    """What the beds rest on, and how to lower the chance of too few."""
    instance, schedule, found = agenda.instance, agenda.schedule, []
    nights = [bed for own in agenda.beds.values() for bed in own if bed.limited]
    whole = sum(bool(p.los) and p.stay_chances is None for p, _ in schedule.operated(instance))
    margin = (schedule.settings.max_overflow or ANY_OVERFLOW) < ANY_OVERFLOW
    if not instance.wards_with_chances and nights and (whole or margin):
        unused = ", so no bed is held spare" * margin
        found.append(f"Stays are taken as certain{unused}. A log of past cases gives their chances.")
    elif whole and nights:
        found.append(f"Stays are taken as certain for {counted(whole, 'booked patient')}.")
    if not margin and (risky := sum(bed.chance_over > 2 * ADVISED for bed in nights if bed.guests)):
        found.append(
            f"Beds are enough on average, but on {counted(risky, 'night')} a ward's chance of running out is "
            f"above {percent(2 * ADVISED, 0)}: {option} holds some spare, and books fewer patients."
        )
    if spare := [f"{beds_text(max(own))} in {ward}" for ward, own in schedule.spare_beds.items()]:
        found.append(f"Beds held spare against long stays, at most on a night: {some_of(spare)}.")
    return found


@frozen(kw_only=True)
class NightMarks:
    """Heights are in the plot's units, from its top."""

    left: float
    weekend: bool
    open: float | None
    expected: float
    low: float
    high: float
    risk: float  # the top of its bar
    risky: bool
    risk_label: str
    labels: tuple[str, ...]
    tip: str


@frozen(kw_only=True)
class WardPlot:
    ward: str
    width: float
    step: float  # the width of a night
    ticks: list[tuple[float, str]]
    nights: list[NightMarks]


def ward_plots(agenda: Agenda, days: range) -> list[WardPlot]:
    uncertain = (own for ward, own in agenda.beds.items() if ward in agenda.instance.wards_with_chances)
    return [_plot(agenda.instance, own[days.start : days.stop]) for own in uncertain]


def _plot(instance: Instance, beds: Sequence[WardDay]) -> WardPlot:
    step = max(_NARROWEST_NIGHT, min(_WIDEST_NIGHT, _WIDTH // len(beds)))
    most = max(1, *(bed.likely[1] for bed in beds), *(bed.open for bed in beds if bed.limited))
    y, roomy = Scale(0, max(4, 1.08 * most), BOTTOM, TOP), step >= 30

    def marks(bed: WardDay) -> NightMarks:
        (low, high), name = bed.likely, instance.day_name(bed.day)
        of_open = f" of {bed.open} open; chance of too few {chance(bed.chance_over)}" * bed.limited
        weekday, number, month = name.split()
        labelled = bed.day % (7 if step > 6 else 28) == 0
        return NightMarks(
            left=LEFT + step * (bed.day - beds[0].day),
            weekend=bed.weekend,
            open=y.place(bed.open) if bed.limited else None,
            expected=y.place(bed.held),
            low=y.place(low),
            high=y.place(high),
            risk=round(BASE - (BASE - STRIP) * min(1.0, 2 * bed.chance_over), 1),
            risky=round(bed.chance_over, 6) > ADVISED,
            risk_label=percent(bed.chance_over, 0) if step > 20 and bed.chance_over >= 0.005 else "",
            labels=(weekday, number) if roomy else (weekday, f"{number} {month}") if labelled else (),
            tip=f"{name}: {beds_text(bed.held)} expected (likely {likely_text(bed)}){of_open}",
        )

    ticks = [(place, label) for place, label in y.ticks("{:g}".format) if label.isdigit()]
    return WardPlot(
        ward=beds[0].ward,
        width=LEFT + step * len(beds) + 8,
        step=step,
        ticks=ticks,
        nights=[*map(marks, beds)],
    )
