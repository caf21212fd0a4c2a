"""What the input says and a forecast does not follow, and what no way of booking can mend."""

from collections import Counter
from collections.abc import Iterator

from attrs import evolve

from orsched.analysis.forecast.arrivals import on_any_day
from orsched.analysis.forecast.course import World
from orsched.demands import demands_under
from orsched.kernel.problem import build_problem
from orsched.model.edits import with_surgeons_of
from orsched.model.notice import kind_of
from orsched.model.rescoring import but_of_scores
from orsched.model.wording import counted, some_of
from orsched.run_options import RunOptions


def caveats(world: World, asked: RunOptions, unkept: int) -> Iterator[str]:
    """`unkept` is the most weeks of a run in which the mandatory patients did not fit."""
    if stuck := Counter(_fit_nowhere(world, asked)):
        where = some_of([f"{count:,} in {name}" for name, count in sorted(stuck.items())])
        yield (
            f"No session of the rota can take {counted(stuck.total(), 'patient')} ({where}). They and"
            " their like wait for ever, and so may set the longest wait. A plan of the week says why."
        )
    yield "Each aim scores the list anew every week, so scores and day costs of the list's own play no part."
    if asked.settings.min_utilization:
        yield "The minimum utilization is ignored, as a list that shrinks could not meet it."
    if unkept:
        yield (
            f"In up to {counted(unkept, 'week')} of a run, the mandatory and pinned patients could not all be"
            " booked, and so were planned like the others."
        )
    read = but_of_scores(world.instance.reading_warnings)
    unread = [str(note) for note in read if kind_of(note) == "ignored_column"]
    yield from unread
    if others := len(read) - len(unread):
        yield f"A plan of the week has {counted(others, 'more note')} on the files, which may name patients."


def _fit_nowhere(world: World, asked: RunOptions) -> Iterator[str]:
    """The specialty of each patient whom even an empty week would not hold."""
    whole = world.instance
    free = tuple(map(on_any_day, whole.patients))
    weeks = (
        with_surgeons_of(whole, evolve(w, patients=free, turnover=whole.turnover)) for w in world.rota.cycle
    )
    problems = (build_problem(week, demands_under(week, asked.but(week, book_from=None))) for week in weeks)
    fitting = zip(*(problem.eligible.any(axis=0).tolist() for problem in problems), strict=True)
    return (patient.specialty for patient, fits in zip(free, fitting, strict=True) if not any(fits))
