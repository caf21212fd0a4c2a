"""`orsched convert`."""

from pathlib import Path
from typing import Annotated

import typer

from orsched.cli.inputs import reads_instance
from orsched.model.instance import Instance


@reads_instance(optional=True)
def convert(
    instance: Instance,
    out: Annotated[
        Path, typer.Option(help="A .json file, an .xlsx workbook, or a folder (no extension) for CSV files.")
    ],
) -> None:
    """Write an instance as JSON, a workbook or a folder of CSV files, with nothing lost."""
    from orsched.files.tables.writers.writing import write_any

    write_any(instance, out)
    typer.echo(f"Wrote {out}: {len(instance.patients)} patients, {len(instance.blocks)} blocks.", err=True)
