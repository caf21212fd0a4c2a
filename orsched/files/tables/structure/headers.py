"""Which field a header names, and the unit it states."""

import re
from functools import cache, lru_cache

from orsched.files.tables import duration_words, rule_words
from orsched.files.tables.cells import spellings, squeezed, words
from orsched.files.tables.vocabulary import FILLERS, HEADERS, UNITS, WEEKDAYS, WEEKLY

_FILLERS = set(FILLERS.split())
_JOINING = {"of", "di", "de", "da", "do", "del", "della", "d", "in", "en", "em"}
_BRACKETED = re.compile(r"[(（].*?[)）]|\[.*?\]")
_SHORT_DATE = re.compile("(?:f|fec|dt|dat) (.+)")  # as in F_ENTRADA
_UNIT_OF = {word: unit for unit, spellings in UNITS.items() for word in spellings.split()}
# A name that says nothing alone: "Surgeon ID" is no id of a patient, "Time in" no duration.
_ONLY_ALONE = {"id", "same", "other", "or", "to"}
_QUALIFIER_OF = {
    word: kind for kind, listing in duration_words.QUALIFIERS.items() for word in listing.split()
}
QUALIFIED_FIELDS = "duration", "los"
CLEAR, PADDED, VAGUE = range(3)

Rank = tuple[int, int]


@cache
def _synonyms(table: str) -> dict[str, dict[str, Rank]]:
    """For each squeezed header, the fields it may name."""
    found: dict[str, dict[str, Rank]] = {}
    for field, names in HEADERS[table].items():
        for order, name in enumerate(names.split(",")):
            found.setdefault(squeezed(name), {}).setdefault(field, (VAGUE if "?" in name else CLEAR, order))
    return found


@lru_cache(maxsize=4096)
def fields_named(table: str, header: str) -> dict[str, Rank]:
    """The fields that the header may name. A lower rank is a better fit."""
    if len(header) > 100 or detail_label(header) or (table == "wards" and daily_header(header)):
        return {}
    found = _fields_named(table, header) or _qualified_fields(table, header)
    if not found and (short := _SHORT_DATE.match(" ".join(words(header)))):
        found = _fields_named(table, f"fecha {short[1]}") or _fields_named(table, f"data {short[1]}")
    is_weekly = "max_minutes" in found and set(words(header)) & set(
        WEEKLY.split()
    )  # as in "Max hours (week)"
    return {"max_weekly_minutes": found["max_minutes"]} if is_weekly else found


def _qualified_fields(table: str, header: str) -> dict[str, Rank]:
    """Those of a header such as `Actual duration` or `Knife to skin time`."""
    if "duration" not in HEADERS[table] or not qualifiers(header):
        return {}
    rest = " ".join(w for w in words(_BRACKETED.sub(" ", header)) if w not in {*_QUALIFIER_OF, *_JOINING})
    if squeezed(rest) in spellings(duration_words.TIME) or (not rest and stated_unit(header) == "minutes"):
        return {"duration": (PADDED, 99)}
    fits = _fields_named(table, rest).items()
    return {
        field: (PADDED, order)
        for field, (level, order) in fits
        if field in QUALIFIED_FIELDS and level < VAGUE
    }


def qualifiers(header: str) -> set[str]:
    """What kind of duration or stay it is: planned, actual, knife, room or total."""
    return {_QUALIFIER_OF[w] for w in words(header) if w in _QUALIFIER_OF and w not in duration_words.NEUTRAL}


def place_among(header: str, listing: str) -> int | None:
    """The header's place in a listing, but for brackets, joining words, `patient` and `time`."""
    parts = [word for word in words(_BRACKETED.sub(" ", header)) if word not in _JOINING - {"in"}]
    bare = [word for word in parts if word not in ("patient", "time")]
    known = spellings(listing)
    return next(
        (known[key] for key in (squeezed(header), "".join(parts), "".join(bare)) if key in known), None
    )


def daily_header(header: str) -> tuple[str, str] | None:
    """The field and day of a ward's header such as `Occupied Mon` or `Beds (2027-01-04)`."""
    parts = re.sub(r"[_():\[\]]", " ", header).split()
    names = " ".join(WEEKDAYS).split()
    for k in range(1, len(parts)):
        for what, day in (parts[:k], parts[k:]), (parts[k:], parts[:k]):
            fields = _synonyms("wards").get(squeezed(" ".join(w for w in what if w != "on")), {})
            key = squeezed(" ".join(day))
            dated = re.search(r"\d[-/.]\d|^day \d+$|\d [^\W\d]{3}", " ".join(day).lower())
            named = key in names or (len(key) == 3 and any(name.startswith(key) for name in names))
            if (field := fields.keys() & {"beds", "occupied"}) and (named or (dated and len(day) < 5)):
                return field.pop(), " ".join(day)
    return None


def _fields_named(table: str, header: str) -> dict[str, Rank]:
    known = _synonyms(table)
    parts = words(_BRACKETED.sub(" ", header))
    joined = [word for word in parts if word not in _JOINING]
    for key in squeezed(header), "".join(parts), "".join(joined):
        if key in known:
            return known[key]
    for size in range(len(joined) - 1, 0, -1):
        found: dict[str, Rank] = {}
        for first in range(len(joined) - size + 1):
            key = "".join(joined[first : first + size])
            if key not in _ONLY_ALONE and _FILLERS.issuperset(joined[:first] + joined[first + size :]):
                fits = known.get(key, {}).items()
                found |= {field: (PADDED, order) for field, (level, order) in fits if level == CLEAR}
        if found:
            # "Booked theatre time" is a duration, though "booked theatre" is in it.
            if found.keys() - rule_words.PATIENTS.keys() - {"id", "procedure"}:
                found = {field: rank for field, rank in found.items() if field not in rule_words.PATIENTS}
            # "Patient" and "procedure" also qualify other words, as in "Procedure duration".
            specific = {
                field: rank for field, rank in found.items() if field not in ("id", "person", "procedure")
            }
            return specific or ({} if {"date", "time", "data", "fecha"} & set(joined) else found)
    return {}


def detail_label(header: str) -> str | None:
    """`Side`, for the header `details: Side`."""
    found = re.fullmatch(r"details? ?: ?(.+)", header, re.IGNORECASE)
    return found[1] if found else None


def stated_unit(header: str) -> str | None:
    """The unit in a header such as `Booked time (min)`."""
    if re.search(r"\d\s*-?\s*min", header.lower()):
        return "slots"
    # In "Hour(s)" the s is a plural.
    named = sorted((word for word in words(header) if word in _UNIT_OF), key=lambda word: word != "s")
    units = [_UNIT_OF[word] for word in named]
    return "slots" if "slots" in units else units[-1] if units else None


def is_unit(text: str) -> bool:
    return squeezed(text) in _UNIT_OF or squeezed(text) in ("", "hhmm") or bool(_BRACKETED.fullmatch(text))
