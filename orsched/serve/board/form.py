"""The options that the board's form offers: those that are declared with a planner's label."""

from collections.abc import Sequence
from typing import Any

from orsched.model.aims import AIMS, Aim, Scoring
from orsched.model.instance import Instance
from orsched.model.options import OPTIONS, Settings
from orsched.model.rescoring import but_of_scores, can_be_scored
from orsched.serve.board.draft import PRACTICE

# The demands come first.
OFFERED = {one.name: one for one in sorted(OPTIONS.values(), key=lambda one: not one.phrase) if one.label}
OWN_SCORES = "own"  # in place of an aim
NOTICES = {0: "None: from today", 1: "From tomorrow"} | {
    days: f"{days} days" for days in (2, 3, 5, 7, 14, 21)
}
NOTICES[PRACTICE] = "For practice: even past days"


def shown(settings: Settings) -> dict[str, Any]:
    """The value of each, as the form sends it back."""
    values = ((one, getattr(settings, name)) for name, one in OFFERED.items())
    return {
        one.name: one.off if value is None else list(value) if one.repeated else value
        for one, value in values
    }


def first_aim(read: Instance) -> Aim | None:
    """A new board books in turn, unless the files have chosen an aim or have scores of their own."""
    scoring = read.scoring or Scoring()
    return "in-turn" if scoring.by_default else scoring.aim


def aim_of(week: Instance) -> str:
    return (week.scoring and week.scoring.aim) or OWN_SCORES


def aims(stored: Instance) -> list[tuple[str, str]]:
    """The choices for the week as its files gave it."""
    own = [] if stored.scoring and stored.scoring.aim else [(OWN_SCORES, "As the list's own scores have it")]
    return [*own, *((aim, words.name) for aim, words in AIMS.items())] if can_be_scored(stored) else []


def but_of_aim(read: Instance) -> Sequence[str]:
    """Its warnings, without a rule for scores that the board's aim may replace."""
    return (
        but_of_scores(read.reading_warnings) if read.scoring and read.scoring.aim else read.reading_warnings
    )
