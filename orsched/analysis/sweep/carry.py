"""Shares what the runs of one instance found: schedules wherever they keep the rules, proofs downward."""

import math
from collections.abc import Sequence

from attrs import evolve

from orsched.analysis.ranking import Ranking, Side, unproven_counts
from orsched.analysis.sweep.grid import Cell
from orsched.analysis.sweep.result import SweepRun
from orsched.analysis.trials import SOLVER_TROUBLE
from orsched.kernel.plans import plan_of
from orsched.kernel.problem import build_problem
from orsched.kernel.run.result import result_of
from orsched.model.notice import Notice
from orsched.model.schedule import Schedule, relative_gap, tolerance


def settle(cell: Cell, grid: Sequence[Cell]) -> SweepRun:
    """The cell's final result, given every cell of its instance."""
    own = cell.outcome.schedule if cell.outcome else None
    # A proof about a looser cell covers this one's schedules too. A tighter cell's proves nothing here.
    proofs = [c.outcome.schedule for c in grid if c.outcome and (c is cell or cell in c.tighter)]
    best = cell.best_of([cell, *grid])
    carried = best is not None and best is not own
    # One that is only of plans with so many beds spare covers no other run's.
    proofs = [proof for proof in proofs if not proof.spare_beds or proof is best is own]
    if best is None:
        schedule = _without_schedule(cell, own, proofs)
    else:
        schedule = _with_bound(_adopted(cell, best, own) if carried else best, proofs, cell.ranking)
    return SweepRun(
        instance=cell.name,
        schedule=schedule,
        extra_beds=cell.extra_beds(),
        seconds=cell.outcome.seconds if cell.outcome else None,
        resumed=bool(cell.outcome and cell.outcome.resumed),
        carried_from=best.settings if best and carried else None,
        error=None if cell.outcome else cell.error or "the sweep was stopped first",
        least_priority=cell.instance.least_priority,
        urgent=cell.ranking.by_class(schedule) if schedule.found else {},
        has_costs=cell.ranking.objective.has_costs,
    )


def _without_schedule(cell: Cell, own: Schedule | None, proofs: Sequence[Schedule]) -> Schedule:
    schedule = Schedule(status="unknown", settings=cell.settings, blocks=())
    if own and not own.found:
        schedule = own
    if any(proof.status == "infeasible" for proof in proofs):
        return evolve(schedule, status="infeasible", bound=None)
    return evolve(schedule, bound=min(cell.ranking.bounds(schedule, proofs), default=None))


def _with_bound(schedule: Schedule, proofs: Sequence[Schedule], ranking: Ranking) -> Schedule:
    objective, doubts = schedule.objective or 0.0, []
    if ranking.contradicts(schedule, proofs):
        proofs = []
        text = "A run's proof is contradicted by this schedule, so no bound is given: a solver is wrong."
        doubts.append(Notice(text, "false_proof"))
    ranked = ranking.counts_proven(Side(schedule, proofs))
    if not ranked and "urgent_unproven" not in schedule.warning_kinds:
        doubts.append(unproven_counts(ranking.by_class(schedule)))
    warnings = (*(schedule.warnings_but("urgent_unproven") if ranked else schedule.warnings), *doubts)
    bound = min((max(bound, objective) for bound in ranking.bounds(schedule, proofs)), default=None)
    proven = (
        ranked
        and bound is not None
        and bound - objective <= tolerance(objective, ranking.instance.least_priority)
    )
    gap = relative_gap(objective, bound)
    return evolve(
        schedule, status="optimal" if proven else "feasible", bound=bound, gap=gap, warnings=warnings
    )


def _adopted(cell: Cell, schedule: Schedule, own: Schedule | None) -> Schedule:
    """Another cell's schedule, with the metrics, reasons and warnings that are true of it here. No bound."""
    problem, plan = build_problem(cell.instance, cell.demands), plan_of(cell.instance, schedule)
    trouble = own.warnings_of(*SOLVER_TROUBLE) if own else ()
    return result_of(problem, cell.settings, plan, math.inf, trouble, costs=cell.demands.costs)
