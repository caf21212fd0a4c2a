"""What a user may say about the tables and the log, each declared once. `--help` needs it, and no reader."""

import datetime
import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Any, TypedDict

from attrs import Factory, frozen

from orsched.model.declaration import MAIN, Option, by_name, declared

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
    settings=_file("A setting's name and value in each row."),
)


@frozen(kw_only=True)
class TableOptions:
    """Each declared field is a keyword of `load_tables`, a flag and, if it can be, a row of Settings."""

    only: Annotated[
        Mapping[str, Sequence[str]],
        Option(
            "Plan only such rows of the waiting list; blocks.HEADER=VALUE for sessions.",
            "HEADER=VALUE",
            _MANY,
            _ROWS,
            label="Plan only the rows with",
            example="Site=North",
            question="Which rows should be planned?",
        ),
    ] = Factory(dict)
    skip: Annotated[
        Mapping[str, Sequence[str]],
        Option(
            "Set such rows aside.",
            "HEADER=VALUE",
            _MANY,
            _ROWS,
            label="Set aside the rows with",
            example="Fit=No",
        ),
    ] = Factory(dict)
    statuses: Annotated[
        Mapping[str, str],  # by the squeezed status
        Option(
            "What to do with the rows that have this status.",
            "STATUS=plan|skip",
            _MANY,
            _ROWS,
            flag="--status",
            question="Should these rows be planned?",
        ),
    ] = Factory(dict)
    skip_hidden: Annotated[
        bool,
        Option(
            "Set aside the rows that a workbook hides or filters out.",
            takes="boolean",
            group=_ROWS,
            label="Set aside the rows that the workbook hides",
            example="yes",
        ),
    ] = False
    skip_bad_rows: Annotated[
        bool,
        Option(
            "Set aside, and list, the rows of the waiting list that have faults.",
            takes="boolean",
            group=_ROWS,
            question="Some rows can't be read. Mend them and drop the file again, or go on without them.",
            choices={"yes": "Set those rows aside, and list them in the plan"},
        ),
    ] = False
    details: Annotated[
        Mapping[str, str],  # the header of each label
        Option(
            "Print this column of the waiting list on the theatre lists too.",
            "[LABEL=]HEADER",
            _MANY,
            _ROWS,
            flag="--detail",
        ),
    ] = Factory(dict)
    two_surgeons: Annotated[
        str | None,
        Option(
            "Who of two surgeons in one cell is needed: both, unless given.",
            one_of=("both", "first"),
            group=_ROWS,
            question="Who of two surgeons is needed?",
            choices={"first": "Only the first", "both": "Both surgeons"},
        ),
    ] = None

    start_date: Annotated[
        datetime.date | None,
        Option(
            "The plan's first day, as in 2027-01-04: else the first block's date.",
            "DATE",
            group=_SESSIONS,
            example="2027-01-04",
            question="What is the first day to plan?",
        ),
    ] = None
    days: Annotated[
        int | None,
        Option(
            "The days to plan, weekend included: else whole weeks up to the last block.",
            "N",
            group=_SESSIONS,
            label="Days to plan",
            example="7",
            question="How many days should be planned?",
        ),
    ] = None
    closed: Annotated[
        "Cell",
        Option(
            "Days with no sessions, such as public holidays: 2027-01-04; 2027-03-26.",
            "DAYS",
            _MANY,
            _SESSIONS,
            label="Days with no sessions",
            example="2027-01-06",
        ),
    ] = None
    rota_week: Annotated[
        str | None,
        Option(
            "In a rota of several weeks, the one in which the plan starts.",
            "WEEK",
            group=_SESSIONS,
            question="Which week of the rota is this?",
        ),
    ] = None
    block_start: Annotated[
        tuple[int, ...] | None,
        Option("When blocks with no start time open: 08:00, unless given.", "HH:MM", group=_SESSIONS),
    ] = None
    block_minutes: Annotated[
        int | None,
        Option(
            "The length of blocks that have no length or end.",
            "MIN",
            group=_SESSIONS,
            example="480",
            question="How many minutes long is a session?",
        ),
    ] = None
    join_sessions: Annotated[
        bool,
        Option(
            "Make one block of a room's sessions that adjoin and take the same patients.",
            takes="boolean",
            group=_SESSIONS,
            label="Join a theatre's sessions that adjoin",
            example="yes",
        ),
    ] = False
    turnover: Annotated[
        tuple[int, ...] | None,
        Option(
            "Minutes between cases: one number, same surgeon,other surgeon, or a FILE.",
            "MIN[,MIN]",
            group=_SESSIONS,
            label="Minutes between cases: same surgeon, another surgeon",
            example="15, 30",
            question="How many minutes lie between two cases?",
        ),
    ] = None
    between_blocks: Annotated[
        int | None,
        Option(
            "Minutes from the end of a list to its room's next block: none, unless given.",
            "MIN",
            group=_SESSIONS,
            label="Minutes free before a theatre's next session",
            example="30",
        ),
    ] = None
    default_durations: Annotated[
        Mapping[str, int],  # by procedure or specialty; "" is any
        Option(
            "Minutes of cases that have none: all, or of a procedure or specialty.",
            "[NAME=]MIN",
            _MANY,
            _SESSIONS,
            flag="--default-duration",
            label="Minutes of surgery where none are given",
            example="60",
            question="How many minutes does an operation take, where the file doesn't say?",
        ),
    ] = Factory(dict)

    priority: Annotated[
        str | None,
        Option(
            "The priority column: a score (higher first) or a class (1 first).",
            one_of=("score", "class"),
            group=_SCORES,
            question="Which patients go first?",
            choices={"class": "1 is the most urgent", "score": "A higher number goes first"},
        ),
    ] = None
    class_weights: Annotated[
        Mapping[str, float],
        Option(
            "What each urgency class counts for, from class 1 down: 8,4,2,1, unless given.",
            "W,W,...",
            group=_SCORES,
            label="Weight of each urgency class",
            example="red=8, amber=3, green=1",
            question="How much does each urgency class count?",
        ),
    ] = Factory(lambda: {"1": 8, "2": 4, "3": 2, "4": 1})
    waiting_scale: Annotated[
        float, Option("The days of waiting that double a patient's score.", "DAYS", group=_SCORES)
    ] = 90
    due_window: Annotated[
        int,
        Option("How many days before a due date a score starts to rise. 0: never.", "DAYS", group=_SCORES),
    ] = 28

    columns: Annotated[
        Mapping[str, str],
        Option(
            'Where a field is, as in duration="Booked Time". FIELD= reads no column.',
            "FIELD=HEADER",
            _MANY,
            _WRITTEN,
            flag="--column",
            question="Which column is meant?",
        ),
    ] = Factory(dict)
    sheets: Annotated[
        Mapping[str, str],
        Option(
            'Which sheet holds a table, as in patients="Week 12".',
            "TABLE=SHEET",
            _MANY,
            _WRITTEN,
            flag="--sheet",
            question="Which sheet is meant?",
        ),
    ] = Factory(dict)
    duration_unit: Annotated[
        float | None,
        Option(
            "The unit of durations: seconds, minutes, hours, or the minutes in a slot.",
            "UNIT",
            group=_WRITTEN,
            example="15",
            question="What unit are the lengths in? For slots, give the minutes in one.",
            choices={unit: f"Lengths in {unit}" for unit in ("seconds", "minutes", "hours")},
        ),
    ] = None
    date_order: Annotated[
        str | None,
        Option(
            "Whether 03/06 is 3 June (dmy) or 6 March (mdy).",
            one_of=("dmy", "mdy"),
            group=_WRITTEN,
            question="How are dates written?",
            choices={"dmy": "Day first: 03/06 is 3 June", "mdy": "Month first: 03/06 is 6 March"},
        ),
    ] = None
    days_from: Annotated[
        int | None,
        Option(
            "The number of the first day, where days are numbers: 0, unless given.", "0|1", group=_WRITTEN
        ),
    ] = None
    decimal: Annotated[
        str | None,
        Option(
            "The decimal mark, where 1,234 could be either.",
            "point|comma",
            group=_WRITTEN,
            question="How are decimals written?",
            choices={"point": "With a point: 1.5", "comma": "With a comma: 1,5"},
        ),
    ] = None
    encoding: Annotated[
        str | None,
        Option(
            "The code page of text files that aren't Unicode, as in cp1250.",
            "NAME",
            group=_WRITTEN,
            example="cp1252",
            question="Which code page is the text in?",
        ),
    ] = None

    # Only the Settings sheet has the first three.
    name: str | None = None
    weekend_days: "Cell" = None
    defaults: Mapping[str, object] = Factory(dict)
    history: "Estimating | None" = None


TABLE_OPTIONS = declared(TableOptions)


class Keywords(TypedDict, total=False):
    """What Python callers may pass for each. Each also takes the text that its flag takes."""

    columns: Pairs
    sheets: Pairs
    start_date: datetime.date | str
    days: int | str
    turnover: int | tuple[int, int] | File
    between_blocks: int | str
    block_start: datetime.time | str
    block_minutes: int | str
    duration_unit: float | str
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
    closed: Sequence[datetime.date | str] | datetime.date | str
    rota_week: int | str
    join_sessions: bool | str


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
    ),
    duration_unit=Option(
        "The unit of the log's durations: seconds, minutes or hours.", "UNIT", group=_LOG, flag="--log-unit"
    ),
    sheet=Option("Which sheet holds the log.", "SHEET", group=_LOG, flag="--log-sheet"),
)
SHARED_WITH_LOG = "date_order", "decimal", "encoding"
