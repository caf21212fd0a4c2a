"""A plugin that is missing, broken or wrong is named, and harms no other."""

import os
import subprocess
import sys

import pytest

import orsched
from builders import block, instance, patient
from orsched.plugin_api import Column, Priced
from orsched_plugins.masters.scip import ScipLp, ScipMaster
from places import ROOT

WEEK = instance(
    [patient(f"p{k}", duration=100, priority=1 + k, specialty="eye" if k else "hip") for k in range(6)],
    [block(), block(day=1)],
)


def command(*arguments, before="", path=None):
    """The exit code and all that is printed, on one line."""
    script = f"import sys; {before}\nfrom orsched.cli import main; main()"
    folders = [str(path or ""), os.environ.get("PYTHONPATH", "")]
    environment = {**os.environ, "COLUMNS": "400", "PYTHONPATH": os.pathsep.join(filter(None, folders))}
    done = subprocess.run([sys.executable, "-c", script, *arguments], env=environment, capture_output=True)
    said = " ".join((done.stdout + done.stderr).decode().split())
    assert "Traceback" not in said
    return done.returncode, said


@pytest.mark.parametrize(
    ("kind", "name", "module"), [("master", "gurobi", "gurobipy"), ("pricer", "pathwyse", "routepricer")]
)
def test_a_missing_extra_gives_the_command_that_installs_it(kind, name, module):
    hidden = f"sys.modules[{module!r}] = None"
    code, said = command("run", f"--{kind}", name, before=hidden)
    assert code == 2
    assert "pip install" in said
    assert f"{ROOT.name}[{name}]" in said
    code, said = command("plugins", before=hidden)
    assert code == 0
    assert f"needs the extra {name!r}" in said


@pytest.mark.parametrize(
    ("kind", "known"),
    [
        ("master", "gurobi, highs, scip"),
        ("pricer", "fast, milp, pathwyse, python"),
        ("policy", "block, modified, open"),
        ("initial", "greedy"),
        ("improver", "anneal, none"),
    ],
)
def test_an_unknown_name_lists_the_known_ones(kind, known):
    with pytest.raises(orsched.PluginError, match=f"Unknown {kind} 'nope'. Known: {known}"):
        orsched.solve(WEEK, **{kind: "nope"})


def test_a_plugin_that_fails_to_import_stops_no_other(tmp_path):
    (info := tmp_path / "rusty-1.0.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: rusty\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("[orsched]\nrusty = rusty\n")
    (tmp_path / "rusty.py").write_text("raise RuntimeError('seized up')\n")
    orsched.save(WEEK, week := tmp_path / "week.json")
    assert command("run", week, "--effort", "1", path=tmp_path)[0] == 0
    code, said = command("plugins", path=tmp_path)
    assert code == 0
    assert all(word in said for word in ("rusty 1.0", "seized up", "scip", "pathwyse"))
    code, said = command("run", week, "--policy", "rusty", path=tmp_path)
    assert code == 2
    assert "seized up" in said


def plugin(base=object, **methods):
    return type("Homemade", (base,), methods)()


def explode(*_):
    raise ValueError("boom")


def explode_later(*_):
    yield from explode()


@pytest.mark.parametrize(
    ("kind", "broken", "options"),
    [
        ("policy", plugin(pools=explode), {}),
        ("initial", plugin(columns=explode), {}),
        ("initial", plugin(columns=explode_later), {}),
        ("pricer", plugin(price=explode), {"improver": "none"}),
        ("improver", plugin(improve=explode), {"initial": plugin(columns=lambda *_: [])}),
        ("master", plugin(ScipMaster, new_lp=explode), {"improver": "none"}),
        ("master", plugin(ScipMaster, new_lp=lambda _: plugin(ScipLp, solve=explode)), {"improver": "none"}),
        ("master", plugin(ScipMaster, solve_mip=explode), {"method": "compact"}),
    ],
)
@pytest.mark.parametrize("threads", [1, 2])
def test_a_plugin_that_raises_is_named(kind, broken, options, threads):
    with pytest.raises(orsched.PluginError, match=f"The {kind} 'Homemade' raised ValueError: boom"):
        orsched.solve(WEEK, effort=2, threads=threads, **options, **{kind: broken})


ILLEGAL = {
    "too long": (1, 2, 3),
    "twice": (1, 1),
    "two pools": (0, 1),
    "unknown": (99,),
    "negative": (-1,),
    "ids": ("p1",),
}


@pytest.mark.parametrize("patients", ILLEGAL.values(), ids=ILLEGAL)
@pytest.mark.parametrize("kind", ["pricer", "initial", "improver"])
def test_a_plugin_that_returns_an_illegal_column_is_named(kind, patients):
    wrong = plugin(
        price=lambda *_: Priced([patients]),
        columns=lambda *_: [Column(0, patients)],
        improve=lambda _, problem, search, budget: search.report((patients, ())),
    )
    options = {"initial": plugin(columns=lambda *_: []), "improver": "none", kind: wrong}
    with pytest.raises(orsched.PluginError, match=f"The {kind} 'Homemade'"):
        orsched.solve(WEEK, effort=2, threads=1, **options)


@pytest.mark.parametrize("answer", [None, [(1,)], Priced([], float("nan")), Priced([], "high")], ids=repr)
def test_a_pricer_that_answers_nonsense_is_named(answer):
    with pytest.raises(orsched.PluginError, match="The pricer 'Homemade'"):
        orsched.solve(WEEK, effort=2, threads=1, improver="none", pricer=plugin(price=lambda *_: answer))


def test_an_object_without_the_hooks_method_is_named():
    with pytest.raises(orsched.PluginError, match=r"The pricer 'Homemade' has no method price\(\)"):
        orsched.solve(WEEK, pricer=plugin())
