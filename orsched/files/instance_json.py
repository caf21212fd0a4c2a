"""The instance file."""

import datetime
from functools import cache
from pathlib import Path
from typing import Any, get_origin

import attrs
import cattrs

from orsched.files.atomic import write_atomically
from orsched.files.json_text import VERSION, json_text, read_json, without_header
from orsched.files.source import faults_in
from orsched.model import errors
from orsched.model.errors import Fault, InputError
from orsched.model.instance import Instance
from orsched.model.notice import Notice, kind_of
from orsched.model.validation import instance_faults, parts_of, size_faults
from orsched.model.values import parsed_date, suggestion

FORMAT = "orsched-instance"
_DATES = datetime.date, datetime.date | None


def read_instance(path: Path) -> Instance:
    with faults_in(path):
        return instance_from_dict(read_json(path), default_name=path.stem.encode(errors="replace").decode())


def instance_from_dict(document: object, default_name: str = "") -> Instance:
    """The instance in a parsed JSON document. `InputError` lists all its faults."""
    fields = {"name": default_name, **without_header(document, FORMAT)}
    if too_long := size_faults(fields):
        raise InputError(too_long)
    faults: list[Fault] = []
    instance: Instance = _structure(fields, Instance, (), faults)
    faults += instance_faults(instance)
    if faults:
        raise InputError(faults)
    return instance


def instance_to_dict(instance: Instance) -> dict[str, Any]:
    fields = _converter().unstructure(instance)
    if instance.notes:
        fields["notes"] = [{"kind": kind_of(note), "text": str(note)} for note in instance.notes]
    for k, row in enumerate(fields["turnover"].get("matrix", ())):
        if type(row[k]) is not int:  # the diagonal is ignored, so it may hold what JSON can't
            row[k] = 0
    return {"format": FORMAT, "version": VERSION, "days": instance.days, **fields}


def write_instance(instance: Instance, path: Path) -> None:
    write_atomically(path, json_text(instance_to_dict(instance)) + "\n")


def _structure(raw: object, kind: type, path: errors.Path, faults: list[Fault]) -> Any:
    """Build the class whatever the values are: validation then reports all faults, not the first layer."""
    if not isinstance(raw, dict):
        return raw
    known, parts, fields = attrs.fields_dict(kind), parts_of(kind), dict.fromkeys(_required(kind))
    for name, value in raw.items():
        if name not in known:
            faults.append(Fault.at((*path, str(name)), _unknown_field(str(name), kind), "unknown_field"))
        elif name in parts and get_origin(known[name].type) is not tuple and value is not None:
            fields[name] = _structure(value, parts[name], (*path, name), faults)
        elif name in parts and isinstance(value, list | tuple):
            fields[name] = tuple(
                _structure(row, parts[name], (*path, name, k), faults) for k, row in enumerate(value)
            )
        elif name == "notes" and isinstance(value, list | tuple):
            fields[name] = tuple(map(_note, value))
        elif value is not None:
            fields[name] = parsed_date(value) if known[name].type in _DATES else _frozen(value)
    return kind(**fields)


def _note(raw: Any) -> object:
    if isinstance(raw, dict) and isinstance(raw.get("text"), str) and raw.keys() <= {"text", "kind"}:
        return Notice(raw["text"], raw.get("kind") or "other")
    return Notice(raw, "other") if type(raw) is str else raw


@cache
def _unknown_field(name: str, kind: type) -> str:
    known = attrs.fields_dict(kind)
    return "unknown field" + (suggestion(name, known) or f"; the fields are {', '.join(known)}")


@cache
def _required(kind: type) -> list[str]:
    return [field.name for field in attrs.fields(kind) if field.default is attrs.NOTHING]


def _frozen(value: object) -> object:
    if isinstance(value, dict):
        return {key: tuple(item) if isinstance(item, list) else item for key, item in value.items()}
    if not isinstance(value, list):
        return value
    return tuple(tuple(item) if isinstance(item, list) else item for item in value)


@cache
def _converter() -> cattrs.Converter:
    converter = cattrs.Converter(omit_if_default=True, unstruct_collection_overrides={tuple: list})
    converter.register_unstructure_hook(datetime.date, datetime.date.isoformat)
    return converter
