"""Writes the review of a log in the format that a file's extension names."""

from collections.abc import Callable
from pathlib import Path

from attrs import asdict

from orsched.analysis.history.review import HistoryReview
from orsched.files.atomic import ensure_writable, write_atomically
from orsched.files.json_text import json_text
from orsched.model.errors import Fault, InputError
from orsched.report import scales
from orsched.report.history.plots import backtest_plot
from orsched.report.history.tables import sections
from orsched.report.history.words import findings, source
from orsched.report.pages import render


def review_json(review: HistoryReview) -> str:
    return json_text(asdict(review)) + "\n"


def review_html(review: HistoryReview) -> str:
    return render(
        "history.html",
        review=review,
        source=source(review),
        findings=findings(review),
        sections=sections(review),
        plot=backtest_plot(review.backtest) if review.backtest else None,
        frame=scales,
    )


_FORMATS: dict[str, Callable[[HistoryReview], str]] = {
    ".html": review_html,
    ".htm": review_html,
    ".json": review_json,
}


def ensure_exportable(path: Path) -> None:
    if path.suffix.lower() not in _FORMATS:
        raise InputError([Fault("must end in .html or .json", file=str(path), kind="unknown_extension")])
    ensure_writable(path)


def export_review(review: HistoryReview, path: Path) -> None:
    write_atomically(path, _FORMATS[path.suffix.lower()](review))
