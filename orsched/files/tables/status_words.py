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
            geopereerd, afgerond, niet oproepbaar""",
        "plan": f"""{_ACTIVE}, {_READY}, waiting, waiting list, waitlisted, listed, on list, new, unbooked,
            unscheduled, not booked, not scheduled, to be scheduled, to book, awaiting surgery, awaiting date,
            elective, inpatient, outpatient, day case, routine, urgent, attesa, lista, lista attesa,
            da programmare, pendiente, pendiente de programar, pendiente de intervencion,
            espera, lista espera, aguardando, aguardando cirurgia, fila, na fila, attente,
            liste attente, a programmer, wartend, wartet, warteliste, wachtend, wachtlijst""",
        "booked": _BOOKED,
        "provisional": _PROVISIONAL,
        "doubt": _DOUBT,
    },
    "blocks": {
        "skip": f"{CLOSED}, {_INACTIVE}, not running, not staffed, unstaffed, blocked, bloqueado, bloqueada",
        "plan": f"""{_ACTIVE}, {_BOOKED}, running, staffed, funded, planned, normal, extra, free, libero,
            libera, livre, libre, frei, vrij, geplant, gepland""",
        "optional": OPTIONAL,
        "doubt": _DOUBT,
    },
}
TELLING = {"patients": OFF_THE_LIST, "blocks": CLOSED}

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
    "withdrawn": vague(
        f"""{OFF_THE_LIST}, {joined(OFF_THE_LIST, "patient, flag, indicator, is, y n, from list, from wl")},
        death indicator, death flag, inactive, date of death,
        death date, removal date, date removed, data decesso, data obito, fecha fallecimiento, date deces,
        fecha baja, data cancellazione, data cancelamento, date annulation, cancellation date,
        date cancelled, stornodatum, todesdatum,
        sterbedatum, overlijdensdatum, datum overlijden, referral to treatment period end date"""
    ),
    "active": vague(f"active, attivo, ativo, activo, actif, aktiv, actief, {_READY}"),
    "remarks": _REMARKS,
}
BLOCKS = {
    "closed_on": vague(
        """closed, closed on, closed dates, except, except on, exceptions, not on, chiuso, chiusura il,
        tranne, eccetto, fechado, exceto, cerrado, excepto, ferme, sauf, geschlossen, ausser, gesloten,
        behalve"""
    ),
    "status": _STATE,
    "withdrawn": vague(f"{CLOSED}, {joined(CLOSED, 'session, flag, is, y n')}"),
    "active": vague(f"{_ACTIVE}, running, staffed"),
    "remarks": _REMARKS,
}
