"""The examples work as a stranger would use them."""

import json
import os
import runpy
import subprocess
import sys

import pytest

import orsched
from builders import block, instance, patient
from orsched.testing import check_policy, check_rule
from places import ROOT

EXAMPLES = ROOT / "examples"


def python(*arguments, **options):
    done = subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def installed(example, site):
    """The `orsched` command, with the example installed beside it."""
    install = "-m pip install --no-index --no-deps --no-build-isolation --target"
    python(*install.split(), site, EXAMPLES / example)

    def command(*arguments):
        environment = {**os.environ, "PYTHONPATH": str(site), "COLUMNS": "200"}
        return python("-c", "from orsched.cli import main; main()", *arguments, env=environment)

    return command


def test_the_policy_installs_and_runs_by_name(tmp_path):
    command, file, out = (
        installed("one_surgeon", tmp_path / "site"),
        tmp_path / "week.json",
        tmp_path / "plan.json",
    )
    people = [patient("a", surgeon="Ada", priority=3), patient("b", surgeon="Bo", priority=2), patient("c")]
    orsched.save(instance(people, [block()]), file)
    assert "orsched-one-surgeon 1.0.0" in command("plugins")
    for method in "cg", "compact":
        command("run", file, "--policy", "one-surgeon", "--method", method, "--effort", "5", "--out", out)
        plan = json.loads(out.read_text())
        assert (plan["status"], plan["settings"]["policy"]) == ("optimal", "one-surgeon")
        assert {surgery["patient"] for surgery in plan["blocks"][0]["surgeries"]} == {"a", "c"}
    command("check", file, out)


def test_the_policy_passes_the_kits_check():
    check_policy(runpy.run_path(str(EXAMPLES / "one_surgeon" / "orsched_one_surgeon.py"))["OneSurgeon"]())


def test_the_rule_installs_and_holds_in_run_reasons_and_check(tmp_path):
    command, file, out = (
        installed("weekly_cap", tmp_path / "site"),
        tmp_path / "week.json",
        tmp_path / "plan.json",
    )
    people = [patient(f"p{k}", surgeon="Ada", duration=240, priority=k + 1) for k in range(3)]
    orsched.save(instance(people, [block(day=day) for day in range(3)]), file)
    plan = json.loads(command("run", file, "--rule", "weekly-cap", "--effort", "5", "--json"))
    assert (plan["status"], plan["objective"], plan["settings"]["rules"]) == ("optimal", 5, ["weekly-cap"])
    assert "“weekly minutes of Ada” is at its limit" in plan["unscheduled"][0]["reason"]
    orsched.save(orsched.solve(orsched.load(file), effort=5), out)
    with pytest.raises(AssertionError, match="720 used on days 0 to 6; the limit is 600"):
        command("check", file, out, "--rule", "weekly-cap")


def test_the_rule_passes_the_kits_check():
    check_rule(
        runpy.run_path(str(EXAMPLES / "weekly_cap" / "orsched_weekly_cap.py"))["WeeklyCap"](70), examples=10
    )


def test_the_embedding_program_prints_a_checked_plan(tmp_path):
    people = [patient("a", priority=3, duration=200), patient("b")]
    orsched.save(instance(people, [block()]), tmp_path / "week.json")
    assert python(EXAMPLES / "embed.py", "week.json", cwd=tmp_path).splitlines() == [
        "Mon 4 Jan, A: 08:00 a",
        "Priority 3.00; still waiting: 1",
        "Broken rules: 0",
    ]
