"""Writes a forecast in the format that a file's extension names."""

import os
from pathlib import Path
from typing import Any

from attrs import asdict

from orsched.analysis.forecast.result import Forecast
from orsched.files.atomic import write_atomically
from orsched.files.json_text import json_text
from orsched.report.forecast import words
from orsched.report.forecast.plots import plots
from orsched.report.formats import writer_for
from orsched.report.pages import render


def forecast_document(forecast: Forecast) -> dict[str, Any]:
    return asdict(forecast) | {"start_date": forecast.start_date.isoformat()}


def forecast_json(forecast: Forecast) -> str:
    return json_text(forecast_document(forecast)) + "\n"


def forecast_html(forecast: Forecast) -> str:
    specialties = [None, *(forecast.arrivals if len(forecast.arrivals) > 1 else ())] if forecast.weeks else []
    aims = {run.aim for run in forecast.runs}
    return render(
        "forecast.html",
        forecast=forecast,
        period=words.period(forecast),
        findings=list(words.findings(forecast)),
        listings=words.listings(forecast),
        legend=[(k, *told) for k, (way, told) in enumerate(words.WAYS.items()) if way in aims],
        sections={name: list(plots(forecast, name)) for name in specialties},
    )


WRITERS = {".html": forecast_html, ".json": forecast_json}


def export_forecast(forecast: Forecast, path: str | os.PathLike[str]) -> None:
    """Write the forecast as .html or .json, whole or not at all."""
    write_atomically(Path(path), writer_for(Path(path), WRITERS)(forecast))
