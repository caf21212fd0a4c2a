"""The examples work as a stranger would use them."""

import json
import os
import runpy
import subprocess
import sys
from pathlib import Path

import orsched
from builders import block, instance, patient
from orsched.testing import check_policy

EXAMPLES = Path(__file__).parents[1] / "examples"


def python(*arguments, **options):
    done = subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_policy_installs_and_runs_by_name(tmp_path):
    site, file, out = tmp_path / "site", tmp_path / "week.json", tmp_path / "plan.json"
    install = "-m pip install --no-index --no-deps --no-build-isolation --target"
    python(*install.split(), site, EXAMPLES / "one_surgeon")
    people = [patient("a", surgeon="Ada", priority=3), patient("b", surgeon="Bo", priority=2), patient("c")]
    orsched.save(instance(people, [block()]), file)

    def command(*arguments):
        environment = {**os.environ, "PYTHONPATH": str(site), "COLUMNS": "200"}
        return python("-c", "from orsched.cli import main; main()", *arguments, env=environment)

    assert "orsched-one-surgeon 1.0.0" in command("plugins")
    for method in "cg", "compact":
        command("run", file, "--policy", "one-surgeon", "--method", method, "--effort", "5", "--out", out)
        plan = json.loads(out.read_text())
        assert (plan["status"], plan["settings"]["policy"]) == ("optimal", "one-surgeon")
        assert {surgery["patient"] for surgery in plan["blocks"][0]["surgeries"]} == {"a", "c"}
    command("check", file, out)


def test_the_policy_passes_the_kits_check():
    check_policy(runpy.run_path(str(EXAMPLES / "one_surgeon" / "orsched_one_surgeon.py"))["OneSurgeon"]())


def test_the_embedding_program_prints_a_checked_plan(tmp_path):
    people = [patient("a", priority=3, duration=200), patient("b")]
    orsched.save(instance(people, [block()]), tmp_path / "week.json")
    assert python(EXAMPLES / "embed.py", "week.json", cwd=tmp_path).splitlines() == [
        "Mon 4 Jan, A: 08:00 a",
        "Priority 3.00; still waiting: 1",
        "Broken rules: 0",
    ]
