"""The headers and words that the reader of tables knows."""

from collections.abc import Iterator, Mapping

from docs.generate.markdown import code, table
from orsched.files.tables import detail_words, rule_words, status_words, vocabulary

# Some fields take every pairing of two lists of words, which makes thousands.
MOST_LISTED = 100
SAMPLE = 12


def page() -> Iterator[str]:
    yield "# Headers and words"
    yield (
        "Case, accents, spaces and punctuation don't count. Of two headers for one field, the earlier here\n"
        "wins. One in *italics* is vague: it is taken only as it stands, and only if no other fits.\n"
        "[How tables are read](tables.md) says what each field holds."
    )
    yield from _section("Names of sheets and files", "Table", vocabulary.SHEETS)
    for name, fields in vocabulary.HEADERS.items():
        yield from _section(f"Headers of {name}", "Field", fields)
    yield from _section("Details for the lists", "Label", {"name": detail_words.NAME, **detail_words.DETAILS})
    for name, statuses in status_words.STATUSES.items():
        yield from _section(f"Statuses of {'a log' if name == 'log' else name}", "Read as", statuses)
    yield from _section("Headers that bar a patient", "Read as", status_words.BARRING)
    yield (
        "A yes bars under `withdrawn` and `barred`, and a no under `active`. A date bars under `withdrawn`,\n"
        "and under `left` if only some rows have one. These words may stand beside any of them:\n"
        f"{', '.join(status_words.MERE.split())}."
    )
    for sense, bounds in status_words.BOUNDS.items():
        told = ", ".join(f"`{field}` with {word}" for word, field in bounds.items())
        yield f"With one more word at the end, dates under `{sense}` are {told}."
    yield from _section("Places in a list", "Order", rule_words.ORDERS)
    words = {"yes": vocabulary.YES, "no": vocabulary.NO, **vocabulary.UNITS}
    words |= {f"urgency {rank}": names for rank, names in enumerate(vocabulary.URGENCY_WORDS, 1)}
    words["nothing, in a header"] = vocabulary.FILLERS
    yield "## Other words"
    yield table(("Read as", "Words"), ((key, ", ".join(names.split())) for key, names in words.items()))


def _section(heading: str, label: str, phrases: Mapping[str, str]) -> Iterator[str]:
    yield f"## {heading}"
    yield table((label, "Words"), ((code(key), _listed(names)) for key, names in phrases.items()))


def _listed(phrases: str) -> str:
    tidy = dict.fromkeys(" ".join(phrase.split()) for phrase in phrases.split(","))
    names = [f"*{name[1:].strip()}*" if name.startswith("?") else name for name in tidy]
    if len(names) <= MOST_LISTED:
        return ", ".join(names)
    return f"{', '.join(names[:SAMPLE])}, and {len(names) - SAMPLE:,} more such pairings"
