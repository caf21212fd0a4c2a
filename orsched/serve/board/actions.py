"""Finds what the page asks for by name, and checks its fields against that function's parameters."""

import datetime
import inspect
from collections.abc import Callable
from functools import partial
from typing import Any

from orsched.files.tables.vocabulary import HEADERS
from orsched.model import values
from orsched.model.aims import AIMS
from orsched.model.validation import MAX_DAYS
from orsched.model.values import MAX_WHOLE
from orsched.serve.board.draft import PRACTICE
from orsched.serve.board.edits import EDITS, LEVELS
from orsched.serve.board.files import Files
from orsched.serve.board.form import OFFERED, OWN_SCORES
from orsched.serve.board.intake import ROLES
from orsched.serve.board.work import Work
from orsched.serve.caps import Caps
from orsched.serve.options import checked, option_schemas, typed

_TEXTS = (
    "patient before text name procedure specialty surgeon ward option file header field person side comments"
)
_DATES = "date", "born"
_FIELDS = {
    **dict.fromkeys((*_TEXTS.split(), *_DATES), typed("string", "")),
    **dict.fromkeys(
        ("on", "last", "afresh", "mandatory", "short_notice", "new_surgeon"), typed("boolean", "")
    ),
    **dict.fromkeys(
        ("block", "day", "duration", "los", "urgency"), typed("integer", "", minimum=0, maximum=MAX_WHOLE)
    ),
    "level": typed("string", "", enum=list(LEVELS)),
    "role": typed("string", "", enum=list(ROLES)),
    "table": typed("string", "", enum=list(HEADERS)),
    "values": typed("array", "", items={"type": "string"}),
    "files": typed("array", ""),
    "options": typed("object", ""),
}


def as_date(text: str) -> datetime.date:
    date: datetime.date = values.require(values.parsed_date(text), values.date)
    return date


def act(work: Work, files: Files, caps: Caps, action: dict[str, Any]) -> None:
    edits: dict[str, Callable[..., Any]] = {edit.__name__: edit for edit in EDITS}
    others: list[Callable[..., Any]] = [
        *(work.undo, work.redo, work.plan, work.take_offer, work.explain, work.make_way, work.delete),
        *(files.drop, files.role, files.answer, files.forget, files.column, files.use, files.example),
        *(files.roll, work.not_done, work.relist, work.delete_weeks),
    ]
    known = edits | {call.__name__: call for call in others}
    name = checked({"do": action.pop("do", None)}, {"do": typed("string", "", enum=list(known))}, ["do"])[
        "do"
    ]
    call = partial(known[name], work.now) if name in edits else known[name]
    parameters = inspect.signature(call).parameters
    required = [field for field, parameter in parameters.items() if parameter.default is parameter.empty]
    fields = checked(action, {field: _FIELDS[field] for field in parameters}, required)
    if "options" in fields:
        allowed = {one: option_schemas(caps)[one] for one in OFFERED}
        allowed["notice"] = typed("integer", "", minimum=PRACTICE, maximum=MAX_DAYS)
        allowed["aim"] = typed("string", "", enum=[*AIMS, OWN_SCORES])
        fields["options"] = checked(fields["options"], allowed)
    fields |= {name: as_date(fields[name]) for name in _DATES if name in fields}
    result = call(**fields)
    if name in edits:
        work.commit(result)
