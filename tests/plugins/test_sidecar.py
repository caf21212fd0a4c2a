"""The sidecar prepares a plugin in another process, and its failure is nobody's concern."""

import os

import pytest

from orsched_plugins import sidecar

PLUGIN = """
import os, pathlib
class Plugin:
    def prepare(self, announce):
        announce("compiling")
        with pathlib.Path(__file__).with_name("prepared").open("a") as file:
            file.write(str(os.getpid()) + " ")
        {ending}
"""


@pytest.mark.parametrize("ending", ["pass", "raise ValueError", "os._exit(1)"])
def test_it_prepares_once_and_in_silence_however_it_ends(tmp_path, monkeypatch, capfd, ending):
    (tmp_path / "slow_plugin.py").write_text(PLUGIN.format(ending=ending))
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(os, "cpu_count", lambda: 2)
    monkeypatch.setattr(sidecar, "_running", {})
    monkeypatch.setattr("threading.excepthook", (raised := []).append)
    for _ in range(2):
        sidecar.start("slow_plugin:Plugin")
        sidecar.wait_for("slow_plugin:Plugin")
    (pid,) = (tmp_path / "prepared").read_text().split()
    assert int(pid) != os.getpid()
    assert (sidecar.is_compiling("slow_plugin:Plugin"), raised, capfd.readouterr()) == (False, [], ("", ""))
