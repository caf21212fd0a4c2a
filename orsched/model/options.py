"""The options of a run, each declared once, as a field of `Settings`."""

# `option` makes an attrs field, which ruff takes for a shared default.
# ruff: noqa: RUF009

from typing import Any

from attrs import fields_dict, frozen

from orsched.model import values
from orsched.model.beds import parse_extra_beds
from orsched.model.book_from import book_from_words, parse_book_from
from orsched.model.chances import ANY_OVERFLOW
from orsched.model.declaration import Option, by_name, declared, option
from orsched.model.instance import Defaults, ExtraBeds
from orsched.model.overrun import NO_MARGIN
from orsched.model.shares import parse_risk, parse_share
from orsched.model.wording import counted

DEFAULT_TIME_LIMIT = 30.0
DEMAND, OUTPUT, SEARCH, PLUGINS = "What the plan must keep", "Output", "The search", "Plugins"


def _extra_beds(extra: ExtraBeds) -> str:
    if isinstance(extra, int):
        return f"{counted(extra, 'extra weekend bed')} a ward" if extra else "no extra weekend beds"
    return f"{extra} extra weekend beds" if isinstance(extra, str) else "extra weekend beds set ward by ward"


def _margin(chance: float) -> str:
    if chance < NO_MARGIN:
        return f"at most a {100 * chance:g}% chance that a list overruns"
    return "no margin against overruns"


def _bed_margin(chance: float) -> str:
    if chance < ANY_OVERFLOW:
        return f"at most a {100 * chance:g}% chance that a ward runs out of beds on a night"
    return "no beds held spare"


def classes_up_to(last: int) -> str:
    return ("no urgency class", "urgency class 1", f"urgency classes 1 to {last}")[min(last, 2)]


def _plugin(help: str, default: str) -> Any:
    return option(help, "NAME", group=PLUGINS, default=default)


@frozen(kw_only=True)
class Settings:
    """What a run was asked for. Plugins stand by name."""

    policy: str = option(
        "Who may share a block: one specialty (block), any mix (open), a mix in shared blocks only "
        "(modified), or a plugin's name.",
        "NAME",
        default="block",
        label="Specialties in a session",
        choices={
            "block": "One specialty in each session",
            "modified": "A mix, but only in shared sessions",
            "open": "Any mix in any session",
        },
        phrase="policy {}".format,
        judged_by="policy_kept",
    )
    extra_weekend_beds: ExtraBeds = option(
        "Beds to keep open at the weekend: a share of those that close (50%), or so many a ward (2).",
        "50%|N",
        "string integer object",
        default=0,
        parse=parse_extra_beds,
        label="Extra beds at the weekend",
        choices={0: "None", **{count: f"{count} more in each ward" for count in (1, 2, 4)}}
        | {"25%": "A quarter of those that close", "50%": "Half of those that close"}
        | {"100%": "All of those that close"},
        phrase=_extra_beds,
    )
    min_utilization: float = option(
        "The least share of all block minutes to fill, such as 90%.",
        "90%",
        "string number",
        DEMAND,
        default=0.0,
        title="minimum utilization",
        parse=lambda share, _: parse_share(share),
        label="Theatre time that must be used",
        judged_by="enough_utilization",
        choices={0: "No minimum"} | {s: f"At least {s:.0%}" for s in (0.7, 0.8, 0.85, 0.9, 0.95)},
        phrase=lambda least: f"utilization at least {100 * least:g}%" if least else "no minimum utilization",
    )
    method: str = option(
        "Column generation, or one compact MILP of up to a million variables.",
        default="cg",
        group=PLUGINS,
        one_of=("cg", "compact"),
    )
    master: str = _plugin("The LP and MIP solver; see `orsched plugins`.", default="highs")
    pricer: str = _plugin("The plugin that finds new lists.", default="fast")
    initial: str = _plugin("The plugin that makes the first lists.", default="greedy")
    improver: str = _plugin("The plugin that improves schedules, or none.", default="anneal")
    adjuster: str = _plugin("The plugin that moves the first bound's prices, or none.", default="proximal")
    time_limit: float | None = option(
        f"Stop after this many seconds: {DEFAULT_TIME_LIMIT:g}, unless an effort is given.",
        "SECONDS",
        "number",
        parse=lambda seconds, _: values.require(seconds, values.seconds),
        label="Look for a better plan for up to",
        choices={3: "3 seconds", 10: "10 seconds", 30: "30 seconds", 120: "2 minutes"},
    )
    gap: float = option(
        "Stop once the schedule is proven this close to the best, such as 1%.",
        "1%",
        "string number",
        SEARCH,
        default=0.0,
        parse=lambda share, _: parse_share(share),
    )
    effort: int | None = option(
        "Limit work, not time, in units of about 0.1 s: the same schedule on every machine.",
        "N",
        "integer",
        SEARCH,
        span=(1, 10**9),
    )
    seed: int = option(
        "The seed of all random choices.", "N", "integer", SEARCH, default=0, span=(0, 2**63 - 1)
    )
    threads: int | None = option(
        "The most threads to use: else one a core, up to 4.", "N", "integer", SEARCH, span=(1, 256)
    )
    max_overrun: float | None = option(
        "Leave time free, so that a list's chance of overrunning is at most this. 50% leaves none.",
        "20%",
        "string number",
        title="maximum overrun",
        parse=lambda chance, _: parse_risk(chance),
        label="Time left free against overruns",
        choices={NO_MARGIN: "None: fill the sessions"}
        | {0.3: "At most 3 lists in 10 overrun", 0.2: "At most 2 lists in 10 overrun"}
        | {0.1: "At most 1 list in 10 overruns", 0.05: "At most 1 list in 20 overruns"},
        caution="Under 10% it is optimistic, as a few cases run far over. A list of one case keeps "
        "no time free.",
        phrase=_margin,
        judged_by="margin_kept",
        off=NO_MARGIN,
    )
    max_overflow: float | None = option(
        "Hold beds spare, so that a ward's chance of running out on a night is at most this. 50% holds none.",
        "10%",
        "string number",
        DEMAND,
        title="maximum overflow",
        parse=lambda chance, _: parse_risk(chance),
        label="Beds held spare against long stays",
        choices={ANY_OVERFLOW: "None: enough beds on average"}
        | {0.3: "Over on at most 3 nights in 10", 0.2: "Over on at most 2 nights in 10"}
        | {0.1: "Over on at most 1 night in 10", 0.05: "Over on at most 1 night in 20"},
        caution="It needs each patient's chances of still being in, which a log of past cases gives.",
        phrase=_bed_margin,
        judged_by="overflow_unlikely",
        off=ANY_OVERFLOW,
    )
    urgent_first: int | None = option(
        "Before all else, book the most of urgency class 1, then of 2, and so on to this one. 0 is off.",
        "CLASS",
        "integer",
        DEMAND,
        span=(0, values.MAX_WHOLE),
        label="Urgent patients",
        choices={0: "Weigh urgency against waiting and time", 1: "As many of class 1 as possible first"}
        | {2: "Class 1 first, then class 2", 3: "Class 1 first, then 2, then 3"}
        | {4: "Class 1 first, then 2, 3 and 4"},
        phrase=lambda last: f"{classes_up_to(last)} first",
        only_ranks=True,
        off=0,
    )
    rules: tuple[str, ...] = option(
        "The rule plugins to keep to, by name; see `orsched plugins`.",
        "NAME",
        "string array",
        DEMAND,
        default=(),
        flag="--rule",
        label="Extra rules installed by your IT",
        example="None, or their names",
        phrase=lambda names: f"rule{'s' * (len(names) > 1)} {' and '.join(names)}",
    )
    book_from: str | None = option(
        "The first day that takes new bookings: a day number, a date, a weekday or today. Before it, only "
        "pinned patients are booked, and an earlier plan's lists stay as they are.",
        "DAY",
        "string integer",
        DEMAND,
        parse=parse_book_from,
        phrase=book_from_words,
        judged_by="open_for_booking",
    )
    release_sessions: bool = option(
        "Then empty as many sessions as possible, with no patient lost or made late. It takes half the time.",
        takes="boolean",
        group=DEMAND,
        default=False,
        label="Sessions to release",
        choices={False: "Leave cases where they fit best", True: "Empty as many sessions as possible"},
    )


# The settings of a schedule that states none, such as another tool's.
UNSTATED = Settings()

OPTIONS = declared(Settings)
DEMANDS = tuple(name for name, one in OPTIONS.items() if one.phrase)
LEGALITY = tuple(name for name in DEMANDS if not OPTIONS[name].only_ranks)  # what `check` judges by
STANDING = tuple(fields_dict(Defaults))  # what a hospital may keep in its instance

SIMULATION_OPTIONS = by_name(
    scenarios=Option("How many random weeks to replay.", "N", "integer", default=1000, span=(1, 100_000)),
    seed=OPTIONS["seed"],
    default_sd=Option(
        "The standard deviation, as a share of the duration, of patients with no duration_sd.",
        "20%",
        "string number",
        default="20%",
    ),
    early_start=Option(
        "How many minutes before their planned time a patient may start. any: back to back.",
        "MIN|any",
        "string integer",
        default=0,
    ),
)
FORECAST_OPTIONS = by_name(
    weeks=Option("How many weeks to plan.", "N", "integer", default=26, span=(1, 156)),
    arrivals=Option(
        "New patients a week: in all, or of one specialty. Else estimated from the list's latest.",
        "[SPECIALTY=]N",
        "string number array object",
    ),
    add_sessions=Option(
        "For a second scenario: one more session a week for this specialty, or so many, or one on that day.",
        "SPECIALTY[=N|DAY]",
        "string array object",
        flag="--add-session",
    ),
    add_beds=Option(
        "For a second scenario: so many more beds in this ward, at the weekend too.",
        "[WARD=]N",
        "string integer array object",
    ),
    seeds=Option("How many draws of the arrivals give the ranges.", "N", "integer", default=3, span=(1, 50)),
    rota_weeks=Option(
        "Repeat the first so many weeks of the sessions. Else the cycle is found from them.",
        "N",
        "integer",
        span=(1, 52),
    ),
)
OUTPUT_OPTIONS = by_name(
    anonymous=Option(
        "Number the cases, and leave out ids, details and notes that may name a patient.",
        takes="boolean",
        group=OUTPUT,
    ),
    simulate=Option(
        "Replay the plan with random durations and stays, and add the risks.", takes="boolean", group=OUTPUT
    ),
)


def demand_phrases(settings: Settings) -> dict[str, str]:
    """Each demand that is stated, in words."""
    stated = ((OPTIONS[name], getattr(settings, name)) for name in DEMANDS)
    return {one.name: one.phrase(value) for one, value in stated if one.phrase and value not in (None, ())}
