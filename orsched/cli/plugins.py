"""`orsched plugins`."""

from orsched.cli.console import say, say_json
from orsched.cli.options import JsonOption
from orsched.report.text import table


def plugins(as_json: JsonOption = False) -> None:
    """List the installed plugins, and whether each is usable."""
    from attrs import asdict

    from orsched.files.json_text import json_text
    from orsched.registry import list_plugins

    found = list_plugins()
    if as_json:
        say_json(json_text({"plugins": [{**asdict(p), "usable": p.problem is None} for p in found]}))
        return
    rows = [(p.kind, p.name, p.origin, "no" if p.problem else "yes", p.summary) for p in found]
    say(*table(("Kind", "Name", "Origin", "Usable", "Summary"), rows))
    if problems := [f"{p.name} ({p.origin}): {p.problem}" for p in found if p.problem]:
        say("", *problems)
