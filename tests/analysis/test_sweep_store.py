"""A finished run counts only for the code that made it."""

import shutil
from importlib import invalidate_caches, util

import pytest

import orsched
from orsched import Schedule
from orsched.analysis.sweep.grid import FinishedRun, build_grid
from orsched.analysis.sweep.store import RunStore
from orsched.run_options import RunOptions
from sweep_weeks import friday


@pytest.fixture
def is_kept(tmp_path):
    """Call it once to save a run, and then to ask whether that is still found."""
    (cell,) = build_grid("friday", friday(), ["block"], [0], [0.0], [{}], RunOptions.of(None, {}))

    def ask():
        invalidate_caches()
        store = RunStore(tmp_path / "runs")
        found = store.load(cell) is not None
        store.save(cell, FinishedRun(Schedule(status="unknown", blocks=(), settings=cell.settings), 1.0))
        return found

    return ask


def install(folder, module, monkeypatch):
    (record := folder / "own-1.0.dist-info").mkdir(parents=True)
    (record / "METADATA").write_text("Name: own\nVersion: 1.0\n")
    (record / "entry_points.txt").write_text(f"[orsched]\nown = {module}\n")
    monkeypatch.syspath_prepend(folder)


@pytest.mark.parametrize(
    ("module", "file"), [("own", "own.py"), ("own.hooks", "own/deep/rule.py"), ("own.hooks", "own/fast.so")]
)
def test_an_edit_of_a_plugin_is_noticed(is_kept, tmp_path, monkeypatch, module, file):
    install(tmp_path / "site", module, monkeypatch)
    (source := tmp_path / "site" / file).parent.mkdir(parents=True, exist_ok=True)
    source.write_text("LIMIT = 1")
    assert [is_kept(), is_kept()] == [False, True]
    source.write_text("LIMIT = 2")
    assert [is_kept(), is_kept()] == [False, True]


def test_an_edit_of_orsched_is_noticed_and_a_copy_is_the_same(is_kept, tmp_path, monkeypatch):
    assert not is_kept()
    copy = shutil.copytree(orsched.__path__[0], tmp_path / "copy")
    monkeypatch.setattr(util.find_spec("orsched"), "submodule_search_locations", [str(copy)])
    (copy / "api.cpython-311.pyc").write_text("a cache")
    (copy / ".#api.py").symlink_to("nowhere")
    assert is_kept()
    with (copy / "kernel" / "problem.py").open("a") as source:
        source.write("\n")
    assert not is_kept()


def test_a_plugin_with_no_code_is_no_obstacle(is_kept, tmp_path, monkeypatch):
    install(tmp_path / "site", "gone.hooks", monkeypatch)
    assert [is_kept(), is_kept()] == [False, True]
