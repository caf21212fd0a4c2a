"""The generator's options, and what each adds to an instance."""

from collections.abc import Mapping
from random import Random

from attrs import evolve

from orsched.analysis.generate import hospital
from orsched.analysis.generate.costs import with_costs
from orsched.analysis.generate.master_schedule import with_master_schedule
from orsched.analysis.generate.own_rules import with_own_rules
from orsched.analysis.generate.papers_week import papers_week, weekly_blocks
from orsched.analysis.generate.urgency import with_urgency
from orsched.model import values
from orsched.model.errors import Fault, InputError
from orsched.model.instance import Instance
from orsched.model.shares import parse_share
from orsched.model.validation import MAX_DAYS, MAX_MATRIX_PATIENTS, MAX_ROWS

PATIENTS, THEATRES = 150, 10  # by default: of the paper's settings, and of a hospital
PATIENTS_PER_ROOM = 30
MAX_ROOMS = 667  # their blocks are the most an instance may have


def generate(
    setting: str = "week",
    *,
    patients: int | None = None,
    seed: int = 0,
    rooms: int | None = None,
    turnover: str | None = None,
    rules: bool = False,
    urgency: bool = False,
    master_schedule: bool = False,
    costs: bool = False,
    weeks: int = 1,
    book_from: int = 0,
    spread: float | str = 0.0,
) -> Instance:
    """A random instance: `"week"` surgery with wards shut at the weekend, `"long"` stays, or a `"hospital"`.

    The first two have 150 patients, and one room for 30 patients a week unless `rooms` says otherwise;
    specialties, surgeons and beds follow the rooms. `turnover` is `"matrix"` (a time for each pair of
    patients, the default) or `"two-value"`. `rules` adds a hospital's own rules to the same week, and
    `urgency` classes, days waited and due days. `master_schedule` gives each block to one specialty.

    A `"hospital"` is a district's: 10 rooms with 300 patients each, owned sessions, shared wards, classes and
    an overrun margin. With a `spread` such as `"20%"`, its cases' minutes differ by up to that share.

    `costs` adds to `urgency` day costs, an optional list each Saturday and a surgeon with two rooms. The
    blocks repeat for `weeks`, and new bookings start on day `book_from`.
    """
    spread, is_hospital = parse_share(spread, "spread"), setting == "hospital"
    turnover = "matrix" if turnover is None and not is_hospital else turnover
    _validate(setting, patients, seed, rooms, turnover, weeks)
    if is_hospital:
        own = "is not for the setting hospital, which has its own"
        given = {"turnover": turnover == "matrix", "rules": rules, "master_schedule": master_schedule}
        _refuse({name: own for name, is_given in given.items() if is_given})
        rooms = rooms or (max(1, round(patients / hospital.PATIENTS_PER_THEATRE)) if patients else THEATRES)
        patients = patients or min(hospital.PATIENTS_PER_THEATRE * rooms, MAX_ROWS["patients"])
    else:
        _refuse({"spread": "is only for the setting hospital" if spread else None})
        patients = patients or PATIENTS
        rooms = rooms or max(1, round(patients / (PATIENTS_PER_ROOM * weeks)))
    key = f"{setting} {patients} {rooms} {seed}"
    sessions = hospital.SESSIONS_PER_THEATRE * rooms if is_hospital else len(list(weekly_blocks(rooms)))
    _validate_calendar(sessions + costs, weeks, book_from)
    if is_hospital:
        week = hospital.district_hospital(Random(key), patients, rooms, spread)
    else:
        week = papers_week(Random(key), setting, patients, rooms, turnover, weeks)
    week = evolve(week, name=f"{setting}-{patients}-{seed}")
    if master_schedule:
        week = evolve(with_master_schedule(week), name=f"{week.name}-master")
    if weeks > 1:
        week = _repeated(week, weeks)
    # Each has a stream of its own, so that it changes nothing else.
    if rules:
        week = with_own_rules(week, Random(f"{key} rules"))
    if (urgency or costs) and not is_hospital:
        week = with_urgency(week, Random(f"{key} urgency"))
    week = evolve(week, book_from=book_from)
    return with_costs(week) if costs else week


def _repeated(week: Instance, weeks: int) -> Instance:
    blocks = (evolve(block, day=block.day + 7 * k) for k in range(weeks) for block in week.blocks)
    wards = (
        ward
        if isinstance(ward.occupied, int)
        else evolve(ward, occupied=(*ward.occupied, *[0] * 7 * weeks)[: 7 * weeks])
        for ward in week.wards
    )
    return evolve(
        week, name=f"{week.name}-{weeks}weeks", days=7 * weeks, blocks=tuple(blocks), wards=tuple(wards)
    )


def _validate(
    setting: str, patients: int | None, seed: int, rooms: int | None, turnover: str | None, weeks: int
) -> None:
    causes = {
        "setting": values.one_of("week", "long", "hospital")(setting),
        "patients": values.optional(values.whole(1, MAX_ROWS["patients"]))(patients),
        "seed": values.whole(0, 2**63 - 1)(seed),
        "rooms": values.optional(values.whole(1, MAX_ROOMS))(rooms),
        "turnover": values.optional(values.one_of("matrix", "two-value"))(turnover),
        "weeks": values.whole(1, MAX_DAYS // 7)(weeks),
    }
    if not causes["patients"] and turnover == "matrix" and (patients or 0) > MAX_MATRIX_PATIENTS:
        causes["turnover"] = f"a matrix serves at most {MAX_MATRIX_PATIENTS:,} patients; choose two-value"
    _refuse(causes)


def _validate_calendar(each_week: int, weeks: int, book_from: int) -> None:
    too_many = f"gives more than {MAX_ROWS['blocks']:,} blocks; give fewer weeks or rooms"
    _refuse(
        {
            "weeks": too_many if each_week * weeks > MAX_ROWS["blocks"] else None,
            "book_from": values.whole(0, 7 * weeks - 1)(book_from),
        }
    )


def _refuse(causes: Mapping[str, str | None]) -> None:
    if faults := [Fault(cause, place, kind="bad_value") for place, cause in causes.items() if cause]:
        raise InputError(faults)
