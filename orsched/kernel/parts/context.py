"""What a part needs to be solved by the same code as a whole problem."""

from collections.abc import Callable, Iterable

from attrs import evolve

from orsched.kernel.colgen.rows import Cut
from orsched.kernel.parts.part import Part
from orsched.kernel.state.context import Context
from orsched.kernel.state.hints import Hints
from orsched.kernel.state.incumbent import Incumbent
from orsched.kernel.state.steps import Steps
from orsched.plugin_api import Budget, Column

Prover = Callable[[Context, list[Column], list[Cut]], Steps[None]]


def context_of(part: Part, whole: Context, count: int) -> Context:
    """With an incumbent of its own. It is one of `count` parts, which share the tolerance of a proof."""
    demands = part.demands(whole.demands)
    incumbent = Incumbent(part.problem, demands, 0.0, whole.incumbent.least_priority / count)
    budget = Budget(whole.budget.deadline, lambda: incumbent.finished.is_set() or whole.budget.cancelled())
    hints, journal = Hints(((),) * len(part.blocks)), whole.journal.aside()
    return evolve(
        whole,
        problem=part.problem,
        demands=demands,
        incumbent=incumbent,
        hints=hints,
        journal=journal,
        budget=budget,
    )


def cuts_of(part: Part, cuts: Iterable[Cut], factor: float = 1.0) -> list[Cut]:
    """`factor` is the whole's unit of worth in the part's."""
    return [cut.within(part.own_patient, factor) for cut in cuts if cut.meets(part.patients)]
