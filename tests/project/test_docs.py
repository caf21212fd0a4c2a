"""The generated references are fresh and whole, and the examples in the docs work."""

import inspect
import re
import shlex
import subprocess
import sys
from importlib import import_module
from typing import get_args

import pytest
import typer

import orsched
from cli_runner import command
from orsched import hookspecs
from orsched.cli.app import _app
from orsched.model import kinds
from orsched.registry import KINDS, list_plugins
from places import ROOT

PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
    for path in [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
}
GENERATED = [name for name, text in PAGES.items() if text.startswith("<!-- Written by")]


def page(name):
    return PAGES[f"docs/{name}"]


def blocks(name, language):
    return [] if name in GENERATED else re.findall(f"```{language}\n(.*?)```", PAGES[name], re.DOTALL)


def command_lines(name):
    lines = (line for block in blocks(name, "sh") for line in block.split("\n"))
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("orsched ")]


def test_the_generated_pages_are_fresh(tmp_path):
    subprocess.run([sys.executable, "-m", "docs.generate", tmp_path], cwd=ROOT, check=True)
    fresh = {f"docs/reference/{path.name}": path.read_text(encoding="utf-8") for path in tmp_path.iterdir()}
    assert fresh == {name: PAGES[name] for name in GENERATED}, "Run `python -m docs.generate`."


@pytest.mark.parametrize(
    ("module", "reference"),
    [("orsched", "python.md"), ("orsched.plugin_api", "plugin-api.md"), ("orsched.testing", "plugin-api.md")],
)
def test_each_public_name_has_a_section(module, reference):
    listed = set(re.findall(r"^### (\w+)$", page(f"reference/{reference}"), re.MULTILINE))
    assert set(import_module(module).__all__) - listed == set()


def test_each_kind_is_listed():
    listed = set(re.findall(r"^\| `(\w+)` \|", page("reference/kinds.md"), re.MULTILINE))
    literals = [
        value for name, value in vars(kinds).items() if name.endswith("Kind") and name != "NoticeKind"
    ]
    assert listed == {kind for literal in literals for kind in get_args(literal)}


def test_each_option_of_solve_is_listed():
    options = list(inspect.signature(orsched.solve).parameters)[1:]
    assert [option for option in options if f"`{option}`" not in page("reference/options.md")] == []


@pytest.mark.parametrize("hook", [name for name in vars(hookspecs) if name.startswith("orsched_")])
def test_each_hook_has_a_section_on_its_methods(hook):
    section = page("reference/hooks.md").partition(f"\n## {hook}\n")[2].partition("\n## ")[0]
    assert [name for name in KINDS[hook.removeprefix("orsched_")] if f"{name}(" not in section] == []


def test_each_shipped_plugin_is_named():
    shipped = [info.name for info in list_plugins() if info.origin.startswith("orsched ")]
    assert shipped
    assert [name for name in shipped if f"`{name}`" not in page("plugins.md")] == []


@pytest.mark.parametrize("name", [name for name in PAGES if blocks(name, "python")])
def test_the_python_of_a_page_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert command("template").code == 0
    cases = (f"{('Hernia', 'Hip')[n % 2]},{50 + n}\n" for n in range(40))
    (tmp_path / "log.csv").write_text("Procedure,Actual minutes\n" + "".join(cases))
    names = {}
    for code in blocks(name, "python"):
        exec(code, names)
    assert all(value.found for value in names.values() if isinstance(value, orsched.Schedule))
    for key, test in names.items():
        if key.startswith("test_"):
            test()


def test_the_example_instance_opens(tmp_path):
    (tmp_path / "week.json").write_text(*blocks("docs/formats.md", "json"))
    assert len(orsched.load(tmp_path / "week.json").patients) == 2


@pytest.mark.parametrize("name", [name for name in PAGES if command_lines(name)])
def test_the_commands_of_a_page_exist_with_those_flags(name):
    commands = typer.main.get_command(_app([])).commands
    for verb, *args in command_lines(name):
        commands[verb].make_context(verb, args)


def test_links_from_the_readme_and_the_source_lead_somewhere():
    """Building the site checks the links within docs/."""
    sources = [path.read_text(encoding="utf-8") for path in (ROOT / "orsched").rglob("*.py")]
    links = re.findall(r"(docs/[\w/-]+\.md)(?:#([\w-]+))?", "\n".join([PAGES["README.md"], *sources]))
    assert links
    for name, anchor in links:
        headings = re.findall(r"^#+ (.+)", PAGES[name].lower(), re.MULTILINE)
        assert not anchor or anchor in [heading.replace(" ", "-") for heading in headings], name
