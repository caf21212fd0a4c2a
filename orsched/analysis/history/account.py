"""Says how a log was read, and what each estimate rests on."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from orsched.analysis.history.estimator import BASES, Estimates
from orsched.files.tables.log.cases import NOBODY, WHY, Log
from orsched.files.tables.phrasing import some
from orsched.files.tables.structure.account import prefix
from orsched.model.kinds import NoteKind
from orsched.model.notice import Notice
from orsched.model.wording import counted

Patients = Sequence[Mapping[str, Any]]

# Below this, an estimate owes much to the specialty too.
FEW_CASES = 5
_RESTS_ON = {
    "procedure": "on their procedure",
    "few": f"on fewer than {FEW_CASES} cases of it and on similar ones",
    "specialty": "on their specialty",
    "all": "on all cases",
    "booked": "on their booked minutes alone",
}


def reading(log: Log) -> list[str]:
    """For whoever gave the file."""
    used = ", ".join(f"{field} = {header!r}" for field, header in log.columns.items())
    aside = (
        f"Set aside, {len(rows):,} {WHY[why]}: row {some(rows, 5)}." for why, rows in log.set_aside.items()
    )
    lines = f"Used: {used}.", *aside, *[f"Ignored: {', '.join(log.ignored)}."] * bool(log.ignored), *log.notes
    return [f"Log: {counted(len(log), 'case')} from {log.name}", *(f"  {line}" for line in lines)]


def basis(kind: str, cases: int, booked: int | None) -> str:
    """Beside one patient in the plan, so it is short."""
    if kind == "booked":
        return "the booking"
    past = f"all {counted(cases, 'case')}" if kind == "all" else f"{counted(cases, 'case')} of this {kind}"
    return past if booked is None else f"{past}; booked {booked}"


def duration_notes(log: Log, patients: Patients, found: Estimates, *, kept: int) -> list[Notice]:
    notes = []
    if patients:
        aside = ", ".join(f"{len(rows):,} {WHY[why]}" for why, rows in log.set_aside.items())
        source = f"{counted(len(log), 'past case')} in {log.name}" + (aside and f" (set aside: {aside})")
        kinds = Counter(
            "few" if BASES[k] == "procedure" and cases < FEW_CASES else BASES[k]
            for k, cases in zip(found.basis, found.cases, strict=True)
        )
        rests = ", ".join(f"{kinds[kind]:,} {words}" for kind, words in _RESTS_ON.items() if kinds[kind])
        sentences = [
            f"Minutes are learned from {source}. The estimates rest: {rests}.",
            *_changes(patients, found),
        ]
        notes.append(_note(" ".join((*sentences, *log.notes))))
    if kept:
        notes.append(
            _note(
                f"Not corrected, as their minutes are no bookings but learned or real ones: {kept:,}.",
                "assumption",
            )
        )
    return notes


def _changes(patients: Patients, found: Estimates) -> list[str]:
    pairs = [
        (p["duration"], round(mean))
        for p, mean in zip(patients, found.mean, strict=True)
        if p.get("duration")
    ]
    sentences = []
    if pairs:
        before, after = map(sum, zip(*pairs, strict=True))
        sentences.append(f"{before:,} booked minutes became {after:,} ({after / before - 1:+.0%}).")
    if lacking := len(patients) - len(pairs):
        sentences.append(f"{counted(lacking, 'patient')} had no duration.")
    if stated := sum(patient.get("duration_sd") is not None for patient in patients):
        sentences.append(f"The list's own deviation is replaced for {counted(stated, 'patient')}.")
    return sentences


def doubts(log: Log, patients: Patients, *, knows_bookings: bool) -> list[Notice]:
    notes = []
    names = log.names["procedure"]
    if patients and names.labels and all(names.code(p.get("procedure")) == NOBODY for p in patients):
        text = (
            f"No procedure of the list is in the log, which has such as {some(map(repr, names.labels[:2]))}. "
            "If they are in other columns, name those with --column procedure= or --log-column procedure=."
        )
        notes.append(_note(text, "doubtful_data"))
    if not knows_bookings and any(patient.get("duration") for patient in patients):
        text = "The log has too few booked minutes, or none, to show how far bookings are off."
        notes.append(_note(f"{text} They are weighed against each procedure's past cases.", "assumption"))
    return notes


def unplanned_stay(nights: int) -> str:
    return f"{counted(nights, 'night')}; no bed planned"


def stay_notes(filled: Sequence[float], wardless: int) -> list[Notice]:
    notes = []
    if filled:
        whose = f"{counted(len(filled), 'patient')} with no stated stay"
        nights = f"{round(math.fsum(filled), 1):,.12g} nights are expected in all"
        notes.append(_note(f"Each night's chance of still being in is learned for {whose}: {nights}."))
    if wardless:
        text = f"No bed is planned for {counted(wardless, 'patient')} who by the log may stay a night"
        notes.append(_note(f"{text}, as their ward is not given (--wards).", "doubtful_data"))
    return notes


def icu_notes(placed: int, unplaced: int) -> list[Notice]:
    notes = []
    if placed:
        text = f"By the log, {counted(placed, 'patient')} will spend the first nights in intensive care."
        notes.append(
            _note(f"{text} Each is planned there for the whole nights that such cases need on average.")
        )
    if unplaced:
        text = (
            f"By the log, {counted(unplaced, 'patient')} will need intensive care, but no ward is named ICU"
        )
        notes.append(_note(f"{text}, so those nights count in their own ward.", "doubtful_data"))
    return notes


def _note(text: str, kind: NoteKind = "learned") -> Notice:
    return Notice(prefix("patients") + text, kind)
