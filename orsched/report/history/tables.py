"""The review of a log as tables, each with a line that says how to read it."""

from collections.abc import Iterator

from orsched.analysis.history.review import HistoryReview
from orsched.model.wording import counted
from orsched.report.history.words import bed_way, by_minutes, by_stays, findings, source, way
from orsched.report.listing import Listing
from orsched.report.text import percent, table, wrapped

_BASES = {
    "any": "All estimates",
    "procedure": "By procedure",
    "specialty": "By specialty",
    "all": "By all cases",
    "booked": "As booked",
}
_BAR = 20


def listings(review: HistoryReview) -> list[Listing]:
    errors = {"Booked": review.booked_error, "Learned": review.learned_error}
    every = [
        _listing(
            "Back-test",
            f"{counted(review.weeks, 'week')} of held-out cases, planned into {review.block_minutes}-minute "
            f"blocks with {review.turnover}-minute turnovers under the {review.policy} policy, and replayed "
            "back to back with the real minutes. Expected is the share of late lists that the plans gave.",
            [
                "Planned",
                "Lists",
                "Overran",
                "Expected",
                "Overtime a list",
                "Block time used",
                "Patients a week",
            ],
            [
                [
                    way(o),
                    f"{o.lists:,}",
                    percent(o.overran, 0),
                    percent(o.expected, 0),
                    f"{o.overtime:.0f} min",
                    percent(o.used, 0),
                    f"{o.patients:.1f}",
                ]
                for o in by_minutes(review)
            ],
        ),
        *_of_stays(review),
        _listing(
            "Error on the held-out cases",
            "In minutes a case. A bias above 0 means that cases took longer.",
            ["Minutes", "Mean error", "Bias"],
            [[name, f"{e.size:.1f}", f"{e.bias:+z.1f}"] for name, e in errors.items() if e],
        ),
        _listing(
            "Do the ranges hold?",
            "The share of held-out cases that fell within each stated range.",
            ["Estimate", "Cases", *(f"{percent(share, 0)} range" for share in review.ranges)],
            [
                [_BASES[c.basis], f"{c.cases:,}", *(percent(share, 0) for share in c.held)]
                for c in review.coverage
            ],
        ),
        _listing(
            "Most under-booked",
            "Mean minutes, over the whole log.",
            ["Procedure", "Cases", "Booked", "Took", "Over"],
            [
                [u.name, f"{u.cases:,}", f"{u.booked:.0f}", f"{u.actual:.0f}", f"{u.actual - u.booked:+.0f}"]
                for u in review.underbooked
            ],
        ),
    ]
    return [listing for listing in every if listing.rows]


def _of_stays(review: HistoryReview) -> Iterator[Listing]:
    if hospital := review.hospital:
        yield _listing(
            "Back-test of beds",
            f"{counted(hospital.weeks, 'week')} in a row, from a list kept at {hospital.waiting:,}, into "
            f"{counted(hospital.theatres, 'theatre')} and a ward of {counted(hospital.beds, 'bed')}, "
            f"{hospital.weekend_beds:,} at the weekend. Each plan knows when earlier patients will leave. "
            "Beds are then counted with the real nights. Expected is the plans' own share of all nights.",
            ["Planned", "Weekend nights over", "All nights", "Expected", "Most beds over", "Patients"],
            [
                [
                    bed_way(o),
                    *(percent(share, 0) for share in (o.weekend_over, o.nights_over, o.expected)),
                    f"{o.most_over:,}",
                    f"{o.patients:,}",
                ]
                for o in by_stays(review)
            ],
        )
    if stays := review.stays:
        yield _listing(
            "Do the chances of being in hold?",
            f"The share of {counted(stays.cases, 'held-out case')} who were in on each night after surgery.",
            ["Night", "Really", "By the chances", "By the usual stays"],
            [
                [str(n.night), *(percent(share, 0) for share in (n.real, n.by_chances, n.by_usual_stay))]
                for n in stays.nights
            ],
        )


def _listing(title: str, caption: str, header: list[str], rows: list[list[str]]) -> Listing:
    return Listing(title, header, rows, range(1, len(header)), caption)


def review_lines(review: HistoryReview) -> Iterator[str]:
    for sentence in source(review), *findings(review):
        yield from wrapped(sentence)
    most = max((o.patients for o in by_stays(review)), default=0) or 1
    bars = {
        "Back-test": (
            ["", "Lists that overran", "Block time used"],
            [[way(o), _bar(o.overran), _bar(o.used)] for o in by_minutes(review)],
        ),
        "Back-test of beds": (
            ["", "Weekend nights over", "Patients treated"],
            [[bed_way(o), _bar(o.weekend_over), _bar(o.patients / most)] for o in by_stays(review)],
        ),
    }
    for listing in listings(review):
        yield from ("", *listing.lines())
        yield from ("", *table(*bars[listing.title])) if listing.title in bars else ()


def _bar(share: float) -> str:
    return ("#" * round(share * _BAR)).ljust(_BAR, ".")
