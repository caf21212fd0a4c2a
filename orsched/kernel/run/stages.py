"""A proof as a list of stages, and what they hand on to each other."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property

from attrs import Factory, define, frozen

from orsched.kernel.bounds.root import new_master
from orsched.kernel.colgen.loop import Relaxation
from orsched.kernel.colgen.master import RestrictedMaster
from orsched.kernel.colgen.rows import Cut
from orsched.kernel.lagrange.descent import Descent
from orsched.kernel.parts.finding import independent_groups, pooled_groups
from orsched.kernel.state.context import Context
from orsched.kernel.state.steps import Steps
from orsched.plugin_api import Column, Ints


class _NoMasterError(Exception):
    """The budget ran out while it was built, it would be too large, or nobody has a place."""


@define
class ProofState:
    """The costly things are made when a stage first asks, so no stage depends on another having run."""

    context: Context
    columns: list[Column]
    cuts: list[Cut] = Factory(list)
    merge: bool = True  # interchangeable blocks share a shift
    root: Relaxation = Factory(Relaxation)
    descent: Descent | None = None  # once the Lagrangian bound has run

    @property
    def prices(self) -> Descent:
        """For the stages that run only once there are some."""
        assert self.descent is not None
        return self.descent

    @cached_property
    def independent_groups(self) -> list[Ints]:
        return independent_groups(self.context.problem)

    @property
    def pooled_groups(self) -> list[Ints]:
        """Not kept: setting days aside may leave a group with nobody."""
        return pooled_groups(self.context.problem)

    @cached_property
    def master(self) -> RestrictedMaster:
        if (master := new_master(self.context, self.columns, self.cuts, merge=self.merge)) is None:
            raise _NoMasterError
        if self.descent is not None:
            self.root.smoothing.centre = self.descent.duals_for(master)
        return master


@frozen
class Stage:
    name: str  # the run's phase, while it lasts
    run: Callable[[ProofState], Steps[None]]
    when: Callable[[ProofState], bool] = lambda _: True
    then: Sequence["Stage"] | None = None  # if it has run, these follow in place of the rest


def run_stages(stages: Sequence[Stage], state: ProofState) -> Steps[None]:
    with suppress(_NoMasterError):
        for stage in stages:
            if stage.when(state):
                state.context.journal.enter(stage.name)
                yield from stage.run(state)
                if stage.then is not None:
                    return (yield from run_stages(stage.then, state))
