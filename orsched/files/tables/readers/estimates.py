"""Lets a history complete the waiting list before it is validated, so that the list may lack durations."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, Protocol, runtime_checkable

from orsched.files.tables.values.names import names_of, rows_of
from orsched.model.errors import Fault, InputError
from orsched.model.notice import Notice
from orsched.model.values import shown
from orsched.model.wording import some_of

# The detail that says what a patient's minutes rest on. With it they are no booking, and stay as they are.
BASIS = "minutes from"


@runtime_checkable
class Estimating(Protocol):
    """What `orsched.load_history` returns."""

    knows_stays: bool
    knows_icu: bool

    def minutes(self, patients: Sequence[Mapping[str, Any]]) -> list[int]: ...

    def still_in(self, patient: Mapping[str, Any], spent: int = 0, *, icu: bool = False) -> list[float]: ...

    def complete(
        self, patients: Sequence[dict[str, Any]], wards: Collection[str], *, stays: bool
    ) -> list[Notice]: ...


def require_history(history: object) -> None:
    if not isinstance(history, Estimating):
        cause = f"must be what `orsched.load_history` returns, not {shown(history)}"
        raise InputError([Fault(cause, "history", kind="bad_value")])


def with_estimates(document: Mapping[str, Any], history: Estimating, *, from_table: bool) -> list[Notice]:
    """A table leaves an unknown stay empty. JSON does so for a day case too, so there all must be unknown."""
    patients = rows_of(document, "patients")
    stays = from_table or not any(p.get("los") or p.get("stay_chances") for p in patients)
    booked = [patient.get("duration") for patient in patients]
    notes = history.complete(patients, set(names_of(document, "wards.id")), stays=stays)
    lengths = (block.get("minutes") for block in rows_of(document, "blocks"))
    longest = max((minutes for minutes in lengths if type(minutes) is int), default=0)
    pairs = zip(patients, booked, strict=True)
    if outgrown := [
        str(p.get("id")) for p, was in pairs if type(was) is int and was <= longest < p["duration"]
    ]:
        text = (
            f"Patients: Fitted a session as booked, but by the log take longer than any: {some_of(outgrown)}."
        )
        notes.append(Notice(text, "doubtful_data"))
    return notes


def provisional_minutes(
    columns: Mapping[str, list[Any]], durations: Sequence[int | None], history: Estimating | None
) -> list[int | None]:
    """For the scores, which rise with a case's length."""
    minutes = list(durations)
    if history is not None and (lacking := [k for k, known in enumerate(minutes) if known is None]):
        cases = [{field: column[k] for field, column in columns.items()} for k in lacking]
        for k, estimate in zip(lacking, history.minutes(cases), strict=True):
            minutes[k] = estimate
    return minutes
