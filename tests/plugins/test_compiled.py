"""Machine code is reused until a source changes, and never when it is damaged."""

import importlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import pytest
from numba.core import caching

from orsched_plugins import compiled

ENTRY = """
from toy_compiled import entry
from toy.callee import constant

@entry
def answer():
    return constant()
"""
CALLEE = """
from toy_compiled import inner

@inner
def constant():
    return {}
"""


class Toy:
    """A compiled package, imported afresh for each run as in a new process."""

    def __init__(self, root):
        self.root = root
        shutil.copy(compiled.__file__, root / "toy_compiled.py")
        (root / "toy").mkdir()
        self.write("toy/__init__.py", "")
        self.write("toy/main.py", ENTRY)
        self.write("toy/callee.py", CALLEE.format(1))

    def write(self, name, text):
        (self.root / name).write_text(text, encoding="utf-8")

    def run(self, name="answer", module="toy.main"):
        importlib.invalidate_caches()
        try:
            function = getattr(importlib.import_module(module), name)
            self.kept = compiled.is_kept(function)
            return function(), "loaded" if function.stats.cache_hits else "compiled"
        finally:
            for imported in ("toy", module, "toy.callee", "toy_compiled"):
                sys.modules.pop(imported, None)

    def files(self):
        return sorted((self.root / "toy" / "__pycache__").iterdir())


@pytest.fixture
def toy(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    toy = Toy(tmp_path)
    assert toy.run() == (1, "compiled")
    assert toy.kept
    return toy


def test_an_edit_of_a_called_function_is_compiled(toy):
    toy.write("toy/callee.py", CALLEE.format(2))
    assert [toy.run(), toy.run()] == [(2, "compiled"), (2, "loaded")]


def test_an_edit_of_the_decorators_is_compiled(toy):
    toy.write("toy_compiled.py", Path(compiled.__file__).read_text(encoding="utf-8") + "# edited\n")
    assert toy.run() == (1, "compiled")


def test_an_edit_outside_the_package_is_not(toy):
    toy.write("other.py", CALLEE.format(2))
    assert toy.run() == (1, "loaded")


def test_stale_code_is_removed(toy):
    count = len(toy.files())
    toy.write("toy/__pycache__/main.renamed-5.py311.nbi", "left by numba's own cache")
    toy.write("toy/main.py", "\n\n" + ENTRY.replace("answer", "renamed"))
    assert toy.run("renamed") == (1, "compiled")
    assert len(toy.files()) == count


def test_two_entries_of_a_package_keep_each_others_code(toy):
    toy.write("toy/second.py", "\n" + ENTRY)
    runs = [toy.run(module=module)[1] for module in ("toy.main", "toy.second") * 2]
    assert runs == ["compiled", "compiled", "loaded", "loaded"]


DAMAGE = {
    "empty": lambda data: b"",
    "truncated": lambda data: data[: len(data) // 2],
    "garbage": lambda data: b"garbage" * 100,
    "one bit": lambda data: data[:-9] + bytes([data[-9] ^ 1]) + data[-8:],
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_damaged_code_is_compiled_again(toy, damage):
    for file in toy.files():
        file.write_bytes(DAMAGE[damage](file.read_bytes()))
    assert [toy.run(), toy.run()] == [(1, "compiled"), (1, "loaded")]


def test_code_that_can_be_neither_read_nor_saved_still_runs(toy):
    files = toy.files()
    for file in files:
        file.unlink()
        file.mkdir()
    assert toy.run() == (1, "compiled")
    assert toy.files() == files


@pytest.fixture
def import_afresh(toy, monkeypatch):
    """Makes the next run import the cache's module again."""
    monkeypatch.setattr("orsched_plugins.machine_code", sys.modules["orsched_plugins.machine_code"])
    return lambda: monkeypatch.delitem(sys.modules, "orsched_plugins.machine_code")


class StorageElsewhere(caching.FunctionCache):
    def __init__(self, function):
        super().__init__(function)
        self._storage = vars(self).pop("_cache_file")


class OtherArguments(caching.FunctionCache):
    def __init__(self, function, target):
        super().__init__(function)


@pytest.mark.parametrize("cache", [None, StorageElsewhere, OtherArguments])
def test_a_numba_whose_cache_is_built_otherwise_compiles_plainly(toy, import_afresh, monkeypatch, cache):
    import_afresh()
    if cache is None:
        monkeypatch.delattr(caching, "FunctionCache")
    else:
        monkeypatch.setattr(caching, "FunctionCache", cache)
    assert [toy.run(), toy.run()] == [(1, "compiled")] * 2
    assert not toy.kept


def test_a_numba_that_asks_more_of_its_storage_compiles_plainly(toy, monkeypatch):
    for name in "load_overload", "save_overload":
        monkeypatch.setattr(caching.FunctionCache, name, lambda self, *_: self._cache_file.lock())
    assert toy.run() == (1, "compiled")


def test_another_build_of_python_has_code_of_its_own(toy, import_afresh, monkeypatch):
    import_afresh()
    with monkeypatch.context() as patch:
        patch.setattr(sys, "abiflags", "td", raising=False)
        assert [toy.run(), toy.run()] == [(1, "compiled"), (1, "loaded")]
    del sys.modules["orsched_plugins.machine_code"]
    assert toy.run() == (1, "loaded")


def test_a_python_without_abi_flags_keeps_its_code(toy, import_afresh, monkeypatch):
    import_afresh()
    monkeypatch.delattr(sys, "abiflags", raising=False)
    toy.run()
    assert toy.run() == (1, "loaded")


OVERRUN = """
import numpy as np
from orsched_plugins.compiled import allocating, entry, inner, shared

@allocating
def write_allocating(array):
    array[2] = 1

@inner
def write_inner(array):
    array[2] = 1

@shared
def write_shared(array):
    array[2] = 1

@entry
def write(array, way):
    if way == 0:
        array[2] = 1
    elif way == 1:
        write_allocating(array)
    elif way == 2:
        write_inner(array)
    else:
        write_shared(array)

for way in range(4):
    try:
        write(np.zeros(4)[:2], way)  # past the view's end, but harmless
        print("unseen")
    except IndexError:
        print("raised")
"""


def test_bounds_checks_see_a_write_out_of_range_though_unchecked_code_is_cached(tmp_path):
    (script := tmp_path / "overrun.py").write_text(OVERRUN, encoding="utf-8")
    for checked, expected in ("0", "unseen"), ("1", "raised"):
        env = {**os.environ, "NUMBA_BOUNDSCHECK": checked, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        done = subprocess.run([sys.executable, script], env=env, capture_output=True, text=True, check=True)
        assert done.stdout.split() == [expected] * 4
