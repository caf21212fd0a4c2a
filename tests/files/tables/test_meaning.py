"""Facts in a waiting list are obeyed, asked about or named, in each language that the reader knows."""

import datetime
from statistics import fmean

import openpyxl
import pytest

import orsched
from builders import MONDAY
from orsched import Pin
from orsched.analysis.generate.case_mix import CASE_MIX
from orsched.files.tables.readers.typical import TYPICAL
from orsched.files.tables.writers.template import template_sheets
from orsched.files.tables.writers.writing import write_sheets
from spreadsheets import table, workbook


@pytest.mark.parametrize(
    ("header", "kept", "gone"),
    [
        ("Waiting list status", "Waiting|On waiting list|", "Cancelled by patient|Patient deceased|Not fit"),
        ("Status", "Ready for surgery", "Removed from waiting list|SUSPENDED - medical|Treated"),
        ("Stato", "In lista d'attesa|Attivo", "Annullato|Sospesa|Deceduto|Non idoneo"),
        ("Situação", "Em espera|Aguardando cirurgia", "Cancelada|Suspenso|Óbito"),
        ("Estado del paciente", "En lista de espera|Activo", "Anulado|Suspendida|Fallecido|Baja"),
        ("Statut", "En attente|Actif", "Annulé|Reportée|Décédé"),
        ("Patientenstatus", "Auf der Warteliste|aktiv", "Storniert|Abgesagt|verstorben"),
        ("Status", "Op wachtlijst|Actief", "Geannuleerd|Overleden|Uitgesteld"),
        ("Cancelled?", "no|0|", "Y|1|2026-12-01"),
        ("Date of death", "|01/01/1900|NULL", "13/12/2026"),
        ("Active", "yes|", "no"),
        ("Admission status", "Waiting", "Cancelled"),
        ("Patient status\tBooking status", "Active\tUnbooked", "Active\tCancelled|Deceased\tWho knows"),
    ],
)
def test_statuses(desk, header, kept, gone):
    week = desk.load(table(header, *kept.split("|"), *gone.split("|")))
    ids = [f"P{k}" for k in range(f"{kept}|{gone}".count("|") + 1)]
    assert [p.id for p in week.patients] == ids[: kept.count("|") + 1]
    assert [each.id for each in week.set_aside] == ids[kept.count("|") + 1 :]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        *(
            ("Status", c)
            for c in ("Waiting for MRI", "Not cancelled", "Cancelled - rebook", "Booked", "7", "?")
        ),
        ("Comments", "Deceased 3 Jan"),
        ("Flag", "Deceased"),
    ],
)
def test_an_unclear_status_is_asked_about_and_each_choice_answers(desk, header, cell):
    text = table(header, cell, cell, "")
    asked = desk.question(text)
    assert asked.option == "statuses" and "--status" in asked.cause
    assert [len(desk.load(text, statuses=[choice]).patients) for choice in asked.choices] == [3, 1]


def test_a_status_confirms_a_plain_date(desk):
    text = table("Status\tDate", "Booked\t2027-01-04", "Waiting\t2026-03-01", "Provisional\t2027-01-04")
    assert desk.values("pin", text) == [Pin(day=0), None, None]
    assert desk.values("pin", table("Status\tDate", "Waiting\t2026-03-01")) == [None]


def test_surgery_dates_that_only_some_have_are_asked_about(desk):
    text = table("Data intervento", "2027-01-04", "")
    assert [desk.values("pin", text, columns=c)[0] for c in desk.question(text).choices] == [Pin(day=0), None]


def test_a_row_filter(desk):
    text = table("Site\tStatus", "North\tX", "South\tX", "east\tX", "North\tY")
    assert desk.values("id", text, only=["Site=north", "site=East", "Status=X"]) == ["P0", "P2"]
    assert desk.values("id", text, skip={"Site": ["North", "South"]}, statuses={"x": "plan"}) == ["P2"]
    assert "keeps no row" in desk.fault(table("Site", "North"), only="Site=West")
    assert "no column is headed 'Sight'" in desk.fault(table("Site", "North"), only="Sight=North")
    blocks = "day,minutes,Site\nMon,60,North\nTue,60,South\n"
    assert [b.day for b in desk.load(blocks=blocks, only="blocks.Site=South").blocks] == [1]


@pytest.mark.parametrize(
    "header",
    [
        *("Target date", "Breach date", "Deadline", "Target", "Data di scadenza", "Prazo", "Fecha límite"),
        *("Date d'échéance", "Fällig am", "18 week breach date", "Da operare entro", "Streefdatum"),
    ],
)
def test_due_dates(desk, header):
    text = table(header, "2027-03-01", "2027-01-18", "2027-01-04", "2026-01-01", "31/12/9999")
    week = desk.load(text, day_costs=False)
    assert [p.due_day for p in week.patients] == [56, 14, 0, -368, None]
    assert [(p.priority, p.latest_day) for p in week.patients] == [(k, None) for k in (1, 2, 3, 4, 1)]


def test_the_earlier_of_two_due_dates_counts_and_a_given_score_stands(desk):
    (read,) = desk.load(table("Score\tBreach date\tTarget date", "2.5\t2027-01-05\t2027-02-01")).patients
    assert (read.due_day, read.priority) == (1, 2.5)
    assert desk.values("priority", table("Due", "2027-01-04"), due_window=0) == [1]


@pytest.mark.parametrize("cell", ["01/01/1900", "1899-12-30", "1970-01-01", "00/00/0000", "0001-01-01 00:00"])
def test_placeholder_dates(desk, cell):
    (read,) = desk.load(
        table("Urgency\tListed\tTCI date\tDue", f"4\t{cell}\t{cell}\t{cell}"), day_costs=False
    ).patients
    assert (read.priority, read.waited, read.pin, read.due_day) == (1, None, None, None)


@pytest.mark.parametrize(
    "headers",
    [
        *("Actual duration,Planned duration", "Duration,Estimated minutes", "Knife time,Room time"),
        *("Durata effettiva,Durata prevista", "Duração real,Duração", "Duración real,Tiempo estimado"),
        *("Durée réelle,Durée prévue", "Ist-Dauer,Plandauer", "Schnitt-Naht-Zeit,Saalzeit"),
        *(
            "Werkelijke duur,Geplande duur",
            "Durata intervento,Tempo di sala",
            "Skin to skin (min),Theatre time",
        ),
    ],
)
def test_planned_goes_before_actual_and_room_before_knife(desk, headers):
    assert desk.values("duration", f"id,{headers}\nA,50,80\n") == [80]
    assert "also fits duration" in desk.notes


@pytest.mark.parametrize(
    "text",
    [
        *(
            "Durata (secondi)\n5400",
            "duration_sec\n5400",
            "Duration （s）\n5400",
            "Dauer [s]\n5400",
            "Duration\n5400 s",
        ),
        *("Hour(s)\n1.5", "Inizio,Fine\n8.30,10.00", "Hora de inicio,Hora de fin\n23:00,00:30"),
        *(
            "Début,Fin\n8h30,10h00",
            "OP-Beginn,OP-Ende\n08:30,10:00",
            "Surgery time,Start,End\n9:00,9:00,10:30",
        ),
        "Start,End,Wheels In,Wheels Out\n1/3/22 7:30,1/3/22 8:00,1/3/22 7:05,1/3/22 8:35",
    ],
)
def test_forms_of_ninety_minutes(desk, text):
    assert desk.values("duration", "id," + text.replace("\n", "\nA,")) == [90]


@pytest.mark.parametrize(
    "text", ["Duration\nA,900\nB,1200\nC,3600", "Duration(s)\nA,60\nB,90", "Surgery time\nA,08:30\nB,13:00"]
)
def test_what_may_not_be_minutes_is_asked_about(desk, text):
    assert desk.question(f"id,{text}").option == "duration_unit"


def test_a_procedure_s_default_goes_before_its_specialty_s(desk):
    text = "id,specialty,procedure,minutes\nA,Eye,Cataract,\nB,Eye,Squint,tbc\nC,Eye,Cataract,50\n"
    assert desk.values("duration", text, default_durations="Eye=60, Cataract=20") == [20, 60, 50]


@pytest.mark.parametrize(
    ("cell", "holds"),
    [
        *((cell, ("Ali", "Bo")) for cell in ("Ali & Bo", "Ali/Bo", "Ali + Bo", "Ali and Bo", "Ali und Bo")),
        *((cell, ("Lee", "Bo")) for cell in ("Lee, Bo", "Lee e Bo", "Lee y Bo", "Lee en Bo")),
        ("Dr Ali, Dr Bo", ("Dr Ali", "Dr Bo")),
        ('"Lee\nShah"', ("Lee", "Shah")),
        *((cell, (cell,)) for cell in ("Ortega y Gasset", "Cole, Ann", "GS/01")),
        ("Pooled", ()),
    ],
)
def test_surgeons_in_one_cell(desk, cell, holds):
    assert desk.values("holds", table("Surgeon", cell, "Lee", "Shah"))[0] == holds


def test_either_of_two_surgeons_is_asked_about(desk):
    text = table("Surgeon", "Ali or Bo")
    holds = [desk.values("holds", text, two_surgeons=choice)[0] for choice in desk.question(text).choices]
    assert holds == [("Ali",), ("Ali", "Bo")]


def test_one_person_by_name_and_birth_date_but_not_by_a_placeholder(desk):
    text = table("Name\tDOB", "Ann Lee\t1950-02-13", "ann lee\t1950-02-13", "Ann Lee\t1990-01-01")
    assert desk.values("person", text) == ["as in row 2", "as in row 2", None]
    assert desk.values("person", table("MRN", "unknown", "Unknown", "000")) == [None] * 3
    text = "MRN,Minutes\nM1,30\nM1,30\n"
    assert desk.values("person", text, columns=desk.question(text).choices) == ["M1", "M1"]


@pytest.mark.parametrize(
    ("header", "name"),
    [
        ("Surname|Forename|D.O.B.|Laterality|Allergy", "Lee|Ann"),
        ("Cognome|Nome|Data di nascita|Lato|Allergie", "Lee|Ann"),
        ("Nome do paciente|Data de nascimento|Lateralidade|Alergias", "Lee, Ann"),
        ("Paciente|Fecha de nacimiento|Lado|Alergias", "Lee, Ann"),
        ("Nom|Prénom|Date de naissance|Côté|Allergies", "Lee|Ann"),
        ("Name|Vorname|Geburtsdatum|Seite|Allergien", "Lee|Ann"),
        ("Naam|Geboortedatum|Zijde|Allergieën", "Lee, Ann"),
    ],
)
def test_details_have_the_same_labels_in_each_language(desk, header, name):
    (details,) = desk.values("details", table(header, f"{name}|13/02/1950|L|-").replace("|", "\t"))
    assert details == {"name": "Lee, Ann", "birth date": "13/02/1950", "side": "L", "allergies": "-"}


def test_any_column_can_be_asked_for(desk, tmp_path):
    text = table("Diet\tPuoli\tName", "Soft\tV\tAnn")
    assert desk.values("details", text, details=["diet", "side=Puoli", "name="]) == [
        {"Diet": "Soft", "side": "V"}
    ]
    assert desk.question(text, details="Food").choices == ("id", "duration", "Diet", "Puoli", "Name")
    rows = [["id", "minutes", "Born"], ["A", 30, datetime.datetime(1950, 2, 13)]]
    assert desk.values("details", workbook(tmp_path / "w.xlsx", List=rows)) == [{"birth date": "1950-02-13"}]


@pytest.mark.parametrize(
    ("header", "cell", "named"),
    [
        *(
            (header, "x y", True)
            for header in ("Anaesthetist", "Solo mattina", "Isolierung", "Preferred day")
        ),
        ("Xyz", "yes", True),
        ("Xyz", "2027-01-05", True),
        ("Notes", "was cancelled last time", True),
        *((header, "x y", False) for header in ("Postcode", "Insurer", "Notes", "Marital status")),
        ("Isolation", "no", False),
    ],
)
def test_an_ignored_column_that_may_limit_the_plan_is_named_in_it(desk, header, cell, named):
    notes = desk.load(table(header, cell)).notes
    assert any(repr(header) in note for note in notes if note.kind == "ignored_column") == named


@pytest.mark.parametrize(
    "text",
    [
        "id   specialty        minutes\n1    General Surgery  60\n2    Eye              90  \n",
        'id specialty minutes score\n1 "General Surgery" 60 1,5\n2 Eye 90 2,5\n',
        "id,specialty,minutes\n1,General Surgery,60\n2,Eye,90\nAverage,,75\n",
        "id,specialty,minutes\n1,General Surgery,60\n2,Eye,90\n,,150\n",
        "id,specialty,minutes,,Total minutes\n1,General Surgery,60,,150\n2,Eye,90,,\n",
    ],
)
def test_spaces_and_summaries(desk, text):
    assert [(p.specialty, p.duration) for p in desk.load(text).patients] == [
        ("General Surgery", 60),
        ("Eye", 90),
    ]


def test_a_short_row_between_spaces_is_not_shifted(desk):
    assert "row 3: has fewer cells" in desk.fault("id minutes nights\n1 60 0\n2 30\n3 60 0\n")


def test_skipping_bad_rows_hides_no_question_and_never_everyone(desk):
    assert desk.question(table("Priority", 1, 2), skip_bad_rows=True).option == "priority"
    assert "not -5" in desk.fault("id,minutes\nA,-5\n", skip_bad_rows=True)
    assert desk.values("duration", "id,minutes\nA,60\nA,70\nB,1,5\nC,80\n", skip_bad_rows=True) == [60, 80]


def test_the_columns_that_were_taken_are_told_even_with_faults(desk):
    taken = {}
    desk.faults("Case No,Booked time,Insurer\nA,x,y\n", on_columns=taken.__setitem__)
    assert taken["patients"] == {"id": "Case No", "duration": "Booked time"}


@pytest.mark.parametrize(
    "patients",
    [
        table("Urgency\tListed", "1\t03/06/2026"),
        table("Score", "1,250"),
        table("Priority", 1),
        "id,Kesto\nA,60\n",
    ],
)
def test_each_choice_of_a_question_is_an_answer(desk, patients):
    asked = desk.question(patients)
    weeks = [desk.load(patients, **{asked.option: choice}) for choice in asked.choices]
    assert len(set(weeks)) == len(asked.choices) > 0


def test_the_template_has_safe_defaults_and_beds_by_day(tmp_path):
    write_sheets(template_sheets(MONDAY), path := tmp_path / "week.xlsx")
    week = orsched.load(path)
    assert (week.defaults.urgent_first, week.turnover.between_blocks) == (1, 30)
    assert week.wards[0].occupied == (2, 1, 1, 0, 0, 0, 0)
    assert week.patients[2].pin == Pin(day=1, room="Theatre 1", start="08:00")
    lines = []
    orsched.load_tables(path, on_note=lines.append)
    assert "Ignored" not in "".join(lines) and {note.kind for note in week.notes} == {"assumption"}
    offers = openpyxl.load_workbook(path)["Patients"].data_validations.dataValidation
    assert {'"1,2,3,4"', '"Left,Right,Both"'} <= {each.formula1 for each in offers}


@pytest.mark.parametrize(
    "text",
    [
        "id,specialty\nA,Urology\nB,Eyes\n",
        "id,specialty\nA,Orthodontics\n",
        "id,specialty,Needed\nA,Urology,1h30\n",
    ],
)
def test_durations_are_not_guessed_for_another_specialty_or_beside_what_may_be_one(desk, text):
    assert "no column for duration" in desk.fault(text)


def test_the_guessed_durations_are_those_of_the_published_case_mix():
    for name, mix in CASE_MIX.items():
        mean = fmean(mix.means, mix.frequencies)
        squares = [sd**2 + (own - mean) ** 2 for own, sd in zip(mix.means, mix.deviations, strict=True)]
        assert TYPICAL[name][:2] == (round(mean), round(fmean(squares, mix.frequencies) ** 0.5))
