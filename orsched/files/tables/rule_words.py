"""The words for a hospital's own rules, in the form that vocabulary.py describes."""

from itertools import product


def joined(these: str, those: str) -> str:
    """Each of these with each of those, in both orders: `ICU nights` and `nights in ICU`."""
    return ", ".join(f"{a} {b}, {b} {a}" for a, b in product(these.split(","), those.split(",")))


def vague(names: str) -> str:
    return ", ".join(f"?{name}" for name in names.split(","))


ICU = """icu, itu, intensive care, intensive care unit, critical care, terapia intensiva, rianimazione, uti,
    uci, cuidados intensivos, soins intensifs, reanimation, intensiv, intensivstation, ic"""
_NIGHTS = """nights, days, los, stay, length stay, notti, giorni, degenza, noites, dias, noches, estancia,
    nuits, jours, sejour, nachte, naechte, tage, nachten, dagen"""
_BEFORE = """before, before surgery, preop, preoperative, prima, preoperatorie, preoperatoria, preoperatori,
    antes, preoperatorias, preoperatorios, previas, avant, preoperatoires, vorher, vor op, praop, praoperativ,
    praoperative, vooraf, preoperatief, preoperatieve"""
_DATE = "day, date, data, giorno, dia, fecha, jour, datum, tag, dag"
_THEATRE = "room, theatre, theater, sala, quirofano, salle, saal, ok, operatiekamer"
_TIME = "start, start time, session, ora, orario, inizio, hora, inicio, heure, debut, uhrzeit, beginn, tijd"
_CONFIRMED = """confirmed, confermato, confermata, confirmado, confirmada, confirme, confirmee, bestatigt,
    bevestigd"""
_APPOINTMENT = """booking, tci, patient, y n, appuntamento, prenotazione, marcacao, cita, rdv, rendez vous,
    termin, op termin, afspraak"""
_BOOKED = f"""pin, pinned, booked, booking, confirmed booking, {_CONFIRMED}, bestatigter, bestatigtes,
    bestatigte, bevestigde, prenotata, prenotato, fissata, marcada, reservada, reservee"""
_UNAVAILABLE = """unavailable, not available, unavailability, indisponibile, non disponibile, indisponibilita,
    indisponivel, indisponibilidade, no disponible, indisponible, indisponibilidad, indisponibilite,
    indisponibilites, indisponibilidades, sperrtage, sperrzeiten, verhinderdata, verhinderdagen,
    nicht verfugbar, verhindert, niet beschikbaar, verhinderd, cannot attend, can't attend, cannot come,
    can't come, unable to attend, non disponible, pas disponible, nao disponivel, no disponibilidad"""
AWAY = """away, absences, absence, absent, leave, annual leave, holiday, holidays, vacation, assenze, assenza,
    assente, ferie, ausencias, ausencia, ausente, ferias, vacaciones, conge, conges, vacances, abwesend,
    abwesenheit, urlaub, afwezig, afwezigheid, verlof, vakantie"""
_BARRED = f"""{_UNAVAILABLE}, {AWAY}, suspended, suspension, on hold, sospeso, sospensione, suspenso,
    suspensao, suspendido, suspendu, gesperrt, pausiert, opgeschort"""
FROM = "from, start, dal, inizio, desde, du, debut, von, ab, beginn, van, vanaf, inicio"
TO = "to, until, end, al, fino al, fine, ate, hasta, fin, au, jusqu'au, bis, ende, tot, einde, fim"
_DATES = "dates, days, on, giorni, datas, dias, fechas, jours, tage, dagen"
_EQUIPMENT = """equipment, resources, resource, attrezzatura, attrezzature, apparecchiature, risorse, risorsa,
    equipamento, equipamentos, recursos, recurso, equipamiento, equipement, equipements, ressources,
    ressource, gerate, gerat, ausstattung, ressourcen, apparatuur, middelen"""
_ORDER = """order, list order, order on list, position, list position, position on list, ordine, posizione,
    ordem, posicao, orden, posicion, ordre, reihenfolge, volgorde, positie"""
# These are ids too, where a list has no number for each case.
PERSON_IDS = """patient number, patient no, numero paziente, codice paziente, id paziente, numero paciente,
    id paciente, numero patient, id patient"""

PATIENT = "patient, paziente, paciente"
# Without a column that confirms them, such dates may be bookings, wishes or history.
SURGERY_DATE = joined(
    """surgery, operation, op, procedure, scheduled, planned, scheduled surgery, planned surgery, intervento,
    programmata, prevista, cirurgia, agendada, cirugia, intervencion, programada, intervention, prevue,
    geplantes, operatie, geplande, intervento programmata, intervento prevista, cirurgia agendada,
    cirugia programada, intervencion programada, intervention prevue, geplantes op, geplande operatie""",
    _DATE,
)

PATIENTS = {
    "nights_before": joined(_NIGHTS, _BEFORE),
    "icu_nights": f"{joined(ICU, _NIGHTS)}, {vague(ICU)}, {vague(joined(ICU, 'bed, needed, required'))}",
    "icu_ward": joined(ICU, "ward, reparto, enfermaria, planta, unite, station, afdeling"),
    "needs": f"""{_EQUIPMENT}, {joined("equipment, kit", "special, needed, required")}, needs""",
    "second_surgeon": """second surgeon, 2nd surgeon, surgeon 2, co surgeon, joint surgeon, other surgeons,
        additional surgeon, assistant surgeon, assisting surgeon, second consultant, secondo chirurgo,
        secondo operatore, segundo cirurgiao, cirurgiao auxiliar, segundo cirujano, cirujano ayudante,
        deuxieme chirurgien, second chirurgien, zweiter operateur, zweitoperateur, 2 operateur,
        tweede chirurg, tweede operateur""",
    "unavailable": f"{_UNAVAILABLE}, {joined(_UNAVAILABLE, _DATES)}, {joined(AWAY, _DATES)}, {vague(AWAY)}",
    "unavailable_from": joined(_BARRED, FROM),
    "unavailable_to": joined(_BARRED, TO),
    "person": f"""person, mrn, hospital number, hospital no, nhs number, nhs no, medical record number,
        patient id, pid, patienten id, patientennummer, patientnummer, prontuario, nhc, historia clinica, ipp,
        {PERSON_IDS}, persona, pessoa, personne, persoon, codice fiscale, bsn, local patient identifier,
        patient identifier, pseudo nhs number, chi number, cpf, cns, dni, nip, {vague(PATIENT)}""",
    "pin_day": f"""{joined(_BOOKED, _DATE)}, booked for, op termin, {vague(_DATE)},
        {vague(SURGERY_DATE)}""",
    "admission_day": "tci date, tci, to come in, to come in date",
    "pin_room": f"{joined(_BOOKED, _THEATRE)}, {vague(_THEATRE.removeprefix('room,'))}",
    "pin_start": f"""{joined(_BOOKED, _TIME)}, confirmed time, confirmed booking time, pin time,
        {vague(_TIME)}, ?time""",
    "confirmed": f"""{vague(_CONFIRMED)}, {vague(joined(_CONFIRMED, _APPOINTMENT))}, ?booked""",
    "order": f"""order early or late, first or last, first last, first last on list, first or last on list,
        early or late, early late, {vague(_ORDER)}""",
    "first": """first on list, first on the list, first in list, first case, primo in lista,
        primeiro da lista, primero de la lista, premier de la liste, erste stelle, eerste op lijst""",
    "last": """last on list, last on the list, last in list, last case, ultimo in lista, ultimo da lista,
        ultimo de la lista, dernier de la liste, letzte stelle, laatste op lijst""",
    "details": "?details",
}
# A vague header gives one of these fields only beside a column for one of its companions: "Date" is a
# booking beside "Confirmed", and "Theatre" is the booked one beside "TCI date".
COMPANIONS = {
    "pin_day": {"confirmed", "status"},
    "confirmed": {"pin_day", "admission_day"},
    "pin_room": {"pin_day", "admission_day"},
    "pin_start": {"pin_day", "admission_day"},
}
OWNERS = """surgeons, consultants, owner, owners, chirurghi, cirurgioes, cirujanos, chirurgiens, chirurgen,
    operateure, titolare, titular, titulaire, session holder, list holder, list owner, eigenaar"""
MAX_CASES = joined(
    "max, maximum, limit, cap, massimo, maximo, maximal, maximale",
    """cases, patients, casi, pazienti, interventi, casos, pacientes, cirurgias, cirugias, cas, interventions,
    falle, fallzahl, patienten, ingrepen""",
)
_ROOMS = "rooms, theatres, theaters, lists, sale, salas, quirofanos, salles, saele, kamers, oks"
_AT_ONCE = """at once, at a time, at the same time, simultaneous, concurrent, parallel, contemporanee,
    simultanee, parallelo, simultaneas, simultaneos, paralelo, a la vez, simultanees, parallele, a la fois,
    gleichzeitig, gleichzeitige, tegelijk, gelijktijdig, gelijktijdige"""
# Under "Rooms" alone, a 2 may be the room that the surgeon uses.
ROOMS_AT_ONCE = f"{joined(_ROOMS, _AT_ONCE)}, {vague(_ROOMS)}"
RESOURCES = {
    "id": f"id, {_EQUIPMENT}, item, ?name, ?nome, ?nombre, ?nom, ?naam",
    "count": """count, quantity, qty, how many, number available, available, units, cases per day, quantita,
        quantidade, cantidad, quantite, anzahl, menge, aantal, ?per day, ?number, ?numero, ?nombre""",
    "per": "?per, counted per, held per, ?por, ?par, ?pro, ?je",
}
RESOURCE_SHEETS = _EQUIPMENT

# The other names of a row of Settings.
SETTINGS = {
    "closed": "closed days, closed dates, chiusure, fechado, cerrado, fermetures, geschlossen, gesloten",
    "book_from": """bookings from, first day to book, prenota dal, prenotare dal, agendar a partir de,
        marcar a partir de, programar desde, reservar desde, programmer a partir du, reserver a partir du,
        buchen ab, planen ab, boeken vanaf, plannen vanaf""",
    "day_costs": """sooner is better, costi giornalieri, custos diarios, costes diarios, couts journaliers,
        tageskosten, dagkosten""",
    "default_durations": "default duration",
    "details": "detail",
    "statuses": "status",
    "between_blocks": """between sessions, changeover, changeover between blocks, changeover between sessions,
        turnover between blocks, turnover between sessions, tra sedute, tra blocchi, entre blocos,
        entre bloques, entre vacations, zwischen blocken, tussen blokken""",
    "policy": "politica, politique, strategie, beleid",
    "extra_weekend_beds": """letti extra weekend, leitos extra fim de semana, camas extra fin de semana,
        lits supplementaires weekend, zusatzbetten wochenende, extra weekendbedden""",
    "min_utilization": """min utilisation, minimum utilization, minimum utilisation, utilizzo minimo,
        utilizacao minima, utilizacion minima, utilisation minimale, mindestauslastung, minimale benutting""",
    "max_overrun": """maximum overrun, overrun, overrun chance, chance of overrun, chance of overrunning,
        max chance of overrunning, overrun risk, rischio di sforamento, sforamento massimo, risco de atraso,
        risco de ultrapassagem, riesgo de retraso, riesgo de prolongacion, risque de depassement,
        risque de debordement, uberziehungsrisiko, ueberziehungsrisiko, kans op uitloop, uitloopkans""",
    "max_overflow": """overflow, overflow chance, overflow risk, chance of overflow,
        chance of running out of beds, max chance of running out of beds""",
    "urgent_first": """prima gli urgenti, urgentes primeiro, urgentes primero, urgents d'abord,
        dringende zuerst, urgent eerst""",
}

# What cells say.
ORDERS = {
    "early": """early, first, 1st, first on list, first on the list, first case, start, primo, prima, presto,
        inizio, primeiro, primeira, cedo, primero, primera, temprano, inicio, premier, premiere, tot, debut,
        erste, erster, zuerst, fruh, anfang, eerste, eerst, vroeg""",
    "late": """late, last, last on list, last on the list, last case, end, end of list, ultimo, ultima, tardi,
        fine, fim, final, dernier, derniere, tard, fin, letzte, letzter, zuletzt, spat, ende, laatste, laatst,
        laat""",
}
PER = {
    "block": """block, session, list, blocco, seduta, bloco, sessao, bloque, sesion, bloc, vacation, blok,
        sessie""",
    "day": "day, daily, giorno, dia, jour, tag, dag",
}
NOT_NEEDED = "nil, not required, not needed, nessuno, nessuna, nenhum, ninguno, aucun, keine, keiner, geen"
NOT_KNOWN = """unknown, not known, unk, n k, not stated, not recorded, not set, undetermined, sconosciuto,
    ignoto, non noto, desconhecido, nao informado, desconocido, sin dato, inconnu, non renseigne, unbekannt,
    onbekend"""
ANY = "any, all, tutte, todas, toutes, alle"
ANYONE = f"{ANY}, anyone, pooled, pool, open, tutti, todos, tous"
OR = "or o ou oder of oppure"
AND = "and e y et und en"
# What opens a span that has one end only. A phrase stands before any that it starts with.
OPEN_FROM = "from, dal, a partir de, a partir del, desde el, desde, à partir du, dès le, ab dem, ab, vanaf"
OPEN_TO = "until, till, fino al, até, hasta el, hasta, jusqu['’]au, bis zum, bis, tot en met, t/m, tot"
RANGE_FROM = "from dal da de del desde du vom von van"
RANGE_TO = "to until till through al a ate até hasta au à bis tot t/m"
