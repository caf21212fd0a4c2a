"""The headers of columns that decide nothing: those that are printed, and those that are ignored."""

from orsched.files.tables.rule_words import PATIENT, joined

_NAME = "name, full name, nome, nome completo, nominativo, nombre, nombre completo, nom, nom complet, naam"
NAME = f"""{joined(_NAME, PATIENT)}, patient's name, pt name,
    patientenname, patientnaam, cognome e nome, cognome nome,
    nome e cognome, nombre y apellidos, apellidos y nombre, nom et prenom, nom prenom, name vorname,
    {_NAME}"""
FAMILY_NAME = """surname, last name, family name, cognome, sobrenome, apelido, apellidos, apellido,
    apellido 1, primer apellido, nom de famille, nachname, familienname, achternaam"""
SECOND_FAMILY_NAME = "apellido 2, segundo apellido"
GIVEN_NAME = "forename, forenames, first name, given name, given names, nombres, prenom, vorname, voornaam"

# By the label under which they are kept.
DETAILS = {
    "birth date": """birth date, date of birth, dob, born, birthday, person birth date, data nascita, nato il,
        nascita, data nascimento, nascimento, fecha nacimiento, nacimiento, date naissance, naissance, ddn,
        f nacimiento, f nac, fecha nac, dt nascimento, dt nasc, data nasc, geb am, geb dat,
        ne le, geburtsdatum, geb datum, geboren, geboortedatum""",
    "side": """side, laterality, left right, l r, operative side, op side, surgery side,
        procedure side, lato, lateralita, lado, lateralidade,
        lateralidad, cote, lateralite, seite, seitenangabe, zijde, kant, lateraliteit""",
    "allergies": """allergies, allergy, known allergies, allergy alert, allergy alerts,
        allergy status, allergie, allergia, alergias,
        alergia, allergien, allergieen""",
}

# An ignored column may limit the plan if a word of its header starts with one of these.
LIMITING = """avail unavail dispon indispon verfug beschik absen assen ausen abwes afwez leave holiday ferie
    urlaub verlof status stato estado statut cancel annul suspen sospe storn postpon defer hold ready fitness
    clear consent consens einwillig toestem assess preop valuta avalia valora only solo somente seule nur
    alleen must deve muss moet requir richie requer requis erford benot nodig vereist need necess besoin
    bedarf restric vincol contrain einschr beperk limit maxim massim minim prefer wunsch voorkeur before after
    prima dopo antes depois despues avant apres until valid gultig geldig earliest latest deadline due target
    breach urgen prior dringl cancer oncolog anaes anes anas narko surgeon chirurg cirur ciruj operat assist
    nurse inferm enferm infirm staff team equip attrez gerat apparat robot laser implant impiant protes prothe
    instrum strument xray radio scope icu itu hdu pacu intensiv critic recover bed lett leito cama bett
    overnight night notti noite noche nuit nacht stay degenz ligduur admis ricover ward repart isol mrsa
    infect infez infek latex lattice diabet paed pedia padia child kinder bambin anticoag blood sangu blut
    bloed fasting interpret dolmetsch tolk transport site sede campus locat standort room theat sala salle
    saal quirof session sedut sesion sessao week settiman seman semain woche rota frequen frecuen alternat
    emergen reserv riserv break lunch pausa pause turnover clean setup management booked confirm conferm
    bestat bevest schedul program duration durat durac duree dauer duur minut capac
    triage categor remov death saida uscita sortie hcp specialist behandela hoofdbehandela"""
LIMITING_WORDS = "fit kit suite asa tci lit lits day days max min order ordine orden ordem ordre"
# These don't, whatever their other words or cells.
HARMLESS = """phone telephone telefono telefone telefon tel mobile email address indirizzo endereco direccion
    adresse adres postcode zip gp insurer insurance insured marital civil civile ethnic sex gender smoker
    organisation created updated modified printed exported id identifier"""
