"""The words that say whether a patient is to be planned or a session is open, as in vocabulary.py."""

from orsched.files.tables.cost_words import OPTIONAL
from orsched.files.tables.rule_words import joined, vague

_CANCELLED = """cancelled, canceled, cancel, annullato, annullata, cancellato, cancellata, cancelado,
    cancelada, anulado, anulada, desmarcado, desmarcada, annule, annulee, storniert, abgesagt, abgesetzt,
    geannuleerd, afgezegd, vervallen, suspended, sospeso, sospesa, suspenso, suspensa, suspendido, suspendida,
    suspendu, suspendue, ausgesetzt, opgeschort"""
_DECEASED = """deceased, died, dead, rip, deceduto, deceduta, decesso, falecido, falecida, obito, fallecido,
    fallecida, exitus, decede, decedee, deces, verstorben, overleden"""
# These are telling even in a column of remarks.
OFF_THE_LIST = f"""{_CANCELLED}, {_DECEASED}, on hold, removed, withdrawn, postponed, deferred, rimosso,
    rinviato, rinviata, rinuncia, removido, adiado, adiada, desistiu, aplazado, aplazada, renuncia, reporte,
    reportee, zuruckgestellt, pausiert, verschoben, uitgesteld, verwijderd"""
CLOSED = f"""{_CANCELLED}, closed, shut, bank holiday, public holiday, holiday, maintenance, chiuso, chiusa,
    festivo, no list, no session, manutenzione,
    fechado, fechada, encerrado, feriado, manutencao, cerrado, cerrada, mantenimiento,
    ferme, fermee, ferie, jour ferie, geschlossen, gesperrt, feiertag, wartung, entfallt, gesloten, feestdag,
    onderhoud"""
_INACTIVE = """inactive, not active, unavailable, not available, inattivo, inattiva, non attivo,
    non disponibile, inativo, inativa, indisponivel, inactivo, inactiva, no disponible, inactif, indisponible,
    inaktiv, nicht verfugbar, inactief, niet beschikbaar"""
_ACTIVE = """active, available, open, attivo, attiva, disponibile, aperto, aperta, ativo, ativa, disponivel,
    aberto, aberta, activo, activa, disponible, abierto, abierta, actif, ouvert, ouverte, aktiv, verfugbar,
    offen, geoffnet, actief, beschikbaar, geopend"""
_READY = """ready, ready for surgery, fit, fit for surgery, pronto, pronta, idoneo, idonea, apto, apta, listo,
    pret, prete, apte, bereit, op fahig, gereed, oproepbaar"""
_BOOKED = """booked, scheduled, confirmed, tci, dated, prenotato, prenotata, programmato, programmata,
    confermato, confermata, agendado, agendada, marcado, marcada, confirmado, confirmada, programado,
    programada, programme, programmee, confirme, confirmee, terminiert, bestatigt, ingepland, bevestigd"""
_PROVISIONAL = "provisional, offered, provvisorio, provisorio, provisoire, vorlaufig, voorlopig"
_NOT_DONE = f"""{_CANCELLED}, cancellation, postponed, deferred, abandoned, aborted, not done, not performed,
    did not attend, dna, no show, void, voided, rinviato, rinviata, non eseguito, adiado, adiada, aplazado,
    aplazada, no realizada, nao realizada, reporte, reportee, abgebrochen, verschoben, uitgesteld,
    afgebroken"""
ON_LEAVE = """on leave, annual leave, study leave, sick leave, sick, away, absent, assente, ausente,
    ferias, vacaciones, conge, conges, urlaub, abwesend, krank, verlof, afwezig, vakantie"""
# The English waiting-list data set's types of list. Those that start with O are of outpatients.
NHS_LISTS = "ortt, onon, irtt, inon"
# With one of these, a status may mean the opposite of its other words.
_DOUBT = """not, no, non, nao, pas, nicht, niet, never, previously, previous, once, twice, last, x2, if,
    rebook, rebooked, relisted, reinstated, reopened, reschedule, rescheduled, lifted, ended, riprogrammare,
    reagendar, reprogramar, reprogrammer, neu, opnieuw"""

# For each table, what each phrase in a status means.
STATUSES = {
    "patients": {
        "skip": f"""{OFF_THE_LIST}, {_INACTIVE}, hold, paused, not ready, not fit, unfit, declined, treated,
            completed, done, operated, discharged, closed, deleted, transferred, operato, operata, eseguito,
            non idoneo, non idonea, operado, operada, realizado, realizada, inapto, inapta, nao apto, no apto,
            baja, intervenido, intervenida, opere, operee, realise, inapte, operiert, erledigt, gestrichen,
            geopereerd, afgerond, niet oproepbaar, ortt, onon""",
        "plan": f"""{_ACTIVE}, {_READY}, waiting, waiting list, waitlisted, listed, on list, new, unbooked,
            unscheduled, not booked, not scheduled, to be scheduled, to book, awaiting surgery, awaiting date,
            elective, inpatient, outpatient, day case, routine, urgent, attesa, lista, lista attesa,
            da programmare, pendiente, pendiente de programar, pendiente de intervencion,
            espera, lista espera, aguardando, aguardando cirurgia, fila, na fila, attente,
            liste attente, a programmer, wartend, wartet, warteliste, wachtend, wachtlijst, irtt, inon""",
        "booked": _BOOKED,
        "provisional": _PROVISIONAL,
        "doubt": _DOUBT,
    },
    "blocks": {
        "skip": f"""{CLOSED}, {ON_LEAVE}, {_INACTIVE}, not running, not staffed, unstaffed, blocked,
            bloqueado, bloqueada""",
        "plan": f"""{_ACTIVE}, {_BOOKED}, running, staffed, funded, planned, normal, extra, free, libero,
            libera, livre, libre, frei, vrij, geplant, gepland""",
        "optional": OPTIONAL,
        "doubt": _DOUBT,
    },
    # Whether a past case took place, and to its end.
    "log": {
        "skip": _NOT_DONE,
        "plan": f"""{_DECEASED}, completed, complete, done, performed, finished, operated, treated,
            discharged, closed, final, posted, eseguito, operato, operata, concluso, realizado, realizada,
            concluida, operado, operada, intervenido, realise, opere, termine, durchgefuhrt, operiert,
            abgeschlossen, uitgevoerd, geopereerd, afgerond""",
        "doubt": _DOUBT,
    },
}
TELLING = {"patients": OFF_THE_LIST, "blocks": f"{CLOSED}, {ON_LEAVE}", "log": _NOT_DONE}

_STATUS = "status, stato, estado, situacao, situacion, statut, etat, toestand"
_OF = """waiting list, list, wl, pathway, booking, current, readiness, paziente, lista, paciente, patient,
    liste, warteliste, wachtlijst, seduta, sessao, sesion, vacation, sala, saal, theatre"""
_STATE = f"""{_STATUS}, {joined(_STATUS, _OF)}, patientenstatus, wartelistenstatus, wachtlijststatus, ?state,
    ?outcome, ?esito, ?situation, ?zustand"""
_REMARKS = vague(
    """notes, note, comments, comment, remarks, remark, annotazioni, commenti, osservazioni, notas, nota, obs,
    observacoes, observacao, observaciones, comentarios, remarques, remarque, commentaire, commentaires,
    bemerkung, bemerkungen, kommentar, hinweis, opmerking, opmerkingen"""
)
PATIENTS = {
    "status": _STATE,
    # Other headers give these two by their words: see `BARRING`.
    "withdrawn": vague(f"{OFF_THE_LIST}, inactive, referral to treatment period end date"),
    "active": vague("active, attivo, ativo, activo, actif, aktiv, actief"),
    "remarks": _REMARKS,
}
# What a header says, once it is rid of the `MERE` words. Under "barred" a date may be only a day to avoid,
# and under "left" only a date that few rows have tells.
BARRING = {
    "withdrawn": f"""{OFF_THE_LIST}, removal, death, baja, cancellazione, cancelamento, annulation,
        fallecimiento, stornodatum, todesdatum, sterbedatum, overlijden, overlijdensdatum, off list,
        date off list, already treated, already operated, removal reason, reason removal, reason removed,
        motivo baja""",
    "barred": f"""hold, unfit, do not, don't, not to be booked, not bookable, {_INACTIVE},
        {joined("not, non, no, nao, nicht, niet", _READY)}""",
    "active": f"{_READY}, cleared, bookable, ok to book, can be booked, available, still waiting",
    "left": """cancellation, exit, left, treated, operated, salida, egreso, saida, uscita, sortie, austritt,
        abmeldung, uitschrijving""",
}
MERE = """patient pt flag indicator ind is y n yn from list wl waiting date data fecha datum f dt fec of the
    for to on de di da del la lista care surgery theatre operation anaesthesia anesthesia book schedule
    proceed medically clinically"""
# What the dates under such a header are, by the word that ends it, as in "Do not book before".
BOUNDS = {
    "barred": {
        "before": "earliest_day",
        "after": "latest_day",
        "from": "unavailable_from",
        "to": "unavailable_to",
        "until": "unavailable_to",
    },
    "active": {"from": "earliest_day"},
}
BLOCKS = {
    "closed_on": vague(
        """on leave, closed, closed on, closed dates, except, except on, exceptions, not on, chiuso,
        chiusura il, tranne, eccetto, fechado, exceto, cerrado, excepto, ferme, sauf, geschlossen, ausser,
        gesloten, behalve"""
    ),
    "status": _STATE,
    "withdrawn": vague(f"on leave, {CLOSED}, {joined(CLOSED, 'session, flag, is, y n')}"),
    "active": vague(f"{_ACTIVE}, running, staffed"),
    "remarks": _REMARKS,
}
