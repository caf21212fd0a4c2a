"""`orsched template`."""

from pathlib import Path
from typing import Annotated

import typer

from orsched.model.errors import InputError


def template(
    out: Annotated[
        Path, typer.Option(help="An .xlsx workbook, or a folder (no extension) for CSV files.")
    ] = Path("week.xlsx"),
) -> None:
    """Write a filled-in workbook, with a note on each column, to put your own week in."""
    from orsched.files.tables.writers.template import write_template

    if any(out.iterdir()) if out.is_dir() else out.exists():
        cause = "already exists and may hold your work; choose another --out"
        raise InputError(cause, "would_overwrite").in_file(out)
    write_template(out)
    typer.echo(f"Wrote {out}. Replace its sample rows with yours, then: orsched run {out} --out plan.html")
