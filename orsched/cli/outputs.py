"""The files of `--out`: checked before the work, written after it."""

from collections.abc import Callable, Iterable
from pathlib import Path

from orsched.model.errors import Fault, InputError


def spare_tables(source: str | None, paths: Iterable[Path]) -> None:
    """Refuse to write over a table of an INSTANCE that is a folder."""
    if source and Path(source).is_dir():
        from orsched.files.tables.sources import table_files

        tables = [file for table, file in table_files(Path(source)) if table and file.exists()]
        if clashes := [path for path in paths if path.exists() and any(map(path.samefile, tables))]:
            cause = "is a table of INSTANCE; choose another --out"
            raise InputError(Fault(cause, file=str(path)) for path in clashes)


def each_path(paths: Iterable[Path], action: Callable[[Path], object]) -> None:
    """Act on every path, then raise all faults. A file that Excel holds open must not cost the others."""
    faults: list[Fault] = []
    for path in dict.fromkeys(paths):
        try:
            action(path)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(faults)
