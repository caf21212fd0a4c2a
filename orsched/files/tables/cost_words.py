"""The words for costs and optional sessions, in the form that vocabulary.py describes."""

from orsched.files.tables.rule_words import joined, vague

_COST = "cost, costo, custo, coste, cout, kosten"
_PENALTY = f"{_COST}, penalty, penalita, penalidade, penalizacion, penalite"
_DAILY = "per day, daily, al giorno, por dia, par jour, pro tag, per dag"
_DELAY = f"""{joined(_PENALTY, "delay, waiting, attesa, espera, attente")}, wartekosten, verzogerungskosten,
    wachtkosten, uitstelkosten"""
_LATE = f"""{joined(_PENALTY, "late, lateness, overdue, tardiness, ritardo, atraso, retraso, retard")},
    verspatungskosten, verspaetungskosten, overschrijdingskosten"""
_POINTS = "score, points, punteggio, punti, pontos, puntos, punkte, punkten, punten"
_SESSION = "session, block, opening, to open, extra, seduta, sessao, sesion, vacation, ouverture"
OPTIONAL = """optional, if needed, if required, on demand, opzionale, facoltativo, facoltativa, se necessario,
    opcional, facultativo, facultativa, si es necesario, optionnel, optionnelle, facultatif, facultative,
    si besoin, bei bedarf, optioneel, facultatief, indien nodig"""

PATIENTS = {
    "delay_cost": f"{_DELAY}, {joined(_DELAY, _DAILY)}, cost per day of delay, cost per day waited",
    "late_cost": f"{_LATE}, {joined(_LATE, _DAILY)}, cost per day late, cost per day overdue",
}
BLOCKS = {
    "optional": OPTIONAL,
    # Without the unit, it is more often money.
    "cost": f"""{joined(_COST, _POINTS)}, {vague(_COST)}, ?costs, {vague(joined(_COST, _SESSION))},
        ?saalkosten, ?sessiekosten""",
}
CURRENCIES = "eur euro euros gbp pounds usd dollars chf brl reais cad aud nzd sek nok dkk kr pln"
