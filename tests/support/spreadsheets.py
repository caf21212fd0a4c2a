"""Small table files for tests."""

import openpyxl
import pytest

from orsched import InputError
from orsched.files.tables import load_tables

PATIENTS = "id,specialty,duration\nP1,Urology,60\n"
BLOCKS = "room,day,start,minutes\nA,2027-01-04,08:00,240\n"


def table(header, *rows):
    return f"id\tduration\t{header}\n" + "".join(f"P{k}\t30\t{row}\n" for k, row in enumerate(rows))


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


class Desk:
    """Loads tables given as text, bytes or a path, and keeps the notes of the last reading."""

    def __init__(self, folder):
        self.folder, self.notes = folder, ""

    def file(self, name, content):
        if not isinstance(content, str | bytes):
            return content
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def load(self, patients=PATIENTS, blocks=BLOCKS, wards=None, source=None, **options):
        tables = {"patients": patients, "blocks": blocks, "wards": wards}
        files = {name: self.file(f"{name}.csv", content) for name, content in tables.items()}
        lines = []
        instance = load_tables(source, on_note=lines.append, **files, **options)
        self.notes = "\n".join(lines)
        return instance

    def values(self, field, patients, **options):
        return [getattr(patient, field) for patient in self.load(patients, **options).patients]

    def faults(self, *tables, **options):
        with pytest.raises(InputError) as error:
            self.load(*tables, **options)
        return [str(fault).replace(f"{self.folder}/", "") for fault in error.value.faults]

    def question(self, *tables, **options):
        """The only fault, as data."""
        with pytest.raises(InputError) as error:
            self.load(*tables, **options)
        (only,) = error.value.faults
        return only

    def fault(self, *tables, **options):
        (only,) = self.faults(*tables, **options)
        return only
