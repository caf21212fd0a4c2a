"""What a planner is told of each kind of limit, in reasons, in a plan's changes and in a diagnosis.

The checker has words of its own, as it must not rest on the limits.
"""

from typing import Literal

from attrs import frozen

from orsched.model.instance import Instance
from orsched.model.kinds import ChangeReasonKind, ReasonKind
from orsched.model.limits import Barred, Held, Limit, ListCap, Stock

# How a limit stops a patient: a `Barred`, a `ListCap`, a `Held`, a `Held` of which there is none, a surgeon
# with several rooms, a `Stock`.
Form = Literal["barred", "capped", "held", "none", "rooms", "short"]
Lack = Literal["bed", "surgeon", "other"]


@frozen(kw_only=True)
class Words:
    """Each text is a template, in which `{name}` is the limit's. A plugin's name must stand in “ and ”."""

    # Why an earlier booking can't stand. May have {surgeon} and, for a stock, {when}.
    objection: tuple[ChangeReasonKind, str]
    # The demand and its terms, in a conflict. `analysis/diagnose/wording.py` has what the terms may hold.
    demand: tuple[str, str]
    remedy: str = ""  # for a conflict, where the demand does not make it plain
    # Why no block suits a patient {p}, whatever the plan. {rules} are the plugins' limits in the way,
    # and {first} is the first day that takes new bookings.
    unsuited: tuple[ReasonKind, str] | None = None
    # What stops a waiting patient in a block that suits them, and its state: "Ada" is "away".
    obstacle: tuple[str, str] = "", ""
    lack: Lack = "other"
    personal: int = 0  # a patient's own bars are objected first, the highest first


# By form and kind. Bars are tested, and obstacles told, in this order.
WORDS: dict[tuple[str, str], Words] = {
    ("barred", "specialty"): Words(
        unsuited=("specialty_not_taken", "no room has a block that takes {p.specialty}"),
        objection=("specialty_not_taken", "Their old block does not take their specialty."),
        demand=("Blocks that do not take {name}", "{blocks}"),
    ),
    ("barred", "room"): Words(
        unsuited=("room_unsuited", "their room, {p.room}, has no block that takes {p.specialty}"),
        objection=("needs_other_room", "They now need another room."),
        demand=("Room of {p.id}", "{p.room}"),
        personal=1,
    ),
    ("barred", "days"): Words(
        unsuited=("days_unsuited", "none that could take them falls on their allowed days"),
        objection=("day_not_allowed", "Their old day is outside their allowed days."),
        demand=("Allowed days of {p.id}", "{allowed}"),
        personal=3,
    ),
    ("barred", "book_from"): Words(
        unsuited=("too_soon", "each that could take them is before {first}, when new bookings start"),
        objection=("too_soon", "Their old day takes no new bookings."),
        demand=("Blocks before {name}, when new bookings start", "{blocks}"),
        remedy="To use those blocks, set `book_from` earlier, or pin whoever already has surgery in one.",
    ),
    ("barred", "unavailable"): Words(
        unsuited=("patient_unavailable", "they are unavailable on the day of each that could take them"),
        objection=("patient_unavailable", "They are unavailable on their old day."),
        demand=("Unavailable days of {p.id}", "{unavailable}"),
        personal=2,
    ),
    ("barred", "pin"): Words(
        unsuited=("pin_unsuited", "none that could take them is where they are pinned"),
        objection=("pinned_elsewhere", "They are pinned to another day, room or block."),
        demand=("Pin of {p.id}", "{pin}"),
        personal=4,
    ),
    ("barred", "away"): Words(
        obstacle=("{name}", "away"),
        lack="surgeon",
        objection=("surgeon_away", "{surgeon} is away during their old block."),
        demand=("Absences of surgeon {name}", "{absences}"),
    ),
    ("barred", "owner"): Words(
        unsuited=("others_blocks", "each that could take them belongs to a surgeon other than {p.surgeon}"),
        objection=("others_blocks", "Their old block belongs to another surgeon."),
        demand=("Blocks that belong to surgeons other than {name}", "{blocks}"),
    ),
    ("barred", "owners_away"): Words(
        unsuited=("owners_away", "each that could take them stays empty, as its surgeons are away"),
        objection=("owners_away", "Their old block stays empty, as its surgeons are away."),
        demand=("Blocks that stay empty, as their surgeons are away", "{blocks}"),
    ),
    ("capped", "max_cases"): Words(
        unsuited=("list_full", "each that could take them is limited to 0 cases"),
        obstacle=("the list", "at its limit of cases"),
        objection=("list_full", "Their old list has more cases than its block takes."),
        demand=("The most cases in a list", "{capacity} in {blocks}"),
    ),
    ("held", "surgeon"): Words(
        obstacle=("{name}", "in another room"),
        lack="surgeon",
        objection=("surgeon_in_two_rooms", "{surgeon} would be in two rooms at once."),
        demand=("Surgeon {name}, needed by {who}", "at most {count} at once"),
    ),
    ("rooms", "surgeon"): Words(
        obstacle=("{name}", "in as many other rooms as allowed"),
        lack="surgeon",
        objection=("surgeon_in_two_rooms", "{surgeon} would be in more rooms at once than allowed."),
        demand=("Surgeon {name}, needed by {who}", "at most {count} at once"),
        remedy="If surgeon {name} can supervise more lists at once, raise their `rooms`.",
    ),
    ("short", "minutes"): Words(
        obstacle=("{name}", "out of operating minutes"),
        lack="surgeon",
        objection=("surgeon_minutes", "{surgeon} would have too many minutes that day."),
        demand=("Operating minutes of surgeon {name}", "{amounts}"),
    ),
    ("short", "bed"): Words(
        obstacle=("ward {name}", "full on {days}"),
        lack="bed",
        objection=("no_bed", "Ward {name} would be short of beds {when}."),
        demand=("Free beds in ward {name}", "{amounts}"),
    ),
    ("held", "resource"): Words(
        obstacle=("{name}", "in use elsewhere"),
        objection=("no_resource", "Too many blocks would need {name} at once."),
        demand=("Resource {name}, needed by {who}", "at most {count} at once"),
    ),
    ("none", "resource"): Words(
        obstacle=("{name}", "not available"),
        objection=("no_resource", "They need {name}, and there is none."),
        demand=("Resource {name}, needed by {who}", "at most {count} at once"),
    ),
    ("short", "resource"): Words(
        obstacle=("{name}", "used up for the day"),
        objection=("no_resource", "Too many cases would need {name} that day."),
        demand=("Cases that can have {name}", "{amounts}"),
    ),
    # Never by name: the person's id may be a hospital number.
    ("short", "person"): Words(
        obstacle=("the same person", "booked for another case that day"),
        objection=("same_person", "The same person would have two cases that day."),
        demand=("Cases of one person, who has one a day", "{who}"),
    ),
    ("barred", "rule"): Words(
        unsuited=("rule_forbids", "they are barred from each that could take them by {rules}"),
        objection=("rule_forbids", "The rule “{name}” bars them from their old block."),
        demand=("The rule “{name}” bars {who} from", "{blocks}"),
    ),
    ("capped", "rule"): Words(
        unsuited=("list_full", "even alone, they exceed {rules} in each that could take them"),
        obstacle=("the list", "too near the limit of “{name}”"),
        objection=("rule_forbids", "Their old list exceeds the rule “{name}”."),
        demand=("The rule “{name}”, for one list", "{capacity} in {blocks}"),
    ),
    ("held", "rule"): Words(
        obstacle=("“{name}”", "in use elsewhere"),
        objection=("rule_forbids", "Too many blocks at once would fall under the rule “{name}”."),
        demand=("The rule “{name}”, needed by {who}", "at most {count} at once"),
    ),
    ("none", "rule"): Words(
        obstacle=("“{name}”", "not available"),
        objection=("rule_forbids", "The rule “{name}” allows them no block."),
        demand=("The rule “{name}”, needed by {who}", "at most {count} at once"),
    ),
    ("short", "rule"): Words(
        obstacle=("“{name}”", "at its limit for this case"),
        objection=("rule_forbids", "The limit of the rule “{name}” would be exceeded {when}."),
        demand=("Limit of the rule “{name}”", "{amounts}"),
    ),
}
PLACES = {key: place for place, key in enumerate(WORDS)}


def form_of(limit: Limit) -> Form:
    if isinstance(limit, Held):
        if limit.kind == "surgeon" and limit.count > 1:
            return "rooms"
        return "held" if limit.count else "none"
    return "barred" if isinstance(limit, Barred) else "capped" if isinstance(limit, ListCap) else "short"


def words_of(limit: Limit) -> Words:
    return WORDS[form_of(limit), limit.kind]


def rule_name(limit: Limit) -> str:
    return f"the rule “{limit.name}”"


def during(instance: Instance, stock: Stock, period: int) -> str:
    """Such as `on Mon 4 Jan`."""
    first, last = period * stock.period, min(instance.days, (period + 1) * stock.period) - 1
    if first == last:
        return f"on {instance.day_name(first)}"
    return f"from {instance.day_name(first)} to {instance.day_name(last)}"
