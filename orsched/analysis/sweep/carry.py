"""Shares what the runs of one instance found: schedules wherever they keep the rules, proofs downward."""

from collections.abc import Sequence

from attrs import evolve

from orsched.analysis.sums import difference
from orsched.analysis.sweep.grid import Cell
from orsched.analysis.sweep.result import SweepRun
from orsched.kernel.plans import plan_of
from orsched.kernel.problem import build_problem
from orsched.kernel.run.result import unscheduled_of
from orsched.model.beds import overfull_warnings
from orsched.model.metrics import measure
from orsched.model.notice import Notice
from orsched.model.schedule import Schedule, relative_gap, tolerance


def settle(cell: Cell, grid: Sequence[Cell]) -> SweepRun:
    """The cell's final result, given every cell of its instance."""
    own = cell.outcome.schedule if cell.outcome else None
    # A proof about a looser cell covers this one's schedules too. A tighter cell's proves nothing here.
    proofs = [c.outcome.schedule for c in grid if c.outcome and (c is cell or cell in c.tighter)]
    best = cell.best_of([cell, *grid])
    carried = best is not None and best is not own
    least = cell.instance.least_priority
    if best is None:
        schedule = _without_schedule(cell, own, proofs)
    else:
        schedule = _with_bound(_adopted(cell, best, own) if carried else best, proofs, least)
    return SweepRun(
        instance=cell.name,
        schedule=schedule,
        extra_beds=cell.extra_beds(),
        seconds=cell.outcome.seconds if cell.outcome else None,
        resumed=bool(cell.outcome and cell.outcome.resumed),
        carried_from=best.settings if best and carried else None,
        error=None if cell.outcome else cell.error or "the sweep was stopped first",
        least_priority=least,
    )


def _without_schedule(cell: Cell, own: Schedule | None, proofs: Sequence[Schedule]) -> Schedule:
    schedule = Schedule(status="unknown", settings=cell.settings, blocks=())
    if own and not own.found:
        schedule = own
    if any(proof.status == "infeasible" for proof in proofs):
        return evolve(schedule, status="infeasible", bound=None)
    return evolve(schedule, bound=min((p.bound for p in proofs if p.bound is not None), default=None))


def _with_bound(schedule: Schedule, proofs: Sequence[Schedule], least_priority: float) -> Schedule:
    objective, warnings = schedule.objective or 0.0, schedule.warnings
    bounds = [proof.bound for proof in proofs if proof.bound is not None]
    sound = [max(bound, objective) for bound in bounds if difference(bound, objective, least_priority) >= 0]
    if len(sound) < len(bounds) or any(proof.status == "infeasible" for proof in proofs):
        sound = []
        text = "A run's proof is contradicted by this schedule, so no bound is given: a solver is wrong."
        warnings += (Notice(text, "false_proof"),)
    bound = min(sound, default=None)
    proven = bound is not None and bound - objective <= tolerance(objective, least_priority)
    gap = relative_gap(objective, bound)
    return evolve(
        schedule, status="optimal" if proven else "feasible", bound=bound, gap=gap, warnings=warnings
    )


def _adopted(cell: Cell, schedule: Schedule, own: Schedule | None) -> Schedule:
    """Another cell's schedule, with the metrics and reasons that are true under this cell's setting."""
    instance, extra = cell.instance, cell.settings.extra_weekend_beds
    return evolve(
        schedule,
        settings=cell.settings,
        unscheduled=unscheduled_of(build_problem(instance, cell.demands), plan_of(instance, schedule)),
        metrics=measure(instance, schedule.blocks, extra),
        warnings=own.warnings if own and own.found else tuple(overfull_warnings(instance, extra)),
    )
