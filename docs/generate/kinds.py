"""The kinds, each with the comment beside it in the source."""

import inspect
import re
from collections.abc import Iterator
from typing import get_args

from docs.generate.markdown import code, table
from orsched.model import kinds

SECTIONS = {
    "ReasonKind": (
        "Reasons",
        "The `kind` of an `unscheduled[]` entry and of an explanation. A block\n"
        "[*suits*](answers.md#why-a-patient-is-left-out) a patient who could be its only case.",
    ),
    "ChangeReasonKind": ("Reasons for a change", "The `reason_kind` of a `changes[]` entry."),
    "WarningKind": (
        "Warnings",
        "The `warning_kinds` of a schedule, a simulation, an explanation or the bottlenecks.",
    ),
    "NoteKind": ("Notes", "The `kind` of an instance's `notes`, which its schedules repeat as warnings."),
    "SetAsideKind": ("Rows set aside", "The `kind` of each of an instance's `set_aside`."),
    "DiagnosisKind": (
        "Diagnosis",
        "The `diagnosis_kinds` of a schedule, and the `conflict_kinds` of an explanation. The lines of one\n"
        "[finding](answers.md#a-week-with-no-schedule) share their kind.",
    ),
    "FaultKind": ("Faults", "The `kind` of each `Fault` in an `InputError`."),
    "ProgressKind": ("Progress", "The `kind` of a `Progress`. Its `phase` is for people."),
}


def page() -> Iterator[str]:
    yield "# Kinds"
    yield (
        "Reasons, warnings and faults are sentences for people, and their wording may change. Each\n"
        "also has a *kind*: a name that keeps its meaning, and is the same in Python and in JSON.\n"
        "A later release may add kinds, so allow for one that you don't know. A sentence that came\n"
        "without one, as from another tool's file, has the kind `other`."
    )
    source = inspect.getsource(kinds)
    for name, (heading, where) in SECTIONS.items():
        listing = source.partition(f"\n{name} = ")[2].partition("\n]")[0]
        meanings = dict(re.findall(r'"(\w+)",  # (.+)', listing))
        yield f"## {heading}"
        yield where
        yield table(("Kind", "Meaning"), ((code(k), meanings[k]) for k in get_args(getattr(kinds, name))))
