"""The words that hospitals' files use. Case, accents, spaces and punctuation don't count.

In each list of headers an earlier one wins. A header that starts with `?` is vague: it is taken only as it
stands, and only if no other fits.
"""

from orsched.files.tables import cost_words, rule_words, status_words
from orsched.files.tables.rule_words import AWAY, FROM, TO, joined, vague

_SPECIALTY = """specialty, speciality, specialties, specialities, surgical service, service, specialism,
    activity treatment function, treatment function,
    discipline, specialita, disciplina, especialidade, especialidad, specialite,
    fachrichtung, fachgebiet, fachabteilung, fachbereich, specialisme, specjalnosc, spesialitet, specialitet,
    servicio, servico, department, dept, ?spec, ?abteilung, ?unita operativa, ?type, ?tipo"""
_ROOM = """room, theatre, theater, operating room, operating theatre, or, or suite, or room, suite, ot, sala,
    sala operatoria, sala cirurgica, quirofano, pabellon, salle, salle operation, saal, op saal, raum,
    operatiekamer, ?ok, ?location, ?bloc"""
_SURGEON = """surgeon, primary surgeon, lead surgeon, consultant, chirurgo, cirurgiao, cirujano, chirurgien,
    chirurg, operateur, operatore, kirurg, doctor, physician, clinician, provider, operator, medico, medecin,
    praticien, arzt"""
_WARD = "ward, inpatient ward, reparto, enfermaria, planta, station, afdeling, avdelning, oddzial"
_DURATION = """duration, durata, duracao, duracion, duree, dauer, op dauer, duur, operatieduur, varighet,
    czas trwania, minutes, mins, minuti, minutos, minuten"""
_SURGERY = """?surgery, ?operation, ?case, ?cirurgia, ?cirugia, ?chirurgie, ?intervento, ?intervencion,
    ?intervention, ?operatie"""
_LIMIT = "minutes, hours, limit, max, max minutes, maximum minutes, max hours, maximum hours"
WEEKDAY_HEADERS = """weekday, day of week, day of the week, dow, weekday number, iso weekday,
    giorno settimana, dia semana, jour semaine, jour de la semaine, wochentag, weekdag"""

HEADERS = {
    "patients": {
        "id": f"""id, case id, case number, case no, operation id, op id, surgery no, surgery number,
            id intervento, id cirurgia, id cirugia, surgery id, encounter id, encounter, booking id,
            pathway id, patient pathway identifier, pathway identifier,
            episode number, episode no, episodio, numero episodio, numero dossier, n dossier, numero sejour,
            n sejour, opnamenummer,
            episode id, fallnummer, fall nr, fall id, patient id, patient, pid, mrn,
            hospital number, hospital no, nhs number, nhs no, medical record number, paziente, paciente,
            patienten id, patientennummer, patientnummer, pacjent, prontuario, nhc, historia clinica, ipp,
            nosologico, {rule_words.PERSON_IDS},
            {_SURGERY}, ?identifier,
            ?identificativo, ?identificador, ?identifiant, ?reference, ?ref, ?code, ?codice, ?codigo,
            ?number, ?numero, ?nummer, ?no, ?nr, ?n, ?index, ?name, ?nome, ?nombre, ?nom""",
        "specialty": f"{_SPECIALTY}, ?reparto",
        "priority": """priority, priority score, urgency score, score, priorita, prioridade, prioridad,
            priorite, prioritat, prioritaet, prioriteit, prioritet, priorytet, prio, punteggio, puntuacion""",
        "urgency": """urgency, urgency class, urgency category, priority class, priority category,
            procedure priority code,
            classe priorita, classe urgenza, urgenza, urgencia, urgence, dringlichkeit, urgentie, pilnosc,
            ?class, ?classe, ?priority type code, ?priority type""",
        "listed": """listed, listing date, listed on, added, date added to list, date on list, list entry,
            waiting list date, waiting since, decision to admit, dta, referral date, referred,
            registration date, request date, data inserimento, data inserimento lista, data prenotazione,
            data inscricao, data entrada, fecha inclusion, fecha entrada, date inscription, anmeldedatum,
            anmeldung, datum aanmelding, aanmelddatum, referral to treatment period start date, rtt start,
            clock start, ?referral""",
        "waited": """waited, days waited, days waiting, waiting days, wait days, days on list, waiting time,
            wait time, waiting, wait, giorni attesa, attesa, dias espera, tempo espera, tiempo espera, espera,
            jours attente, attente, wartezeit, wartetage, wachttijd, wachtdagen""",
        "duration": f"""{_DURATION}, booked time, expected time, estimated time, est time, planned time,
            surgery time, surgical time, operating time, operation time, procedure time, case time,
            theatre time, or time, op time, case length, procedure length, surgery length, tempo operatorio,
            tempo cirurgico, tempo previsto, tempo estimado, tiempo quirurgico, tiempo estimado,
            temps operatoire, op zeit,
            theatre minutes, schnitt naht zeit, operationsdauer, plandauer, solldauer, istdauer, gesamtdauer,
            saalzeit, operatietijd, snijtijd, zittingsduur, seconds,
            ?length, ?hours, ?slots, ?time, ?tempo, ?tiempo,
            ?temps, ?min""",
        "surgeon": f"""{_SURGEON}, surgeon 1, first surgeon, operating surgeon, primo operatore, 1 operateur,
            ?surgeons, ?consultants, ?chirurghi, ?cirurgioes, ?cirujanos, ?chirurgiens, ?chirurgen,
            ?operateure""",
        "los": """los, nights, length of stay, stay, bed nights, bed days, hospital stay, nights in hospital,
            degenza, giorni degenza, notti, dias internacao, tempo internacao, internacao, internamento,
            permanencia, noites, estancia, dias estancia, noches, duree sejour, sejour, nuits, verweildauer,
            liegedauer, nachte, ligduur, nachten, opnameduur, aufenthaltsdauer, duree hospitalisation,
            durata degenza""",
        "stay_chances": "stay chances, chances still being in, chances still in, chance still in by night",
        "ward": f"{_WARD}, reparto degenza",
        "duration_sd": "duration sd, sd, std, std dev, stdev, standard deviation, duration std",
        "procedure": f"""procedure, procedure description, cpt description, procedura, procedimento,
            procedimiento, eingriff, prozedur, acte, ingreep, zabieg, proposed procedure opcs code,
            proposed procedure, operatietype, {_SURGERY}, ?description,
            ?descrizione""",
        "earliest_day": "earliest day, earliest, not before, available from, release day, release date",
        "latest_day": "latest day, latest, not after, no later than",
        "due_day": """due day, due, due by, deadline, target deadline, target date, breach date, treat by,
            must be done before,
            must be done by, guarantee date, scadenza, data limite, data obiettivo, entro il, prazo,
            data alvo, vencimento, fecha limite, fecha objetivo, fecha garantia, vencimiento, date limite,
            date cible, date butoir, echeance, frist, stichtag, zieldatum, zieltermin, fallig, fallig am,
            fallig bis, falligkeit, falligkeitsdatum, streefdatum, uiterste datum, vervaldatum, ?target,
            ?breach, ?entro, ?plazo, ?delai, ?termijn""",
        "room": "?room, required room, required theatre, fixed room, fixed theatre",
        "mandatory": """mandatory, must schedule, must do, compulsory, obbligatorio, obrigatorio, obligatorio,
            obligatoire, pflicht, verplicht, ?must, ?required""",
        # Other headers give these two only where there is no duration: see duration_words.py.
        "started": "?started",
        "finished": "?finished",
        **rule_words.PATIENTS,
        **status_words.PATIENTS,
        **cost_words.PATIENTS,
    },
    "blocks": {
        "room": _ROOM,
        "day": f"""date, start date, data, fecha, datum, dato, day, days, {WEEKDAY_HEADERS}, giorno, dia,
            jour, tag, dag, dzien""",
        "start": """start, start time, starts, begin, from, opens, open, opening, inizio, dalle, apertura,
            inicio, desde, debut, beginn, von, van, ?time, ?times, ?orario, ?horario, ?hora, ?ora, ?heure,
            ?shift, ?am pm, ?turno, ?session""",
        "end": """end, end time, ends, finish, to, until, closes, close, closing, fine, alle, chiusura, fim,
            termino, fin, hasta, ende, bis, einde, eind, tot""",
        "minutes": f"minutes, {_DURATION}, length, capacity, ?hours, ?ore, ?horas, ?heures, ?stunden, ?min",
        "shared": "shared, condiviso, compartilhado, compartido, partage, geteilt, gedeeld",
        "specialties": f"specialties, {_SPECIALTY}, ?reparto",
        "surgeons": f"{rule_words.OWNERS}, {_SURGEON}",
        "max_cases": rule_words.MAX_CASES,
        "week": """week, weeks, rota week, cycle week, week of cycle, week type, week commencing,
            week starting, week beginning, wk, settimana, settimane, semana, semanas, semaine, semaines,
            woche, wochen, kw, weken, weeknummer, ?rota, ?cycle, ?pattern, ?frequency, ?frequenza,
            ?frequencia, ?frecuencia, ?frequence, ?turnus, ?rhythmus, ?frequentie, ?recurrence, ?repeat,
            ?repeats, week of month, weeks of month, week of the month, week in month, month week,
            settimana mese, semana mes, semaine du mois, woche im monat, week van de maand""",
        # Other headers give these two by their cells: see readers/validity.py.
        "valid_from": "valid from",
        "valid_to": "valid to",
        **status_words.BLOCKS,
        **cost_words.BLOCKS,
    },
    "wards": {
        "id": f"id, {_WARD}, unit, {_SPECIALTY}, ?name",
        "beds": """beds, weekday beds, total beds, open beds, capacity, bed count, letti, posti letto, leitos,
            camas, lits, betten, bedden""",
        "weekend_beds": """weekend beds, beds weekend, weekend, weekend target, weekend capacity,
            letti weekend, posti letto weekend, letti fine settimana, leitos fim semana, camas fin semana,
            lits weekend, betten wochenende, wochenendbetten""",
        "occupied": """occupied, occupied beds, beds occupied, in use, occupati, letti occupati, ocupados,
            ocupadas, occupes, belegt, bezet""",
        "staying": "staying chances, chances staying, ?staying",
        "counted_on": "staying counted on",
    },
    "rooms": {"id": f"id, {_ROOM}, ?name", "specialties": f"specialties, {_SPECIALTY}"},
    "surgeons": {
        "id": f"id, {_SURGEON}, ?name",
        "max_minutes": f"""max minutes, maximum minutes, max hours,
            {joined("day, daily, per day, a day", _LIMIT)}""",
        "max_weekly_minutes": f"max weekly minutes, {joined('week, weekly, per week, a week', _LIMIT)}",
        "away": f"{AWAY}, unavailable, ?dates, ?date, ?data, ?fecha, ?datum",
        "away_from": f"{joined(f'{AWAY}, unavailable', FROM)}, {vague(FROM)}, ?start date",
        "away_to": f"{joined(f'{AWAY}, unavailable', TO)}, {vague(TO)}, ?end date",
        "rooms": rule_words.ROOMS_AT_ONCE,
    },
    "resources": rule_words.RESOURCES,
    "turnover": {
        "same_surgeon": "same surgeon, same",
        "other_surgeon": "other surgeon, different surgeon, other",
    },
}
_OPERATED = (
    "surgery, operation, op, procedure, theatre, intervento, cirurgia, cirugia, intervention, operatie"
)
HEADERS["census"] = {
    **{field: HEADERS["patients"][field] for field in ("id", "ward", "procedure")},
    "specialty": _SPECIALTY,
    "operated_on": f"""operated on, {joined(_OPERATED, "date, data, fecha, datum, day")}, operated, op tag,
        operationsdatum, operatiedatum, ?date, ?data, ?fecha, ?datum""",
}

# Words that may surround a header without changing what it means: "Expected surgery duration".
FILLERS = """expected exp estimated est planned predicted booked scheduled mean average avg surgery
    surgical operation operating procedure case patient clinical session block op postop post main responsible
    id name code no nr num number level date time min mins minutes h hr hrs hours days weeks slots of the in
    previsto prevista previsti stimata stimato estimada estimado prevue prevu estimee geplante geplant
    voraussichtliche verwachte geplande media intervento cirurgia cirugia intervencion intervention codice
    codigo cod nome nombre nom numero n data fecha ora hora heure uhrzeit minuti minutos minuten ore horas
    giorni dias jours tage di de da do del della d la en em sec secs seconds secondi segundos secondes
    sekunden seconden hospital ospedaliera hospitalar hospitalaria hospitaliere krankenhaus ziekenhuis
    operatoire operatoria chirurgica chirurgicale cirurgica quirurgica"""

# A header that names no field, but has one of these words, gives it if its cells agree: "RTT breach date".
KEY_WORDS = {
    "due_day": """due breach deadline target scadenza entro termine prazo limite plazo vencimiento echeance
        butoir frist spatestens spatester spatestes fallig uiterlijk uiterste""",
    "status": "status state stato estado situacao situacion statut etat",
}
ID_WORDS = "id identifier identificativo identificador identifiant kennung no nr number ref reference"
# With one of these it tells of something else, or of the past.
OTHER_MATTERS = """previous prior last reason original assessment preop review consent payment precedente
    motivo anterior motif precedent letzte grund vorige reden"""

SHEETS = {
    "patients": "patients, patient, waiting list, waitlist, cases, surgeries, pazienti, pacientes, patienten",
    "blocks": "blocks, block, sessions, blocchi, sedute, blocos, bloques, vacations",
    "wards": "wards, ward, beds, reparti, enfermarias, stationen",
    "rooms": "rooms, room, theatres, theaters, sale, salas, salles",
    "surgeons": "surgeons, surgeon, consultants, chirurghi, cirurgioes, cirujanos, chirurgiens, chirurgen",
    "resources": rule_words.RESOURCE_SHEETS,
    "turnover": "turnover, turnovers",
    "census": "census, bed census, in beds, in beds now, in a bed now",
    "settings": "settings",
    "reading notes": "reading notes",
}

UNITS = {
    "seconds": "s sec secs seconds secondi seg segundos secondes sek sekunden seconden",
    "minutes": "min mins minute minutes minuti minuto minutos minuten",
    "hours": "h hr hrs hour hours ora ore hora horas heure heures std stunden uur",
    "slots": "slot slots",
    "weeks": "week weeks wks settimane semanas semaines wochen weken",
    "days": "d day days night nights giorni dias jours tage dagen",
}

# English, Italian, Portuguese, Spanish, French, German, Dutch.
WEEKDAYS = (
    "monday lunedi segunda segundafeira lunes lundi montag maandag mo",
    "tuesday martedi terca tercafeira martes mardi dienstag dinsdag tu di",
    "wednesday mercoledi quarta quartafeira miercoles mercredi mittwoch woensdag we weds mi",
    "thursday giovedi quinta quintafeira jueves jeudi donnerstag donderdag th do",
    "friday venerdi sexta sextafeira viernes vendredi freitag vrijdag fr",
    "saturday sabato sabado samedi samstag zaterdag sa",
    "sunday domenica domingo dimanche sonntag zondag su so",
)
# Two letters mean different days in different languages, so a whole column settles which it is.
SHORT_WEEKDAYS = (
    "ma di wo do vr za zo",
    "lu ma me je ve sa di",
    "lu ma mi ju vi sa do",
    "lu ma me gi ve sa do",
)
MONTHS = (
    "january gennaio janeiro enero janvier januar januari",
    "february febbraio fevereiro febrero fevrier februar februari",
    "march marzo marco mars marz maart",
    "april aprile abril avril",
    "may maggio maio mayo mai mei",
    "june giugno junho junio juin juni",
    "july luglio julho julio juillet juli",
    "august agosto aout augustus",
    "september settembre setembro septiembre septembre",
    "october ottobre outubro octubre octobre oktober",
    "november novembre novembro noviembre",
    "december dicembre dezembro diciembre decembre dezember",
)
HALF_DAYS = (
    "am morning mattina mattino manha manana matin vormittag ochtend",
    "pm afternoon pomeriggio tarde apresmidi nachmittag middag",
)
ALL_DAY = """all day, full day, whole day, am pm, am and pm, giornata intera, dia inteiro, todo el dia,
    journee, ganztags, hele dag"""
# A rota's weeks.
WEEK = "w wk s settimana semana semaine woche kw"
EVERY_WEEK = """every, every week, each week, weekly, both, settimanale, ogni settimana, entrambe, semanal,
    ambas, hebdomadaire, chaque semaine, wochentlich, jede, jede woche, beide, wekelijks, elke, elke week"""
FORTNIGHTLY = """fortnightly, every fortnight, biweekly, alternate, alternate weeks, alternating,
    every other week, every second week, every two weeks, two weekly, quindicinale,
    settimane alterne, quinzenal, quincenal, une semaine sur deux, 14 tagig, zweiwochentlich, alle 2 wochen,
    tweewekelijks, om de week"""
# Under a header with one of these, a number is the weeks from one session to the next.
INTERVAL = "every interval intervallo intervalo intervalle intervall"
FREQUENCY = "frequency frequenza frequencia frecuencia frequence turnus rhythmus frequentie recurrence repeat"
# Beside a word for from or to, these make dates those of a rota or a session.
OF_VALIDITY = """valid validity effective active in force applies rota session schedule template period date
    day on of dt data fecha datum di de valido valida validita validade vigencia valable gultig geldig"""
WEEKLY = "week weekly wk settimana settimanale semana semanal semaine hebdomadaire woche wochentlich"
MONTH = "month monthly mese mes mois monat maand"
LAST = "last ultimo ultima dernier derniere letzte letzter laatste"
PARITIES = {
    "odd": "odd, dispari, impar, impares, impair, impaire, impaires, ungerade, oneven",
    "even": "even, pari, par, pares, pair, paire, paires, gerade",
}
TITLES = """mr mrs ms miss mx dr prof professor sir dame doctor surgeon consultant dott dottssa ssa dra sr sra
    sig pr mme herr frau med oa drs dhr mw chirurgo cirurgiao cirujano chirurgien chirurg operateur"""
YES = "yes y true t 1 x ✓ ✔ si s sim oui ja j tak vero verdadeiro verdadero vrai wahr waar"
NO = "no n false f 0 nao non nein nee nej nie falso faux falsch onwaar"
URGENCY_WORDS = (
    "urgent urgente high alta alto haute hoch dringend",
    "semiurgent soon medium media medio moyenne mittel",
    "routine nonurgent low bassa baixa baja basse niedrig",
)
