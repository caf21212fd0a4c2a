"""Every kind of limit has its words, in one table."""

import ast
import inspect

import pytest

from orsched.model import own_limits
from orsched.model.limit_words import WORDS

FORMS = {"Barred": ["barred"], "ListCap": ["capped"], "Held": ["held", "none"], "Stock": ["short"]}


def stated_kinds():
    """From the source, since no instance could be relied on to have a rule that is yet to be written."""
    for node in ast.walk(ast.parse(inspect.getsource(own_limits))):
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in FORMS:
            (kind,) = (ast.literal_eval(keyword.value) for keyword in node.keywords if keyword.arg == "kind")
            yield from ((form, kind) for form in FORMS[node.func.id])


def test_the_table_has_each_kind_of_limit_and_no_other():
    of_plugins = {(form, "rule") for forms in FORMS.values() for form in forms}
    never = {("none", "surgeon")}  # a surgeon can always be in one room
    assert set(WORDS) == {*stated_kinds(), *of_plugins, ("rooms", "surgeon")} - never


@pytest.mark.parametrize(("form", "kind"), WORDS)
def test_an_entry_can_say_why_a_patient_waits(form, kind):
    words = WORDS[form, kind]
    needed = {"barred": words.unsuited or words.obstacle[1], "capped": words.unsuited and words.obstacle[1]}
    assert needed.get(form, all(words.obstacle))


@pytest.mark.parametrize("form", [form for form, kind in WORDS if kind == "rule"])
def test_a_plugins_name_is_quoted_so_that_an_anonymous_copy_finds_it(form):
    words = repr(WORDS[form, "rule"])
    assert words.count("“{name}”") == words.count("{name}") > 0
