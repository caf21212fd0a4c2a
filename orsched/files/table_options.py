"""What a user may say about the tables and the log, each declared once. `--help` needs it, and no reader."""

# `option` makes an attrs field, which ruff takes for a shared default.
# ruff: noqa: RUF009

import datetime
import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypedDict

from attrs import Factory, frozen

from orsched.model.aims import AIMS, CLASS_WEIGHTS, DUE_WINDOW, WAITING_SCALE, Aim
from orsched.model.declaration import MAIN, Option, by_name, declared, option

if TYPE_CHECKING:
    from orsched.files.tables.cells import Cell
    from orsched.files.tables.readers.estimates import Estimating

File = str | os.PathLike[str]
# A mapping, or what the command line takes: one or several texts such as "KEY=VALUE".
Pairs = Mapping[str, Any] | Sequence[str] | str

_MORE, _ROWS, _SESSIONS = "More tables", "Which patients", "Sessions and durations"
_SCORES, _WRITTEN, _LOG = "Scores", "How the files are written", "Past cases"
_MANY = "string array"


def _file(content: str, group: str = _MORE) -> Option:
    return Option(f"{content} Replaces that table of INSTANCE.", "FILE", group=group)


FILE_OPTIONS = by_name(
    patients=_file("The waiting list: CSV, TSV, XLSX, XLS or ODS.", MAIN),
    blocks=_file("The theatre sessions.", MAIN),
    wards=_file("The wards and their beds.", MAIN),
    rooms=_file("The theatres and their specialties."),
    surgeons=_file("The surgeons' limits and absences."),
    resources=_file("The equipment."),
    census=_file("Who is in a bed now: ward, procedure and date of surgery. It needs --history."),
    settings=_file("A setting's name and value in each row."),
)


@frozen(kw_only=True)
class TableOptions:
    """Each declared field is a keyword of `load_tables`, a flag and, if it can be, a row of Settings."""

    only: Mapping[str, Sequence[str]] = option(
        "Plan only such rows of the waiting list; blocks.HEADER=VALUE for sessions.",
        "HEADER=VALUE",
        _MANY,
        _ROWS,
        default=Factory(dict),
        label="Plan only the rows with",
        example="Site=North",
        question="Which rows should be planned?",
    )
    skip: Mapping[str, Sequence[str]] = option(
        "Set such rows aside. HEADER=* is every row that has anything there.",
        "HEADER=VALUE",
        _MANY,
        _ROWS,
        default=Factory(dict),
        label="Set aside the rows with",
        example="Fit=No",
    )
    ignore: Sequence[str] = option(
        "Neither read this column nor ask about it; blocks.HEADER for one of the sessions.",
        "HEADER",
        _MANY,
        _ROWS,
        default=(),
    )
    # By the squeezed status.
    statuses: Mapping[str, str] = option(
        "What to do with the rows that have this status. For sessions there is also STATUS=optional.",
        "STATUS=plan|skip",
        _MANY,
        _ROWS,
        default=Factory(dict),
        flag="--status",
        question="Should these rows be planned?",
    )
    skip_hidden: bool = option(
        "Set aside the rows that a workbook hides or filters out.",
        default=False,
        takes="boolean",
        group=_ROWS,
        label="Set aside the rows that the workbook hides",
        example="yes",
    )
    skip_bad_rows: bool = option(
        "Set aside, and list, the rows of the waiting list that have faults.",
        default=False,
        takes="boolean",
        group=_ROWS,
        question="Some rows can't be read. Mend them and drop the file again, or go on without them.",
        choices={"yes": "Set those rows aside, and list them in the plan"},
    )
    # The header of each label.
    details: Mapping[str, str] = option(
        "Print this column of the waiting list on the theatre lists too.",
        "[LABEL=]HEADER",
        _MANY,
        _ROWS,
        default=Factory(dict),
        flag="--detail",
    )
    two_surgeons: str | None = option(
        "Who of two surgeons in one cell is needed: both, unless given.",
        one_of=("both", "first"),
        group=_ROWS,
        question="Who of two surgeons is needed?",
        choices={"first": "Only the first", "both": "Both surgeons"},
    )

    start_date: datetime.date | None = option(
        "The plan's first day, as in 2027-01-04: else the first block's date.",
        "DATE",
        group=_SESSIONS,
        example="2027-01-04",
        question="What is the first day to plan?",
    )
    census_date: datetime.date | None = option(
        "The morning on which --census was taken: else the plan's first.",
        "DATE",
        group=_SESSIONS,
        label="Day on which the patients in beds were listed",
        example="2026-12-31",
        question="On which morning were the patients in beds listed?",
    )
    days: int | None = option(
        "The days to plan, weekend included: else whole weeks up to the last block.",
        "N",
        group=_SESSIONS,
        label="Days to plan",
        example="7",
        question="How many days should be planned?",
    )
    closed: "Cell" = option(
        "Days with no sessions, such as public holidays: 2027-01-04; 2027-03-26.",
        "DAYS",
        _MANY,
        _SESSIONS,
        label="Days with no sessions",
        example="2027-01-06",
    )
    rota_week: str | None = option(
        "In a rota of several weeks, the one in which the plan starts. For fortnightly sessions: on or off.",
        "WEEK",
        group=_SESSIONS,
        question="Which week of the rota is this?",
        choices={"on": "They are held in the plan's first week", "off": "They are held in the week after"},
    )
    block_start: tuple[int, ...] | None = option(
        "When blocks with no start time open: 08:00, unless given.", "HH:MM", group=_SESSIONS
    )
    block_minutes: int | None = option(
        "The length of blocks that have no length or end.",
        "MIN",
        group=_SESSIONS,
        example="480",
        question="How many minutes long is a session?",
    )
    join_sessions: bool = option(
        "Make one block of a room's sessions that adjoin and take the same patients.",
        default=False,
        takes="boolean",
        group=_SESSIONS,
        label="Join a theatre's sessions that adjoin",
        example="yes",
    )
    through_breaks: int | None = option(
        "Join sessions across a break of up to so many minutes, where a case fits in no other way.",
        "MIN",
        group=_SESSIONS,
        label="Longest break that a long case may run through",
        example="60",
    )
    turnover: tuple[int, ...] | None = option(
        "Minutes between cases: one number, same surgeon,other surgeon, or a FILE.",
        "MIN[,MIN]",
        group=_SESSIONS,
        label="Minutes between cases: same surgeon, another surgeon",
        example="15, 30",
        question="How many minutes lie between two cases?",
    )
    between_blocks: int | None = option(
        "Minutes from the end of a list to its room's next block: none, unless given.",
        "MIN",
        group=_SESSIONS,
        label="Minutes free before a theatre's next session",
        example="30",
    )
    # By procedure or specialty; "" is any.
    default_durations: Mapping[str, int] = option(
        "Minutes of cases that have none: all, or of a procedure or specialty.",
        "[NAME=]MIN",
        _MANY,
        _SESSIONS,
        default=Factory(dict),
        flag="--default-duration",
        label="Minutes of surgery where none are given",
        example="60",
        question="How many minutes does an operation take, where the file doesn't say?",
    )

    aim: Aim | None = option(
        "How classes, waits and due dates become scores, in place of any that the list has. "
        + " ".join(f"{name}: {words.gives_up}" for name, words in AIMS.items())
        + " Unless given: the list's own scores, else throughput.",
        one_of=tuple(AIMS),
        group=_SCORES,
        choices={name: words.name for name, words in AIMS.items()},
    )
    priority: str | None = option(
        "The priority column: a score (higher first) or a class (1 first).",
        one_of=("score", "class"),
        group=_SCORES,
        question="Which patients go first?",
        choices={"class": "1 is the most urgent", "score": "A higher number goes first"},
    )
    class_weights: Mapping[str, float] = option(
        "What each urgency class counts for, from class 1 down: 8,4,2,1, unless given.",
        "W,W,...",
        default=Factory(CLASS_WEIGHTS.copy),
        group=_SCORES,
        label="Weight of each urgency class",
        example="red=8, amber=3, green=1",
        question="How much does each urgency class count?",
    )
    waiting_scale: float = option(
        "The days of waiting that double a score. In turn, it sets the waits that stand for due dates.",
        "DAYS",
        default=WAITING_SCALE,
        group=_SCORES,
    )
    due_window: int = option(
        "How many days before a due date a score starts to rise. 0: never.",
        "DAYS",
        default=DUE_WINDOW,
        group=_SCORES,
    )
    day_costs: bool | None = option(
        "Whether sooner is better. Unless given: yes for classes and due dates, no for a list's own scores.",
        "yes|no",
        group=_SCORES,
        label="Book the urgent and the overdue sooner",
        example="yes",
    )

    columns: Mapping[str, str] = option(
        'Where a field is, as in duration="Booked Time". FIELD= reads no column; needs2= adds to needs.',
        "FIELD=HEADER",
        _MANY,
        _WRITTEN,
        default=Factory(dict),
        flag="--column",
        question="Which column is meant?",
    )
    sheets: Mapping[str, str] = option(
        'Which sheet holds a table, as in patients="Week 12".',
        "TABLE=SHEET",
        _MANY,
        _WRITTEN,
        default=Factory(dict),
        flag="--sheet",
        question="Which sheet is meant?",
    )
    duration_unit: float | None = option(
        "The unit of durations: seconds, minutes, hours, or the minutes in a slot.",
        "UNIT",
        group=_WRITTEN,
        example="15",
        question="What unit are the lengths in? For slots, give the minutes in one.",
        choices={unit: f"Lengths in {unit}" for unit in ("seconds", "minutes", "hours")},
    )
    date_order: str | None = option(
        "Whether 03/06 is 3 June (dmy) or 6 March (mdy).",
        one_of=("dmy", "mdy"),
        group=_WRITTEN,
        question="How are dates written?",
        choices={"dmy": "Day first: 03/06 is 3 June", "mdy": "Month first: 03/06 is 6 March"},
    )
    days_from: int | None = option(
        "The number of the first day, where days are numbers: 0, unless given.", "0|1", group=_WRITTEN
    )
    monday_is: int | None = option(
        "Read the sessions' day numbers as weekdays, with this number for Monday.",
        "0|1|2",
        group=_WRITTEN,
        question="How are the weekdays numbered?",
        choices={"0": "Monday is 0", "1": "Monday is 1, and Sunday 0 or 7", "2": "Sunday is 1, and Monday 2"},
    )
    time_zone: datetime.tzinfo | str | None = option(
        "The hospital's clock, for times with an offset from UTC: +01:00, Europe/Rome, or as-written.",
        "ZONE",
        group=_WRITTEN,
        question="Which is the hospital's own clock?",
        choices={"as-written": "Take each time as it is written"},
    )
    decimal: str | None = option(
        "The decimal mark, where 1,234 could be either.",
        "point|comma",
        group=_WRITTEN,
        question="How are decimals written?",
        choices={"point": "With a point: 1.5", "comma": "With a comma: 1,5"},
    )
    encoding: str | None = option(
        "The code page of text files that aren't Unicode, as in cp1250.",
        "NAME",
        group=_WRITTEN,
        example="cp1252",
        question="Which code page is the text in?",
    )

    # Only the Settings sheet has the first four.
    name: str | None = None
    weekend_days: "Cell" = None
    book_from: "Cell" = None
    defaults: Mapping[str, object] = Factory(dict)
    history: "Estimating | None" = None
    aim_is_standing: bool = False  # it comes from the Settings sheet, which serves for any list


TABLE_OPTIONS = declared(TableOptions)


class Keywords(TypedDict, total=False):
    """What Python callers may pass for each. Each also takes the text that its flag takes."""

    columns: Pairs
    sheets: Pairs
    start_date: datetime.date | str
    census_date: datetime.date | str
    days: int | str
    turnover: int | tuple[int, int] | File
    between_blocks: int | str
    block_start: datetime.time | str
    block_minutes: int | str
    duration_unit: float | str
    aim: str
    priority: str
    class_weights: Sequence[float] | Mapping[str, float] | str
    waiting_scale: float | str
    date_order: str
    days_from: int | str
    decimal: str
    encoding: str
    only: Pairs
    skip: Pairs
    statuses: Pairs
    skip_hidden: bool | str
    skip_bad_rows: bool | str
    details: Pairs
    default_durations: Pairs | int
    two_surgeons: str
    due_window: int | str
    day_costs: bool | str
    closed: Sequence[datetime.date | str] | datetime.date | str
    rota_week: int | str
    join_sessions: bool | str
    through_breaks: int | str
    ignore: Sequence[str] | str
    monday_is: int | str
    time_zone: str


# Those after the first are keywords of `load_history`. It takes `SHARED_WITH_LOG` of the tables' too.
LOG_OPTIONS = by_name(
    history=Option(
        "Past cases to learn durations and stays from. Give it to each command that reads this list.",
        "LOG",
        group=_LOG,
    ),
    columns=Option(
        'Where a field of the log is, as in actual="Time in room".',
        "FIELD=HEADER",
        _MANY,
        _LOG,
        flag="--log-column",
        question="Which column of the log is meant?",
    ),
    duration_unit=Option(
        "The unit of the log's durations: seconds, minutes or hours.",
        "UNIT",
        group=_LOG,
        flag="--log-unit",
        question="What unit are the log's lengths in?",
        choices={unit: f"The log is in {unit}" for unit in ("seconds", "minutes", "hours")},
    ),
    sheet=Option(
        "Which sheet holds the log.",
        "SHEET",
        group=_LOG,
        flag="--log-sheet",
        question="Which sheet holds the log?",
    ),
    statuses=Option(
        "Whether the log's cases with this status were operated on.",
        "STATUS=keep|skip",
        _MANY,
        _LOG,
        flag="--log-status",
        question="Were these cases of the log operated on?",
    ),
    skip=Option("Learn nothing from such rows.", "HEADER=VALUE", _MANY, _LOG, flag="--log-skip"),
    ignore=Option(
        "Neither read this column of the log nor ask about it.", "HEADER", _MANY, _LOG, flag="--log-ignore"
    ),
    skip_bad_rows=Option(
        "Learn from the log even if much of it is unreadable, or its lengths seem wrong.",
        takes="boolean",
        group=_LOG,
        flag="--log-skip-bad-rows",
        question="The log's lengths seem wrong. Mend it and drop it again, or go on with it.",
        choices={"yes": "Learn from the rows that can be read"},
    ),
)
SHARED_WITH_LOG = "date_order", "decimal", "encoding"
