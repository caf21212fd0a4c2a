"""The note that a written workbook shows on each column."""

_DAY = "A date, a weekday, or a day number (0 is the start date)."
_PER_DAY = "One number, or one for each day of the plan: 6; 6; 6; 6; 5; 4; 4."
_SPECIALTIES = "with semicolons between them. Empty: any. (none): none at all."

_NOTES = {
    "patients": {
        "id": "Required. Any text or number, different for each row. It is printed on the lists.",
        "specialty": "Required. It decides which rooms and blocks take the patient.",
        "urgency": "The urgency class, where 1 is the MOST urgent: 1-4, P1-P4 or A-D.",
        "listed": "When the patient joined the list. With an urgency class, a longer wait counts for more.",
        "priority": "A score, where HIGHER goes first. Leave it empty if you give an urgency class.",
        "duration": "Required. Minutes of surgery, without the turnover: 90 or 1:30.",
        "surgeon": "Who operates. A surgeon is never in two rooms at once. Empty: anyone.",
        "los": "Length of stay: nights in a ward bed. 0 or empty: a day case.",
        "ward": "The ward for those nights, as on the Wards sheet. Empty: the ward named like the specialty.",
        "duration_sd": "Optional. The duration's standard deviation in minutes, for orsched simulate.",
        "procedure": "Optional. It is printed on the lists.",
        "earliest_day": f"Optional. Not before this day. {_DAY}",
        "latest_day": f"Optional. Not after this day. {_DAY}",
        "room": "Optional. Only in this room.",
        "mandatory": "yes: the plan must include this patient. Empty: no.",
    },
    "blocks": {
        "room": "The theatre. A block is one session in one room.",
        "day": f"{_DAY} Several days, such as Mon-Fri or Mon; Wed, give a block on each.",
        "start": "When the block opens: 08:00.",
        "minutes": "How long it is open: 240 or 4:00.",
        "shared": "yes: under --policy modified, several specialties may share this block. Empty: no.",
        "specialties": f"The specialties that may have this block, {_SPECIALTIES}",
    },
    "wards": {
        "id": "The ward's name, as on the Patients sheet.",
        "beds": f"Beds for elective patients. {_PER_DAY}",
        "weekend_beds": "Beds that stay open at the weekend. Empty: all of them.",
        "occupied": f"Beds already taken by earlier patients. {_PER_DAY} Empty: none.",
    },
    "rooms": {
        "id": "The theatre's name. List every room of the Blocks sheet, or none.",
        "specialties": f"The specialties that the room is equipped for, {_SPECIALTIES}",
    },
    "surgeons": {
        "id": "The surgeon's name, as on the Patients sheet. List only those with a limit or an absence.",
        "max_minutes": "Minutes of surgery allowed in a day: one number, or one a day. Empty: no limit.",
        "away": "Days or hours away, with semicolons between them: Tuesday; 2027-01-07 08:00-12:00.",
    },
    "turnover": {
        "same_surgeon": "Minutes between two cases of the same surgeon.",
        "other_surgeon": "Minutes between any other two cases.",
        "from / to": "Minutes from the patient of each row to the patient of each column.",
    },
    "settings": {
        "name": "The plan's title.",
        "start_date": "The plan's first day. Change it each week.",
        "days": "The days to plan, weekend included: 7 for one week.",
        "weekend_days": "Days with fewer staff, holidays too: Sat; Sun; 2027-01-06. Empty: Sat and Sun.",
        "class_weights": "What each urgency class counts for, from class 1 down.",
        "waiting_scale": "The days of waiting that double a patient's score.",
    },
}


def note_on(table: str, header: str) -> str | None:
    return _NOTES[table].get(header.partition(" (")[0])
