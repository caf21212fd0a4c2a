"""Writes the review of a log in the format that a file's extension names."""

from pathlib import Path

from attrs import asdict

from orsched.analysis.history.review import HistoryReview
from orsched.files.atomic import write_atomically
from orsched.files.json_text import json_text
from orsched.report.formats import writer_for
from orsched.report.history.plots import backtest_plot, bed_plot
from orsched.report.history.tables import listings
from orsched.report.history.words import by_minutes, by_stays, findings, source
from orsched.report.pages import render


def review_json(review: HistoryReview) -> str:
    return json_text(asdict(review)) + "\n"


def review_html(review: HistoryReview) -> str:
    return render(
        "history.html",
        review=review,
        source=source(review),
        findings=findings(review),
        listings=listings(review),
        plots=[
            *([backtest_plot(by_minutes(review))] if review.backtest else ()),
            *([bed_plot(by_stays(review))] if review.bed_backtest else ()),
        ],
    )


_WRITERS = {".html": review_html, ".json": review_json}


def ensure_exportable(path: Path) -> None:
    writer_for(path, _WRITERS)


def export_review(review: HistoryReview, path: Path) -> None:
    write_atomically(path, writer_for(path, _WRITERS)(review))
