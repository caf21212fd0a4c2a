"""A forecast's answers, and its tables."""

from collections.abc import Callable, Iterator, Sequence
from statistics import fmean

from orsched.analysis.forecast.result import (
    BY_DUE_DATE,
    Forecast,
    ListState,
    Scenario,
    Way,
    by_way,
    treated_lately,
)
from orsched.model.aims import AIMS
from orsched.model.handover import days_after
from orsched.model.wording import counted, listed
from orsched.report.listing import Listing
from orsched.report.plan.terms import long_date
from orsched.report.text import Heading, wrapped

Seeds = Sequence[Sequence[ListState]]  # each seed's states, by week
WAYS: dict[Way, tuple[str, str]] = {
    **{aim: (words.name, words.gives_up) for aim, words in AIMS.items()},
    BY_DUE_DATE: (
        "By due date",
        "As a clerk books: the soonest due first, into the first session with room.",
    ),
}


def way_name(scenario: Scenario, way: Way) -> str:
    return WAYS[way][0] + ", with the additions" * (scenario == "added")


def share_past_due(state: ListState) -> float:
    return state.past_due / (state.waiting or 1)


def period(forecast: Forecast) -> str:
    draws = counted(len({run.seed for run in forecast.runs}), "draw")
    stopped = ", where it was stopped" * forecast.stopped
    weeks = f"{counted(forecast.weeks, 'week')} from {long_date(forecast.start_date)}"
    return f"{weeks}{stopped}; {draws} of the arrivals."


def findings(forecast: Forecast) -> Iterator[str]:
    if not forecast.weeks:
        return
    if forecast.added:
        yield f"The additions are {listed(forecast.added)}."
    for (scenario, way), seeds in by_way(forecast.runs, None).items():
        first, last = seeds[0][0].waiting, fmean(own[-1].waiting for own in seeds)
        text = f"{way_name(scenario, way)}: the list goes from {first:,} to about {last:,.0f}."
        short = [s.specialty for s in forecast.falling_behind if (s.scenario, s.aim) == (scenario, way)]
        pace = f"Can't keep up: {listed(short)}." if short else "No specialty clearly falls behind."
        yield f"{text} {_backlog(forecast, seeds)} {pace}" if forecast.has_due_dates else f"{text} {pace}"


def _backlog(forecast: Forecast, seeds: Seeds) -> str:
    late = [fmean(state.past_due for state in week) for week in zip(*seeds, strict=True)]
    # Now and then a patient is due before their surgeon's next session.
    still = [k for k, count in enumerate(late) if count >= max(0.5, late[0] / 50)]
    if not still:
        return "Hardly anyone is ever past their due date."
    if still[-1] < forecast.weeks:
        return f"The backlog clears by {long_date(days_after(forecast.start_date, 7 * (still[-1] + 1)))}."
    return f"The backlog does not clear: those past due go from {late[0]:,.0f} to about {late[-1]:,.0f}."


def _ranged(values: Sequence[float], form: Callable[[float], str] = "{:,.0f}".format) -> str:
    low, high = form(min(values)), form(max(values))
    return form(fmean(values)) + f" ({low}–{high})" * (low != high)


def listings(forecast: Forecast) -> list[Listing]:
    return [_outcomes(forecast), _specialties(forecast)] if forecast.weeks else []


def _outcomes(forecast: Forecast) -> Listing:
    def row(name: str, seeds: Seeds) -> tuple[str, ...]:
        ends = [own[-1] for own in seeds]
        treated = _ranged([sum(state.treated for state in own) for own in seeds]) if len(seeds[0]) > 1 else ""
        late = (
            _ranged(list(map(share_past_due, ends)), "{:.0%}".format),
            _ranged([s.most_overdue for s in ends]),
        )
        waits = _ranged([s.waiting for s in ends]), _ranged([s.longest_wait for s in ends])
        return name, treated, *waits, *(late if forecast.has_due_dates else ("", ""))

    ways = by_way(forecast.runs, None)
    rows = [
        row("Now", [forecast.runs[0].states[:1]]),
        *(row(way_name(*key), own) for key, own in ways.items()),
    ]
    header = "Booked", "Treated", "Waiting", "Longest wait", "Past due", "Most overdue"
    caption = (
        "Means over the draws, with the lowest and the highest. Waits are in days, of those still waiting."
    )
    return Listing(
        f"After {counted(forecast.weeks, 'week')}", header, rows, range(1, 6), caption
    ).without_empty_columns()


def _specialties(forecast: Forecast) -> Listing:
    short, rows = {(s.specialty, s.scenario, s.aim) for s in forecast.falling_behind}, []
    for name, rate in forecast.arrivals.items():
        for k, (key, seeds) in enumerate(by_way(forecast.runs, name).items()):
            treated = treated_lately(seeds, forecast.weeks)
            lead = ("", "", "") if k else (name, f"{seeds[0][0].waiting:,}", f"{rate:,.1f}")
            end, verdict = (
                _ranged([own[-1].waiting for own in seeds]),
                "no" if (name, *key) in short else "yes",
            )
            rows.append((*lead, way_name(*key), f"{treated:,.1f}", end, verdict))
    header = "Specialty", "Waiting now", "Arrive", "Booked", "Treated", "Waiting then", "Keeps up"
    caption = "Those who arrive and are treated are a week's; the treated are of the forecast's later half."
    return Listing("By specialty", header, rows, (1, 2, 4, 5), caption)


def forecast_lines(forecast: Forecast) -> list[str]:
    parts = [
        [
            Heading(f"Forecast: {period(forecast)}"),
            *(line for text in findings(forecast) for line in wrapped(text)),
        ],
        *(listing.lines() for listing in listings(forecast)),
        [Heading("What it rests on"), *(line for text in forecast.notes for line in wrapped(text))],
    ]
    return [line for part in parts for line in ("", *part)][1:]
