"""Day costs, optional sessions, a surgeon's rooms at once and the first day to book."""

import pytest
from attrs import evolve

import orsched
from builders import MONDAY, block, instance, patient
from orsched import Surgeon
from orsched.files.tables.writers.sheets import SheetMaker
from orsched.files.tables.writers.writing import write_any
from spreadsheets import table

CLASSES = table("Urgency\tDue", "1\t", "4\t2026-01-01")
SCORES = table("Score\tDue", "10\t2027-01-06", "20\t")
# Four cases fill a session, so the last four would wait.
QUEUE = "id,duration,Score\n" + "".join(f"P{k},60,{score}\n" for k, score in enumerate([50] * 4 + [10] * 4))


def costs(week):
    return [(p.priority, p.delay_cost, p.late_cost) for p in week.patients]


def sessions(header, regular, extra):
    rows = f"A\t2027-01-04\t08:00\t240\t{regular}\nA\t2027-01-09\t08:00\t240\t{extra}\n"
    return f"room\tday\tstart\tminutes\t{header}\n{rows}"


def block_costs(desk, blocks, **options):
    return [each.cost for each in desk.load(QUEUE, blocks, turnover=0, **options).blocks]


def plan_notes(week, kind):
    return " ".join(note for note in week.notes if note.kind == kind)


def test_classes_get_day_costs_unless_turned_off(desk):
    assert costs(desk.load(CLASSES)) == [(8.56, 0.08, 0), (4.56, 0.04, 0.04)]
    assert "Sooner is better" in desk.notes
    off = desk.load(CLASSES, settings=desk.file("settings.csv", "Day costs,no\n"))
    assert costs(off) == [(8, 0, 0), (4, 0, 0)]


def test_due_dates_alone_give_day_costs_and_a_bare_list_gets_none(desk):
    assert costs(desk.load(table("Due", "2026-01-01"))) == [(4.56, 0.04, 0.04)]
    assert costs(desk.load()) == [(1, 0, 0)]


@pytest.mark.parametrize("days", [1, 42, 366])
def test_any_day_beats_none_and_a_sooner_one_is_better(desk, days):
    rows = "1\t2026-01-01\t", "4\t2027-01-20\t2027-02-01", "4\t2027-01-05\t2029-01-01"
    text = table("Urgency\tDue\tNot before", *rows)
    plain, costed = (desk.load(text, days=days, day_costs=wanted).patients for wanted in (False, True))
    for before, after in zip(plain, costed, strict=True):
        worths = [after.worth(day) for day in range(after.earliest_day or 0, days)]
        assert worths == sorted(set(worths), reverse=True)
        assert min([after.priority, *worths]) >= before.priority > 0


def test_own_scores_get_day_costs_only_by_the_option(desk, tmp_path):
    orsched.save(own := desk.load(SCORES), tmp_path / "own.json")
    assert costs(own) == [(10, 0, 0), (20, 0, 0)]
    for week in (
        desk.load(SCORES, day_costs="yes"),
        orsched.load_tables(tmp_path / "own.json", day_costs=True),
    ):
        assert costs(week) == [(10, 0.0893, 0.0893), (20, 0.187, 0)]  # 10 is to 11.2 as 0.0893 to 0.1
        assert "Their score is kept" in plan_notes(week, "assumption")


def test_a_list_with_some_scores_of_its_own_is_treated_alike_throughout(desk):
    text = table("Score\tUrgency", "20\t", "\t1")
    assert costs(desk.load(text)) == [(20, 0, 0), (8, 0, 0)]
    assert "No day costs are set" in desk.notes
    assert costs(desk.load(text, day_costs=True)) == [(20, 0.187, 0), (8, 0.0748, 0)]


@pytest.mark.parametrize("name", ["week.json", "week.xlsx", "week"])
@pytest.mark.parametrize("wanted", [None, True, False])
def test_no_rule_is_applied_twice(desk, tmp_path, name, wanted):
    write_any(week := desk.load(CLASSES, sessions("Optional", "", "yes")), tmp_path / name)
    assert orsched.load_tables(tmp_path / name, day_costs=wanted) == week


@pytest.mark.parametrize(
    "headers",
    [
        *("Delay cost\tLate cost", "Costo di attesa\tCosto del ritardo", "Custo de espera\tCusto de atraso"),
        *("Coste de espera\tCoste de retraso", "Coût d'attente\tCoût de retard"),
        *("Wartekosten\tVerspätungskosten", "Wachtkosten\tOverschrijdingskosten"),
    ],
)
def test_stated_costs_win(desk, headers):
    text = table(f"Score\tUrgency\tDue\t{headers}", "20\t\t0\t0,5\t2", "\t4\t2026-01-01\t0\t")
    assert costs(desk.load(text, day_costs=True)) == [(20, 0.5, 2), (4.28, 0, 0.04)]


def test_a_score_that_day_costs_would_take_too_high_is_refused(desk):
    assert "or --day-costs no" in desk.fault(table("Urgency\tDelay cost", "1\t1e9"))


@pytest.mark.parametrize("cell", ["-1", "1e12", "dear"])
def test_a_bad_cost_is_placed(desk, cell):
    assert desk.fault(table("Late cost", "1", cell)).startswith("patients.csv: row 3, column C")
    assert desk.fault(QUEUE, sessions("Cost (score)", "", cell)).startswith("blocks.csv: row 3, column E")


@pytest.mark.parametrize(
    "blocks",
    [
        sessions("Cost (score)", "", "7"),
        sessions("Kosten in Punkten", "0", "7"),
        sessions("Optional\tCost", "no\t0", "yes\t7"),
    ],
)
def test_a_cost_that_is_plainly_meant_is_used(desk, blocks):
    assert block_costs(desk, blocks) == [0, 7]


@pytest.mark.parametrize(
    ("blocks", "expected"),
    [
        (sessions("Cost", "", "7"), [0, 0]),
        (sessions("cost", "4000", "n/k"), [0, 0]),
        (sessions("Optional\tCost", "\t5", "yes\t7"), [0, 24]),
        (sessions("Optional\tCoût (€)", "\t", "yes\t7"), [0, 24]),
        (sessions("Optional\tSession cost", "\t", "yes\t7 GBP"), [0, 24]),
    ],
)
def test_money_changes_no_plan_and_is_named(desk, blocks, expected):
    week = desk.load(QUEUE, blocks, turnover=0)
    assert [each.cost for each in week.blocks] == expected
    assert "as it may be money" in plan_notes(week, "ignored_column")


def test_a_patients_cost_in_money_is_not_read(desk):
    assert costs(desk.load(table("Cost\tDelay cost (EUR)", "900\t40"))) == [(1, 0, 0)]
    assert "'Delay cost (EUR)' is not read" in desk.notes


def test_a_cost_that_no_list_repays_is_asked_about(desk):
    blocks = sessions("Optional\tCost", "\t", "yes\t4500")
    money, points = desk.question(QUEUE, blocks).choices
    assert block_costs(desk, blocks, columns=money) == [0, 24]
    assert block_costs(desk, blocks, columns=points) == [0, 4500]
    assert "no list would repay this one: row 3" in desk.notes


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        *[("Optional", "x"), ("Facoltativa", "sì"), ("Opcional", "sim"), ("Optioneel", "ja")],
        *[("Status", "Extra (optional)"), ("Status", "If needed"), ("Statut", "Facultatif")],
        *[("Status", "bei Bedarf"), ("Status", "WLI")],
    ],
)
def test_an_optional_session_costs_most_of_a_list_of_those_who_would_wait(desk, header, cell):
    assert block_costs(desk, sessions(header, "", cell), statuses="WLI=optional") == [0, 24]
    assert "its cost is 24 for A on Sat 9 Jan" in desk.notes


def test_an_extra_session_is_not_optional(desk):
    assert block_costs(desk, sessions("Status", "", "Extra")) == [0, 0]


def test_optional_sessions_join_only_each_other(desk):
    blocks = "room,day,start,minutes,Cost (score)\nA,0,08:00,120,\nA,0,10:00,120,2\nA,0,12:00,120,3\n"
    assert block_costs(desk, blocks, join_sessions=True) == [0, 5]


@pytest.mark.parametrize(
    "header",
    [
        *("Rooms at once", "Sale contemporanee", "Salas simultâneas", "Quirófanos a la vez"),
        *("Salles en parallèle", "Säle gleichzeitig", "Kamers tegelijk"),
    ],
)
def test_rooms_at_once(desk, header):
    file = desk.file("surgeons.csv", f"Surgeon,Away,{header}\nLee,Mon,\nLee,Tue,2\nShah,,\n")
    assert desk.load(surgeons=file).rooms_at_once == {"Lee": 2}


def test_the_rooms_that_a_surgeon_uses_are_not_rooms_at_once(desk):
    file = desk.file("surgeons.csv", "Surgeon,Rooms\nLee,2\n")
    week = desk.load(surgeons=file)
    assert not week.rooms_at_once and "'Rooms' is not read" in plan_notes(week, "ignored_column")
    assert desk.load(surgeons=file, columns="surgeons.rooms=Rooms").rooms_at_once == {"Lee": 2}
    file = desk.file("surgeons.csv", "Surgeon,Rooms at once\nLee,0\n")
    assert desk.fault(surgeons=file).startswith("surgeons.csv: row 2, column B")


@pytest.mark.parametrize(
    ("row", "day"),
    [
        *[("Book from,2027-01-13", 9), ("Book from,Wednesday", 2), ("Buchen ab,3", 3)],
        *[("Book from,2026-12-01", 0), ("Book from,-", 0), ("Book from,06/01/2027\nDate order,dmy", 2)],
    ],
)
def test_book_from(desk, row, day):
    settings = desk.file("settings.csv", f"{row}\n")
    assert desk.load(settings=settings, start_date=MONDAY, days=14).book_from == day


@pytest.mark.parametrize("cell", ["soon", "Mon-Wed", "2030-01-01"])
def test_a_bad_book_from_is_placed(desk, cell):
    settings = desk.file("settings.csv", f"Book from,{cell}\n")
    assert desk.fault(settings=settings).startswith("settings.csv: row 1, column B")


def test_only_an_instance_that_uses_them_gets_the_columns():
    plain = instance([patient("A")], surgeons=[Surgeon(id="Lee")])
    full = evolve(
        plain,
        patients=(patient("A", delay_cost=1, late_cost=2),),
        blocks=(block(cost=3),),
        surgeons=(Surgeon(id="Lee", rooms=2),),
        book_from=1,
    )

    def labels(week):
        sheets = SheetMaker(week).sheets()
        return {cell for rows in sheets.values() for cell in rows[0]} | {row[0] for row in sheets["settings"]}

    assert labels(full) - labels(plain) == {
        "delay_cost",
        "late_cost",
        "cost (score)",
        "rooms at once",
        "book_from",
    }
