"""The words that tell one of a case's durations from another, as in vocabulary.py."""

from orsched.files.tables.rule_words import joined

# Single words that qualify a duration or a stay.
QUALIFIERS = {
    "planned": """planned plan expected exp estimated est predicted booked scheduled previsto prevista
        previsti previste stimata stimato programmata programmato pianificata estimada estimado planejada
        planeada programada programado planificada prevue prevu estimee estime programmee planifiee geplante
        geplant soll voraussichtliche plandauer solldauer verwachte geplande geschatte""",
    "actual": """actual real realised realized observed effettiva effettivo reale efetiva efetivo realizada
        realizado efectiva reelle reel effective realisee tatsachliche ist istdauer werkelijke
        gerealiseerde""",
    "knife": """knife incision cut skin closure close to incisione sutura pelle incisao pele piel peau suture
        schnitt naht snijtijd""",
    "room": """room theatre theater or wheels out occupancy sala occupazione ocupacao quirofano ocupacion
        salle occupation saal saalzeit ok zittingsduur""",
    "total": "total overall totale complessiva complessivo global globale gesamt gesamte gesamtdauer totaal",
}
# These join the words of a qualifier, and say nothing alone.
NEUTRAL = {"to", "out", "close"}
TIME = "time, tempo, tiempo, temps, zeit, tijd"

_CASE = """time, surgery, operation, op, case, procedure, planned, scheduled, booked, actual, surgery time,
    ora, intervento, ora intervento, hora, cirurgia, hora cirurgia, cirugia, intervencion, heure,
    intervention, zeit, tijd, operatie"""
_ROOM = "room, theatre, or, wheels, room time, sala, quirofano, salle, saal, ok"
_ANAESTHESIA = "anaesthesia, anesthesia, anaesthetic, anestesia, anesthesie, narkose, anasthesie"
_START = "start, begin, inizio, inicio, debut, beginn"
_FINISH = "end, finish, stop, fine, fim, termino, fin, ende, einde, eind"
_IN = f"in, into, entry, enter, entered, arrived, {_START}, ingresso, entrata, entrada, entree, ein, aankomst"

# The headers of a case's start and finish: first the pair that is nearest to its time in the room.
PAIRS = (
    (
        joined(_ROOM, _IN),
        joined(_ROOM, f"out, exit, left, leave, {_FINISH}, uscita, saida, salida, sortie, aus, uit, vertrek"),
    ),
    ("time in, ingresso, entrata, entrada, entree", "time out, uscita, saida, salida, sortie"),
    (joined(_ANAESTHESIA, _START), joined(_ANAESTHESIA, _FINISH)),
    (f"{_START}, started, {joined(_CASE, _START)}", f"{_FINISH}, finished, {joined(_CASE, _FINISH)}"),
    (
        "incision, knife to skin, incisione, incisao, schnitt, incisie",
        "closure, skin closure, sutura, cierre, fermeture, naht, sluiting",
    ),
)
