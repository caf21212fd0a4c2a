"""The words that only a log uses, as in vocabulary.py."""

from orsched.files.tables.rule_words import joined

_KIND = "type, tipo, typ, art, soort, kind, category, class, code, name, group"
_OPERATION = """procedure, operation, surgery, op, intervento, procedimento, cirurgia, cirugia, intervencion,
    intervention, eingriff, operatie, ingreep"""

# Headers that are tried where those of a waiting list find nothing.
PROCEDURE = f"""{joined(_OPERATION, _KIND)}, primary procedure, procedure performed, operation performed,
    actual procedure, cpt, cpt code, opcs, opcs code, ops, ops code, ccam, icd, icd code, verrichting,
    hoofdverrichting, verrichtingcode"""
ID = "log id, log number, operation id, surgery id, patientnummer, patientnr, operatienummer, ok nummer"
_HOSPITAL = "hospital, inpatient, ward, ziekenhuis, afdeling, krankenhaus, ospedale, hopital"
_DAYS = "days, nights, stay, los, dagen, nachten, ligduur, tage, nachte, giorni, notti, jours, nuits"
NIGHTS = f"{joined(_HOSPITAL, _DAYS)}, ligdagen, verpleegdagen, opnamedagen, verblijfsduur"
BOOKED = joined("sched, schd, proj, projected", "min, mins, minutes, dur, duration, length")
# The way in and out of the room, as in `duration_words.PAIRS`.
ROOM_PAIR = tuple(joined("saal, op, op saal", way) for way in ("einfahrt, eintritt", "ausfahrt, austritt"))
_DATE = "date, data, fecha, datum"
DATE = f"{_DATE}, {joined(f'{_OPERATION}, case, theatre, session', _DATE)}, operationsdatum, day"
_OUT = """discharge, discharged, hospital discharge, disch, dimissione, alta, sortie, entlassung, entlassen,
    ontslag"""
DISCHARGED = f"{joined(_OUT, f'{_DATE}, on, at')}, {_OUT}, entlassungsdatum, entlassdatum, ontslagdatum"
# A column of yes and no.
EMERGENCY_FLAG = """emergency, emop, emergent, unplanned, unscheduled, non elective, acute, emergenza,
    emergencia, urgence, urgenza, urgencia, notfall, spoed, akutt"""
OF_FLAGS = "case flag operation surgery indicator"  # these, and short words, may stand beside either
ELECTIVE_FLAG = "elective, elettivo, eletivo, eletiva, electivo, electif, elektiv, electief"
# Words in a cell, under any header.
EMERGENCY = "emergency, emergent, unplanned, unscheduled, nonelective, emergenza, emergencia, notfall, spoed"
ELECTIVE = """elective, planned, scheduled, elettivo, elettiva, elezione, programmato, eletivo, eletiva,
    electivo, electiva, programado, programada, electif, programme, programmee, elektiv, geplant, electief,
    gepland"""
# On a waiting list these are classes of planned surgery. They mean an emergency only as against "elective".
URGENT = """urgent, immediate, acute, urgente, urgenza, urgencia, urgence, dringlich, akut, akutt, acuut,
    salvage, trauma, add on"""
