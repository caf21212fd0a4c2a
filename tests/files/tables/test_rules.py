"""A hospital's own rules, as planners write them in tables."""

import attrs
import pytest

import orsched
from builders import MONDAY
from documents import RULES_FILE, faults
from orsched import Defaults, Pin, Resource
from orsched.files.tables.readers.defaults import DEFAULTS
from orsched.files.tables.writers.guidance import note_on
from orsched.files.tables.writers.sheets import SheetMaker
from spreadsheets import table, workbook

WEEK = "room,date,start,minutes\nA,2027-01-04,08:00,240\nA,2027-01-05,08:00,240\nA,2027-01-05,13:00,240\n"
WARDS = "ward,beds\nsurgery,5\nICU,1\n"


@pytest.fixture
def book(tmp_path):
    def write(header=(), *rows, **sheets):
        patients = [["id", "duration", *header], *([f"P{k}", 30, *row] for k, row in enumerate(rows or [()]))]
        blocks = [line.split(",") for line in WEEK.splitlines()]
        return workbook(tmp_path / "w.xlsx", **{"Patients": patients, "Blocks": blocks, **sheets})

    return write


@pytest.mark.parametrize(
    ("header", "first"),
    [
        (
            "ICU nights|Pre-op nights|Equipment|Second surgeon|"
            "Dates unavailable|NHS number|Booked date|Order",
            "First",
        ),
        (
            "Notti in terapia intensiva|Notti prima|Attrezzatura|Secondo chirurgo|"
            "Non disponibile|Codice fiscale|Data confermata|Ordine",
            "primo",
        ),
        (
            "Dias de UTI|Noites antes|Equipamento|Segundo cirurgião|"
            "Indisponível|Prontuário|Data confirmada|Ordem",
            "primeiro",
        ),
        (
            "Noches en UCI|Noches previas|Equipamiento|Segundo cirujano|"
            "No disponible|NHC|Fecha confirmada|Orden",
            "primero",
        ),
        (
            "Nuits en réanimation|Nuits avant|Équipement|Deuxième chirurgien|"
            "Indisponible|IPP|Date confirmée|Ordre",
            "premier",
        ),
        (
            "Intensivtage|Nächte vor OP|Geräte|2. Operateur|"
            "Nicht verfügbar|Patientennummer|OP-Termin|Reihenfolge",
            "zuerst",
        ),
        (
            "IC-nachten|Nachten vooraf|Apparatuur|Tweede chirurg|Verhinderd|BSN|Bevestigde datum|Volgorde",
            "eerste",
        ),
    ],
    ids=["en", "it", "pt", "es", "fr", "de", "nl"],
)
def test_headers_in_each_language(desk, header, first):
    text = table(f"los|{header}", f"3|2|1|Robot|Lee|2027-01-06|M1|2027-01-05|{first}").replace("|", "\t")
    (read,) = desk.load(text, WEEK, WARDS).patients
    assert (read.icu_nights, read.nights_before, read.needs) == (2, 1, ("Robot", "Lee"))
    assert (read.unavailable, read.person, read.pin, read.order) == ((2,), "M1", Pin(day=1), "early")


def test_columns_that_only_look_like_rules_are_ignored(desk):
    text = table("Position\tOrder\tDate\tTheatre\tDetails\tBooked", "Supine\t4711\t2026-03-01\tB\tfrail\t45")
    assert desk.load(table("", "")).patients == desk.load(text).patients
    assert "Ignored: 'Position', 'Order', 'Date', 'Theatre', 'Details', 'Booked'" in desk.notes
    assert desk.values("duration", "id,Booked theatre time\nA,45\n") == [45]


@pytest.mark.parametrize(
    "cell",
    [
        *("2027-01-11 to 2027-01-13", "11/01/2027-13/01/2027", "11.01.2027 – 13.01.2027", "11-13 Jan"),
        *("Jan 11-13, 2027", "11, 12 and 13 January 2027", "dal 11/01/2027 al 13/01/2027", "11.-13. Januar"),
        *("2027-01-11, 2027-01-12, 2027-01-13", "11 Jan 2027, 12 Jan 2027 & 13 Jan 2027", "Jan 11, 12, 13"),
        *('"2027-01-11\n2027-01-12\n2027-01-13"', "2026-12-01; 11 Jan - 13 Jan", "Mon 11 Jan to Wed 13 Jan"),
        *("du 11 au 13 janvier", "11/1-13/1"),
    ],
)
def test_lists_and_ranges_of_unavailable_days(desk, cell):
    assert desk.values("unavailable", table("Unavailable", cell)) == [(7, 8, 9)]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        *(("Unavailable", cell) for cell in ("until further notice", "13-11 Jan", "Mon, 4 Jan, Tue, 5 Jan")),
        ("Unavailable", "01/01/1900"),
        ("Unavailable", "Mon 18-20 Jan"),
        ("Days unavailable", "3"),
        ("Days unavailable", "yes"),
        ("Booked date", "4-5 Jan"),
    ],
)
def test_unclear_days_are_refused(desk, header, cell):
    assert f"row 2, column C ({header})" in desk.fault(table(header, cell))


def test_unavailable_from_and_to(desk):
    header = "Unavailable from\tUnavailable until"
    text = table(header, "2026-12-01\t2027-01-05", "Sat\t", "\tMon", "Sun\t2099-12-31", "\t")
    assert desk.values("unavailable", text) == [(0, 1), (5, 6), (0,), (6,), ()]
    assert "column D (Unavailable until): is before" in desk.fault(table(header, "Fri\tMon"))
    assert "--start-date" in desk.fault(table("Unavailable", "2027-01-04; Fri"), "day,minutes\nMon,60\n")


def test_confirmed_bookings_become_pins(desk):
    rows = "Tue\ta\t14:30\tyes", "Tue\t\tAM\tY", "Tue\tA\t\tno", "\tA\t\t", "2027-01-20\tA\t\tyes"
    patients = desk.load(table("TCI date\tTheatre\tTime\tConfirmed", *rows), WEEK).patients
    assert [p.pin for p in patients] == [
        Pin(day=1, room="A", start="13:00"),
        Pin(day=1, start="08:00"),
        *[None] * 3,
    ]
    assert patients[4].earliest_day == 16
    assert "Not confirmed, so free to go on any day: row 4" in desk.notes


def test_surgery_follows_the_nights_after_coming_in(desk):
    assert desk.load(table("TCI\tNights before", "Mon\t1"), WEEK, WARDS).patients[0].pin == Pin(day=1)


def test_a_hospital_number_is_the_person_beside_a_case_number_and_else_the_id(desk):
    assert desk.values("person", "MRN,Case ID,Minutes\nM1,A,30\nm1,B,30\nM1,C,30\n") == ["M1"] * 3
    assert desk.values("id", "MRN number,Minutes\nM1,30\n") == ["M1"]
    assert "duplicate id" in desk.fault("MRN,Minutes\nM1,30\nM1,30\n")


def test_first_and_last_on_the_list(desk):
    text = table("List position", "1st", "Last (MRSA)", "any")
    assert desk.values("order", text) == ["early", "late", None]
    assert desk.values("order", table("First on list\tLast on list", "x\t", "no\tyes")) == ["early", "late"]


def test_intensive_care_as_a_tick_and_under_its_local_name(desk):
    week = desk.load(table("los\tICU", "2\tyes", "2\tno"), WEEK, WARDS.replace("ICU", "ITU"))
    assert [(p.icu_nights, p.icu_ward) for p in week.patients] == [(1, "ITU"), (0, None)]
    assert "one night for a yes" in desk.notes
    assert "ICU" in [ward.id for ward in desk.load(table("los\tICU", "2\t1")).wards]


def test_equipment_and_further_surgeons(book):
    equipment = [["Equipment", "Quantity", "Per"], ["Robot", 1, None], ["Set, large", 2, "per day"]]
    rows = (
        ["robot, Laser", "Lee, Ann", None, "Shah"],
        ["set, large", "Shah & Cole", "yes", None],
        ["no", "nil", "no", None],
        ["Robot\nShah", None, None, None],
    )
    week = orsched.load(book(["Equipment", "Co-surgeon", "Robot", "Surgeon"], *rows, Equipment=equipment))
    assert [p.needs for p in week.patients] == [
        ("Robot", "Laser", "Lee, Ann"),
        ("Set, large", "Shah", "Cole", "Robot"),
        (),
        ("Robot", "Shah"),
    ]
    assert week.resources == (Resource(id="Robot", count=1), Resource(id="Set, large", count=2, per="day"))
    daily = book(Resources=[["Item", "Cases per day"], ["Set", 2]])
    assert orsched.load(daily).resources[0].per == "day"
    assert orsched.load(book(Equipment=[["Remember"], ["Ask stores"]])).resources == ()


def test_sessions_of_named_surgeons(desk):
    patients = table("Consultant", "Lee, Ann", "Shah")
    blocks = 'day,minutes,Consultant,Max cases\nMon,60,"lee, ann",3\nTue,60,Shah / Cole,\nWed,60,Pooled,\n'
    assert [(b.surgeons, b.max_cases) for b in desk.load(patients, blocks).blocks] == [
        (("Lee, Ann",), 3),
        (("Shah", "Cole"), None),
        (None, None),
    ]
    assert "No patient has the surgeon 'Cole'" in desk.notes


def test_sessions_that_name_their_surgeons_in_another_way(desk):
    blocks = "day,minutes,ConsultantID\nMon,60,11\n"
    assert desk.load(table("Consultant", "C011"), blocks).blocks[0].surgeons == ("C011",)
    assert "--column blocks.surgeons=" in desk.fault(table("Consultant", "Lee"), blocks)
    week = desk.load(table("Consultant", "Lee"), blocks, columns={"blocks.surgeons": ""})
    assert week.blocks[0].surgeons is None


@pytest.mark.parametrize(
    ("header", "rows", "weights", "classes"),
    [
        ("Urgency", ["P1", "soon", "C"], None, [1, 2, 3]),
        ("Priority class", [4, 1], None, [4, 1]),
        ("Score\tUrgency", ["0.5\t7", "2\t"], None, [7, None]),
        ("Urgency", ["green", "red"], "green=1,amber=3,red=8", [3, 1]),
        ("Urgency", [1, 3], "1,4,8", [3, 1]),
        ("Urgency", [0, 1], "0=9,1=3", [1, 2]),
        ("Urgency", [2, 4], "2=1,4=1", [2, 4]),
    ],
)
def test_class_1_is_the_one_that_weighs_most(desk, header, rows, weights, classes):
    assert desk.values("urgency", table(header, *rows), class_weights=weights) == classes


def test_waits_are_kept_beside_scores_and_never_stop_such_a_list(desk):
    assert desk.values("waited", table("Score\tListed\tWeeks waiting", "1\t2026-12-25\t", "1\t\t1.5")) == [
        10,
        10,
    ]
    assert desk.values("urgency", table("Score\tUrgency", "1\t1", "1\tred")) == [None, None]
    assert "ignored for row 3, column D (Urgency)" in desk.notes


def test_details_are_kept_as_written(desk):
    text = table("Details: Allergies\tdetails: Side", "None\tLeft", "\t")
    assert desk.values("details", text) == [{"Allergies": "None", "Side": "Left"}, {}]


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        (["Policy", "Open"], Defaults(policy="open")),
        (["Extra weekend beds", 0.5], Defaults(extra_weekend_beds="50%")),
        (["Extra weekend beds", "1 bed"], Defaults(extra_weekend_beds=1)),
        (["Extra weekend beds", "all"], Defaults(extra_weekend_beds="100%")),
        (["Extra weekend beds", "North = 2"], Defaults(extra_weekend_beds={"North": 2})),
        (["Minimum utilisation", "82,5 %"], Defaults(min_utilization="82.5%")),
        (["Urgent first", "yes"], Defaults(urgent_first=1)),
        (["Urgent first", "P2"], Defaults(urgent_first=2)),
        (["Urgent first", "-"], Defaults()),
    ],
)
def test_settings_set_the_standing_options(book, row, expected):
    assert orsched.load(book(Settings=[row], Wards=[["id", "beds"], ["North", 1]])).defaults == expected


def test_the_change_over_between_blocks_outlasts_new_turnovers(book):
    path = book(Settings=[["Change-over between sessions", "0:25"]])
    assert orsched.load_tables(path, turnover=5).turnover.between_blocks == 25
    assert orsched.load_tables(path, between_blocks=0).turnover.between_blocks == 0
    week = orsched.load_tables(RULES_FILE, turnover=5)
    assert (week.turnover.between_blocks, week.defaults.policy, week.start_date) == (20, "open", MONDAY)


@pytest.mark.parametrize(
    ("header", "row", "expected"),
    [
        (["los", "ICU nights"], [1, 2], "D (ICU nights): 2 is more than"),
        (["los", "ICU nights", "ICU ward"], [1, 1, "CCU"], "E (ICU ward): unknown ward"),
        (["Nights before"], [-1], "C (Nights before): must be a whole number"),
        (["Equipment"], ["Robbot"], "C (Equipment): unknown resource"),
        (["Equipment"], ["yes"], "C (Equipment): must name"),
        (["Equipment", "Second surgeon"], ["Robot", "Lee; Lee"], "D (Second surgeon): names 'Lee' twice"),
        (["First on list", "Last on list"], ["yes", "yes"], "D (Last on list): a case can't be both"),
        (["First or last"], ["second"], "C (First or last): must be first"),
        (["Booked date"], ["Wed"], "C (Booked date): there is no block on day 2 (Wed 6 Jan)"),
        (["Booked date"], ["2026-12-30"], "C (Booked date): is before the plan starts"),
        (["Unavailable", "TCI date"], ["Mon", "Mon"], "D (TCI date): the patient is unavailable"),
        (["Booked date", "Booked theatre"], ["Mon", "B"], "D (Booked theatre): there is no block"),
        (["Booked date", "Booked theatre"], [None, "A"], "C (Booked date): is missing"),
        (["Booked date", "Confirmed time"], ["Mon", "14:00"], "D (Confirmed time): there is no block"),
        (["details"], ['{"Side": 1}'], "C (details): 'Side' must be text"),
    ],
)
def test_a_fault_of_a_patient_names_its_cell(book, header, row, expected):
    wards = [line.split(",") for line in WARDS.splitlines()]
    [fault] = faults(orsched.load, book(header, row, Wards=wards, Resources=[["id", "count"], ["Robot", 1]]))
    assert f"w.xlsx: sheet Patients, row 2, column {expected}" in fault


@pytest.mark.parametrize(
    ("sheet", "rows", "expected"),
    [
        ("Resources", [["id", "count"], ["Lee", 1]], "A (id): 'Lee' is also a surgeon's id"),
        ("Resources", [["id", "count"], ["Set", "1;1;1;1;1;0;0"]], "B (count): must be one number"),
        ("Resources", [["id", "count", "per"], ["Set", 1, "week"]], "C (per): must be block"),
        ("Blocks", [["day", "minutes", "Max cases"], ["Mon-Fri", 60, -1]], "C (Max cases): must be a whole"),
        ("Settings", [["days", 7], ["min_utilization", 90]], "B (min_utilization): must be a share"),
        ("Settings", [["days", 7], ["urgent_first", -1]], "B (urgent_first): must be a whole"),
        ("Settings", [["days", 7], ["between_blocks", -1]], "B (between_blocks): must be minutes"),
        ("Settings", [["days", 7], ["extra_weekend_beds", "X=1"]], "B (extra_weekend_beds): unknown ward"),
        ("Settings", [["days", 7], ["extra_weekend_beds", 1]], "B (extra_weekend_beds): could be 100%"),
    ],
)
def test_a_fault_in_another_sheet_names_its_cell(book, sheet, rows, expected):
    [fault] = faults(orsched.load, book(["surgeon"], ["Lee"], **{sheet: rows}))
    assert f"w.xlsx: sheet {sheet}, row 2, column {expected}" in fault


def test_every_written_column_and_setting_is_read_and_has_a_note():
    sheets = SheetMaker(orsched.load(RULES_FILE)).sheets()
    labels = {name: rows[0] for name, rows in sheets.items()}
    labels["settings"] = [row[0] for row in sheets["settings"][1:]]
    assert [label for name in labels for label in labels[name] if not note_on(name, label)] == []
    assert list(DEFAULTS) == list(attrs.fields_dict(Defaults))
