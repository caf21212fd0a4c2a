"""The guides cover every hook and public name, and their code runs."""

import inspect
import re
from importlib import import_module

import pytest

import orsched
from orsched import hookspecs
from orsched.registry import KINDS, list_plugins
from places import ROOT


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


@pytest.mark.parametrize("hook", [name for name in vars(hookspecs) if name.startswith("orsched_")])
def test_each_hook_has_a_section_on_its_methods(hook):
    section = page("plugins.md").partition(f"\n## {hook}\n")[2].partition("\n## ")[0]
    assert [name for name in KINDS[hook.removeprefix("orsched_")] if f"{name}(" not in section] == []


def test_each_shipped_plugin_is_named():
    shipped = [info.name for info in list_plugins() if info.origin.startswith("orsched ")]
    assert shipped
    assert [name for name in shipped if f"`{name}`" not in page("plugins.md")] == []


@pytest.mark.parametrize(
    ("module", "guide"),
    [("orsched", "embedding.md"), ("orsched.plugin_api", "plugins.md"), ("orsched.testing", "plugins.md")],
)
def test_each_public_name_is_listed(module, guide):
    listed = set(re.findall(r"`(\w+)[`(]", page(guide)))
    assert set(import_module(module).__all__) - listed == set()


def test_each_option_of_solve_is_listed():
    options = list(inspect.signature(orsched.solve).parameters)[1:]
    assert [option for option in options if f"`{option}`" not in page("embedding.md")] == []


@pytest.mark.parametrize("guide", ["plugins.md", "rules.md", "embedding.md"])
def test_the_code_of_a_guide_runs(guide):
    names = {}
    for code in re.findall(r"```python\n(.*?)```", page(guide), re.DOTALL):
        exec(code, names)
    assert names["schedule"].found
    for name, test in names.items():
        if name.startswith("test_"):
            test()
