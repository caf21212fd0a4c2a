"""The note that a written workbook shows on each column."""

from orsched.files.table_options import TABLE_OPTIONS
from orsched.files.tables.detail_words import DETAILS, NAME
from orsched.files.tables.readers.settings import setting_named
from orsched.files.tables.structure.headers import daily_header, detail_label, fields_named, place_among
from orsched.files.tables.vocabulary import HEADERS
from orsched.model.options import OPTIONS

_DAY = "A date, a weekday, or a day number (0 is the start date)."
_PER_DAY = "One number, or one for each day of the plan: 6; 6; 6; 6; 5; 4; 4."
_BY_RULE = "Empty: see Day costs in Settings."
_SPECIALTIES = "with semicolons between them. Empty: any. (none): none at all."

_NOTES = {
    "patients": {
        "id": "Required. Any text or number, different for each row. It is printed on the lists.",
        "specialty": "Required. It decides which rooms and blocks take the patient.",
        "urgency": "The urgency class, where 1 is the MOST urgent: 1-4, P1-P4 or A-D.",
        "listed": "When the patient joined the list. With an urgency class, a longer wait counts for more.",
        "priority": "A score, where HIGHER goes first. Leave it empty if you give an urgency class.",
        "duration": "Required. Minutes of surgery, without the turnover: 90 or 1:30.",
        "surgeon": "Who operates. They are in one room at a time, unless Surgeons says so. Empty: anyone.",
        "los": "Length of stay: nights in a ward bed. 0 or empty: a day case.",
        "ward": "The ward for those nights, as on the Wards sheet. Empty: the ward named like the specialty.",
        "duration_sd": "Optional. The duration's standard deviation in minutes. Empty: 20% of it.",
        "procedure": "Optional. It is printed on the lists.",
        "earliest_day": f"Optional. Not before this day. {_DAY}",
        "latest_day": f"Optional. Not after this day. {_DAY}",
        "room": "Optional. Only in this room.",
        "mandatory": "yes: the plan must include this patient. Empty: no.",
        "nights_before": "Optional. Nights in a ward bed before the day of surgery.",
        "stay_chances": "Optional. In place of the nights, the chance of being in on each: 1; 0.8; 0.35.",
        "icu_nights": "Optional. How many of the nights of the stay are spent in intensive care first.",
        "icu_ward": "Optional. The ward for those nights. Empty: the ward named ICU.",
        "needs": "Optional. Equipment or staff from the Resources sheet, or further surgeons: Robot; Laser.",
        "second_surgeon": "Optional. A further surgeon, who can't be in another room during this block.",
        "unavailable": "Optional. Days the patient can't come: Monday; 2027-01-06 to 2027-01-08.",
        "person": "Optional. The hospital number. Two cases of one person get different days.",
        "pin_day": f"A confirmed booking: the plan must keep the patient on this day. {_DAY}",
        "pin_room": "Optional. The theatre of that booking. Empty: any.",
        "pin_start": "Optional. The time of that booking: it stays in the block that is open then.",
        "order": "Optional. early or first (children, diabetes); late or last (infection).",
        "waited": "Days on the list at the start date.",
        "due_day": "Optional. The target date. The nearer it is, the sooner they go; it bars nobody.",
        "delay_cost": f"Optional. Points of score lost for each day of waiting. {_BY_RULE}",
        "late_cost": f"Optional. Points of score lost besides for each day past the due date. {_BY_RULE}",
        "status": "Empty or Waiting: to be planned. On hold, Cancelled or Treated: set aside, and listed.",
        **dict.fromkeys((*DETAILS, "name"), "Optional. It is printed on the lists."),
        "details": "Optional. Any text on the case. Add your own columns, headed like details: Diet.",
    },
    "blocks": {
        "room": "The theatre. A block is one session in one room.",
        "day": f"{_DAY} Several days, such as Mon-Fri or Mon; Wed, give a block on each.",
        "start": "When the block opens: 08:00.",
        "minutes": "How long it is open: 240 or 4:00.",
        "shared": "yes: under --policy modified, several specialties may share this block. Empty: no.",
        "specialties": f"The specialties that may have this block, {_SPECIALTIES}",
        "surgeons": "Whose block it is: Lee; Shah. Patients with no surgeon may go in too. Empty: any.",
        "status": "Closed: not held. To close one date of a weekly session, add a row with that date.",
        "max_cases": "The most cases on this list. Empty: no limit.",
        "optional": "yes: an extra session, which is opened only if it is worth its cost. Empty: no.",
        "cost": "What opening it costs, in points of score, not money. Empty: if optional, set by rule.",
    },
    "wards": {
        "id": "The ward's name, as on the Patients sheet.",
        "beds": f"Beds for elective patients. {_PER_DAY}",
        "weekend_beds": "Beds that stay open at the weekend. Empty: all of them.",
        "staying": "Optional. Earlier patients' chances of being in, night by night: 0.8; 0.4 / 1; 0.9; 0.3.",
        "counted_on": "Optional. The date on which those who are staying were listed.",
        "occupied on a day": "Beds that earlier patients still hold that night. Empty: none.",
        "occupied": f"Beds already taken by earlier patients. {_PER_DAY} Empty: none.",
    },
    "rooms": {
        "id": "The theatre's name. List every room of the Blocks sheet, or none.",
        "specialties": f"The specialties that the room is equipped for, {_SPECIALTIES}",
    },
    "surgeons": {
        "id": "The surgeon's name, as on the Patients sheet. List only those with a limit or an absence.",
        "max_minutes": "Minutes of surgery allowed in a day: one number, or one a day. Empty: no limit.",
        "max_weekly_minutes": "Minutes of surgery allowed in a week. Empty: no limit.",
        "away": "Days or hours away, with semicolons between them: Tuesday; 2027-01-07 08:00-12:00.",
        "rooms": "How many rooms they may run at the same time, as when supervising two lists. Empty: 1.",
    },
    "resources": {
        "id": "Equipment or staff in short supply, as named on the Patients sheet.",
        "count": "How many there are. If counted per day, perhaps one number a day: 2; 2; 2; 2; 1; 0; 0.",
        "per": "session: a list holds one throughout (a robot). day: so many cases a day (implant sets).",
    },
    "turnover": {
        "same_surgeon": "Minutes between two cases of the same surgeon.",
        "other_surgeon": "Minutes between any other two cases.",
        "from / to": "Minutes from the patient of each row to the patient of each column.",
    },
    "settings": {
        **{name: option.description for name, option in (OPTIONS | TABLE_OPTIONS).items()},
        "name": "The plan's title.",
        "start_date": "The plan's first day. Change it each week.",
        "book_from": f"Before this day, only confirmed bookings are planned. {_DAY} Empty: the first day.",
        "weekend_days": "Days with fewer staff, holidays too: Sat; Sun; 2027-01-06. Empty: Sat and Sun.",
    },
}


def field_of(table: str, header: str) -> str:
    """The field, detail or setting that a heading stands for."""
    if table == "settings":
        return setting_named(header) or ""
    if detail_label(header) or table not in HEADERS:
        return "details"
    if table == "wards" and daily_header(header):
        return "occupied on a day"
    printed = (
        label for label, names in {**DETAILS, "name": NAME}.items() if place_among(header, names) is not None
    )
    fits = fields_named(table, header)
    # Beside "Case ID", a hospital number is the person's.
    named = "person" if "person" in fits else min(fits, key=fits.__getitem__, default=header)
    return next(printed, named) if table == "patients" else named


def note_on(table: str, header: str) -> str | None:
    return _NOTES.get(table, {}).get(field_of(table, header))
