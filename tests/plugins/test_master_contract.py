"""The masters keep the contract and agree; Gurobi's licence limits are told plainly."""

import math
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from attrs import evolve
from hypothesis import strategies as st

import orsched
from builders import block, instance, patient, schedule
from orsched.plugin_api import Budget, Column, MipBuilder, SolverLimitError
from orsched.testing import check_master, crowded_instances, for_all
from orsched_plugins.masters import highs
from orsched_plugins.masters.gurobi import GurobiMaster
from orsched_plugins.masters.highs import HighsMaster
from orsched_plugins.masters.scip import ScipMaster


@pytest.mark.parametrize("master", ["highs", "scip", "gurobi"])
def test_the_contract(master, capfd):
    check_master(master)
    assert capfd.readouterr() == ("", "")


class TwinLp:
    """Makes every change on every solver, and compares each answer."""

    def __init__(self, values):
        self.lps, self.values = [kind().new_lp() for kind in (ScipMaster, HighsMaster, GurobiMaster)], values

    def __getattr__(self, name):
        return lambda *args: [getattr(lp, name)(*args) for lp in self.lps]

    def solve(self, budget):
        answers = [lp.solve(Budget()) for lp in self.lps]
        self.values.append([answer and answer.objective for answer in answers])
        return answers[0]


class TwinMaster(ScipMaster):
    def __init__(self):
        self.values = []

    def new_lp(self):
        return TwinLp(self.values)


def test_all_masters_give_the_same_value_for_every_lp_of_a_run():
    twins = TwinMaster()

    @for_all(25, week=crowded_instances(), policy=st.sampled_from(["block", "open"]))
    def run(week, policy):
        orsched.solve(week, policy=policy, master=twins, improver="none", effort=50, threads=1)

    run()
    assert len(twins.values) > 25
    for scip, *others in twins.values:
        assert others == pytest.approx([scip, scip], rel=1e-6, abs=1e-6)


def market_split(rows=5, columns=45):
    """Tiny, and too hard for branch and bound to finish."""
    builder, random = MipBuilder(), np.random.default_rng(0)
    chosen = [builder.variable() for _ in range(columns)]
    for weights in random.integers(0, 100, (rows, columns)):
        over, under = (builder.variable(-1, math.inf, integer=False) for _ in range(2))
        half = weights.sum() // 2
        builder.row([*zip(chosen, weights, strict=True), (over, -1), (under, 1)], half, half)
    return builder.build()


@pytest.mark.parametrize("master", [HighsMaster, ScipMaster, GurobiMaster])
def test_a_cancelled_mip_keeps_its_solution(master):
    found = []
    mip = evolve(market_split(), report=lambda values, bound: found.append(values))
    solution = master().solve_mip(mip, Budget(cancelled=lambda: bool(found)))
    assert solution.status == "feasible"
    assert mip.costs @ solution.values < solution.bound


@pytest.mark.parametrize("master", [HighsMaster, ScipMaster, GurobiMaster])
def test_an_error_in_a_report_reaches_the_caller(master):
    with pytest.raises(ZeroDivisionError):
        master().solve_mip(evolve(market_split(), report=lambda *_: 1 / 0), Budget())


def test_a_model_past_the_licence_names_scip():
    with pytest.raises(SolverLimitError, match=r"size-limited licence.*2,510 variables.*--master scip"):
        GurobiMaster().solve_mip(market_split(columns=2500), Budget())


class EveryoneAlone:
    def columns(self, problem, budget):
        return [Column(0, (patient,)) for patient in range(len(problem.priority))]


@pytest.mark.parametrize("method", ["cg", "compact"])
def test_a_run_that_outgrows_the_licence_keeps_its_schedule(method):
    week = instance([patient(f"p{k}", priority=1 + k / 1e4) for k in range(2100)], [block()])
    options = {"method": method, "initial": EveryoneAlone(), "start": schedule(week, [["p0", "p1"]])}
    kept = orsched.solve(week, master="gurobi", improver="none", effort=1, threads=1, **options)
    assert kept.objective > 2
    assert orsched.check(week, kept) == []
    assert any("--master scip" in warning for warning in kept.warnings)


def test_no_licence_names_scip(tmp_path):
    (licence := tmp_path / "gurobi.lic").write_text("not a licence\n")
    command = [sys.executable, "-c", "from orsched.cli import main; main()", "run", "--master", "gurobi"]
    environment = {**os.environ, "GRB_LICENSE_FILE": str(licence)}
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    said = " ".join(done.stderr.split())
    assert done.returncode == 2
    assert "no usable licence" in said
    assert "--master scip" in said
    assert "Traceback" not in said


@pytest.mark.parametrize("master", ["highs", "scip", "gurobi"])
def test_a_near_tie_beside_a_large_priority_is_told_apart(master):
    # Drawn by `instances()`. At its default tolerance, Gurobi calls 77.2 optimal.
    week = orsched.load(Path(__file__).with_name("near_tie.json"))
    rules = {"policy": "open", "extra_weekend_beds": {"eye": (2, 0, 1, 0), "hip": 1}}
    best = orsched.solve(week, method="compact", master=master, effort=50, **rules)
    assert (best.status, best.objective) == ("optimal", 77.201)


EXITS_WHILE_SOLVING = """
import runpy, sys, threading
from orsched.plugin_api import Budget
from orsched_plugins.masters.highs import HighsMaster
from attrs import evolve

started = threading.Event()
mip = evolve(runpy.run_path(sys.argv[1])["market_split"](), report=lambda *_: started.set())
threading.Thread(target=HighsMaster().solve_mip, args=(mip, Budget()), daemon=True).start()
started.wait()
"""


def test_python_exits_cleanly_while_highs_is_solving():
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    command = [sys.executable, "-c", EXITS_WHILE_SOLVING, __file__]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, "")


def test_the_bounds_that_highs_reports_on_its_way_are_true(monkeypatch):
    monkeypatch.setattr(highs, "REPORT_SECONDS", 0.0)
    mip, bounds = market_split(rows=2, columns=14), []
    mip = evolve(mip, costs=mip.costs + np.linspace(0, 1, len(mip.costs)) * mip.integer)
    solution = HighsMaster().solve_mip(evolve(mip, report=lambda _, bound: bounds.append(bound)), Budget())
    assert solution.bound - 1e-6 <= min(bounds) < math.inf
