"""What a plan says of its lists' chances of overrunning."""

from orsched.model.overrun import DEFAULT_DEVIATION, NO_MARGIN
from orsched.report.plan.agenda import Agenda
from orsched.report.text import percent

# The margin that is advised. Lists with more of a chance than this stand out.
ADVISED = 0.2
# From this share of the lists on, so many will overrun that the margin is worth naming.
_MANY = 0.25


def expected(agenda: Agenda) -> str:
    """Such as `2.4 of 6`, or nothing if there are no lists."""
    late, lists = agenda.metrics.late_lists or 0.0, sum(bool(one.cases) for one in agenda.sessions())
    return f"{round(late, 1 if late < 10 else 0):g} of {lists:,}" if lists else ""


def remarks(agenda: Agenda) -> list[str]:
    """What the chances rest on, and how to lower them."""
    found, metrics = [], agenda.metrics
    if assumed := metrics.default_deviations:
        whose = "each case" if assumed == metrics.scheduled else f"{assumed:,} of the cases"
        found.append(
            f"The chances of overrunning assume a standard deviation of {percent(DEFAULT_DEVIATION, 0)} "
            f"of the minutes of {whose}, as none is given."
        )
    lists = [session for session in agenda.sessions() if session.cases]
    # A list of one case keeps no margin, so the option would not help it.
    avoidable = sum(session.overrun_chance for session in lists if session.cases[1:])
    if (agenda.schedule.settings.max_overrun or NO_MARGIN) >= NO_MARGIN and avoidable > _MANY * len(lists):
        found.append(
            f"Many lists will overrun, as no time is kept free: --max-overrun {percent(ADVISED, 0)} "
            "keeps some, and books fewer patients."
        )
    return found
