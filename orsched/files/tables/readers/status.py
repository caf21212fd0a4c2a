"""The rows whose status takes them out of the plan: cancelled patients and closed sessions."""

import re

from orsched.files.table_options import TableOptions
from orsched.files.tables.cells import Ask, Cell, as_text, is_error, is_nothing, words
from orsched.files.tables.option_values import status_key
from orsched.files.tables.rule_words import ORDERS
from orsched.files.tables.structure.columns import column_key
from orsched.files.tables.structure.table import Table
from orsched.files.tables.values import choices, dates, numbers, statuses
from orsched.files.tables.values.dates import DateStyle

KINDS = "status", "withdrawn", "active", "remarks"
_MOST_QUESTIONS = 20
_BESIDE_NAME = re.compile(r"([^();\[]*?) ?(?:[(\[]([^()]+?)[)\]]|(?:[-–] |(?<= )(?=on ))([^();]+))")


def withdrawn_rows(table: Table, options: TableOptions) -> dict[int, str]:
    """The reason for each row that is not to be planned. A status that isn't known is asked about."""
    reasons: dict[int, str] = {}
    doubts: dict[str, list[tuple[int, str]]] = {}
    for field in (f for kind in KINDS for f in table.family(kind)):
        mentions = []
        for k, cell in enumerate(table.read(field, lambda cell: cell)):
            action = "plan" if cell is None else _action(table, field, cell, options)
            if action == "skip":
                reasons.setdefault(k, f"{table.header(field)}: {as_text(cell)}")
            elif action is None:
                doubts.setdefault(as_text(cell), []).append((k, field))
            elif field.startswith("remarks") and cell is not None and _may_bear(table.name, cell):
                mentions.append(k)
        told = f"Planned, though what {table.header(field)!r} says may bear on it"
        table.note_rows(told, mentions, "ignored_column")
    # A planner with no status column writes it in front of the procedure.
    marked = [k for k, cell in enumerate(table.cells("procedure")) if k not in reasons and _is_marked(cell)]
    table.note_rows(
        f"Planned, though {table.header('procedure')!r} may hold a status", marked, "doubtful_data"
    )
    open_doubts = [
        (text, left) for text, at in doubts.items() if (left := [p for p in at if p[0] not in reasons])
    ]
    for text, places in open_doubts[:_MOST_QUESTIONS]:
        _ask(table, text, *places[0])
    return reasons


def _is_marked(procedure: Cell) -> bool:
    """Only a part of its own counts: in "Deceased donor transplant" the word is clinical."""
    parts = re.split(r"[-–:;,*()\[\]]", as_text(procedure))
    return any(statuses.is_only_telling("patients", part) for part in parts)


def _may_bear(table: str, remark: Cell) -> bool:
    """As "needs ICU bed", "Thursdays" and "back on 7 Jan" do."""
    text = as_text(remark)
    if table == "blocks" or statuses.is_telling(table, remark) or statuses.may_limit(text):
        return True
    timed = (word.isdigit() or (len(word) > 2 and dates.weekday(word) is not None) for word in words(text))
    return any(timed) or any(choices.meaning(word, ORDERS) for word in words(text))


def said_of_row(table: str, kind: str, cell: Cell, options: TableOptions) -> str | None:
    """What a cell of one of the `KINDS` means, as in `statuses.meaning`."""
    if kind in ("withdrawn", "active") and numbers.is_flag(cell):
        return "skip" if numbers.flag(cell) == (kind == "withdrawn") else "plan"
    if answer := options.statuses.get(status_key(as_text(cell))):
        return "plan" if answer == "optional" else answer
    if kind == "remarks":
        return None if statuses.opens_with_skip(table, cell) else "plan"
    if kind == "withdrawn" and (dates.looks_dated(cell) or dates.is_placeholder(cell, DateStyle())):
        return "plan" if dates.is_placeholder(cell, DateStyle(near=options.start_date)) else "skip"
    return "plan" if kind == "withdrawn" and choices.says_no(cell) else statuses.meaning(table, cell)


def _action(table: Table, field: str, cell: Cell, options: TableOptions) -> str | None:
    meaning = said_of_row(table.name, field.split()[0], cell, options)
    # With no date to keep, a booked patient may belong in this plan or in another.
    if meaning == "booked" and "pin_day" not in table and "admission_day" not in table:
        meaning = None
    if meaning is None and table.columns[field] in table.picked:
        return "plan"
    return "plan" if meaning in ("booked", "provisional", "optional") else meaning


def _ask(table: Table, text: str, row: int, field: str) -> None:
    answers = f"{text}=plan", f"{text}=skip"
    fix = f'give --status "{answers[0]}" or --status "{answers[1]}"'
    unread = f"--column {column_key(table.name, field.split()[0])}= reads no such column"
    cause = f"are rows with {text!r} to be planned? To say, {fix}; {unread}"
    table.refuse(row, field, cause, "ambiguous", Ask("statuses", answers))


def closed_rows(table: Table, options: TableOptions) -> dict[int, str]:
    """Sessions also say so with 0 minutes, or with "Closed" in place of a time, specialty or surgeon."""
    reasons = withdrawn_rows(table, options)
    # Under the names that a converted instance has, any word is a name.
    named = [field for field in ("specialties", "surgeons") if table.header(field) != field]
    for field in named:
        reasons = _on_leave(table, field, options) | reasons
    for field in "minutes", "start", "end", *named:
        for k, cell in enumerate(table.cells(field)):
            if is_nothing(cell) or is_error(cell):
                continue
            if statuses.opens_with_skip(table.name, cell) or (field == "minutes" and _is_zero(cell)):
                reasons.setdefault(k, f"{table.header(field)}: {as_text(cell)}")
    return reasons


def _on_leave(table: Table, field: str, options: TableOptions) -> dict[int, str]:
    """`Lee (on leave)` is no owner. A session that is left with none is closed."""
    closed, cells, marked = dict[int, str](), table.cells(field), []
    for k, cell in enumerate(cells):
        text = cell if type(cell) is str else ""
        for found in (f for f in _BESIDE_NAME.finditer(text) if statuses.is_absence(f[2] or f[3])):
            remark, name = found[2] or found[3], re.split(r"[,&+/]| and ", found[1])[-1]
            answer = options.statuses.get(status_key(remark))
            if answer is None and (re.search(r"\d", remark) or any(map(dates.looks_dated, words(remark)))):
                _ask(table, remark, k, field)  # It is for some days only.
                continue
            gone = found[0][len(found[1]) - (0 if answer == "plan" else len(name)) :]
            text = text.replace(gone, "")
            cells[k] = re.sub(r"^(\W|and )+|(\W| and)+$", "", text) or cell
            marked += [k] * (answer != "plan")
            closed |= {k: f"{table.header(field)}: {cell}"} if cells[k] is cell else {}
    table.write(field, cells)
    if field == "surgeons":
        told = (
            "A surgeon who is marked as away loses that session only, so list their leave under Surgeons too"
        )
        table.note_rows(told, marked)
    return closed


def _is_zero(cell: Cell) -> bool:
    return set(as_text(cell)) <= set("0:.,") and "0" in as_text(cell)
