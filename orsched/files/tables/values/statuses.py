"""What a status such as `Cancelled by patient` or `In lista d'attesa` means."""

from functools import cache, lru_cache

from orsched.files.tables.cells import Cell, as_text, spellings, words
from orsched.files.tables.detail_words import LIMITING, LIMITING_WORDS
from orsched.files.tables.status_words import BARRING, BOUNDS, MERE, STATUSES, TELLING

# Joining words, and those that only say what the row is.
_SMALL = spellings(
    """in, on, the, and, for, di, d, de, em, en, auf, der, op, patient, pt, paziente, paciente, session,
    theatre, theater, room, sala, salle, saal, quirofano"""
)
_LONGEST_PHRASE = 4
_STEMS, _LIMITING_WORDS = tuple(LIMITING.split()), set(LIMITING_WORDS.split())


@cache
def _phrases(table: str) -> dict[str, str]:
    return {key: sense for sense, listing in STATUSES.get(table, {}).items() for key in spellings(listing)}


@lru_cache(maxsize=4096)
def _parsed(table: str, text: str) -> list[tuple[str, str | None]]:
    """The text as phrases, the longest first, each with its meaning if it has one."""
    known, rest, found = _phrases(table), words(text)[:40], []
    while rest:
        size = next((n for n in range(_LONGEST_PHRASE, 1, -1) if "".join(rest[:n]) in known), 1)
        if (phrase := "".join(rest[:size])) not in _SMALL:
            found.append((phrase, known.get(phrase)))
        del rest[:size]
    return found


def meaning(table: str, cell: Cell) -> str | None:
    """`skip`, `plan`, `booked`, `provisional` or `optional`; None if it is unknown or says two things."""
    senses = [sense for _, sense in _parsed(table, as_text(cell))]
    if not senses or "doubt" in senses:
        return None
    if "skip" in senses:
        # "Removed from waiting list" is clear; "Active - was suspended" is not.
        return "skip" if senses[0] == "skip" or set(senses) <= {"skip", None} else None
    # "Waiting" is to be planned, but "Waiting for MRI" may not be.
    if None in senses:
        return None
    return next((sense for sense in ("optional", "provisional", "booked") if sense in senses), "plan")


def is_telling(table: str, cell: Cell) -> bool:
    """Whether free text has a word such as "deceased" or "closed" in it."""
    telling = spellings(TELLING[table]) if table in TELLING and type(cell) is str else {}
    return bool(telling) and any(phrase in telling for phrase, _ in _parsed(table, as_text(cell)))


def may_limit(text: str) -> bool:
    """Whether a header or a remark has a word that suggests a rule."""
    return any(word.startswith(_STEMS) or word in _LIMITING_WORDS for word in words(text))


def barring(header: str) -> str | None:
    """The key of `BARRING` for a header such as `Do not book` or `Ready for care`."""
    keys = "".join(words(header)), "".join(word for word in words(header) if word not in MERE.split())
    return next((sense for sense, listing in BARRING.items() if spellings(listing).keys() & keys), None)


def bound(header: str) -> str | None:
    """The field of the dates under a header such as `Do not book before` or `Ready from`."""
    *rest, last = words(header) or [""]
    return BOUNDS.get(barring(" ".join(rest)) or "", {}).get(last)


def is_absence(text: str) -> bool:
    """As `on leave` and `A/L` are, beside a surgeon's name."""
    return text.lower() in ("a/l", "leave") or opens_with_skip("blocks", text)


def is_only_telling(table: str, cell: Cell) -> bool:
    return is_telling(table, cell) and len(_parsed(table, as_text(cell))) == 1


def opens_with_skip(table: str, cell: Cell) -> bool:
    """Whether free text starts with such a word, and nothing in it turns that round."""
    if not is_telling(table, cell) or meaning(table, cell) != "skip":
        return False
    return _parsed(table, as_text(cell))[0][0] in spellings(TELLING[table])
