"""JSON documents: parsing with placed errors, the format header, and compact readable output."""

import json
from collections import Counter
from pathlib import Path
from typing import Any

from orsched.files.source import faults_in, file_bytes
from orsched.model.errors import Fault, InputError
from orsched.model.values import shown

VERSION = 1


def _whole_if_possible(text: str) -> float:
    number = float(text)
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def _no_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    if len(result) < len(pairs):
        [(twice, _)] = Counter(key for key, _ in pairs).most_common(1)
        place = f"the entry with id {shown(result['id'])}" if "id" in result else ""
        raise InputError([Fault(f"the field {twice!r} is given twice", place, kind="given_twice")])
    return result


def read_json(path: Path) -> Any:
    try:
        with faults_in(path):
            # Given bytes, json detects a byte-order mark and UTF-16 by itself.
            return json.loads(file_bytes(path), parse_float=_whole_if_possible, object_pairs_hook=_no_repeats)
    except InputError:  # which is a ValueError too
        raise
    except json.JSONDecodeError as error:
        cause = f"not valid JSON: {error.msg}" if error.doc.strip() else "not valid JSON: the file is empty"
        fault = Fault(cause, f"line {error.lineno}, column {error.colno}", kind="malformed_file")
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        fault = Fault(
            "not valid JSON: the text is not UTF-8; save the file as UTF-8",
            f"line {line}",
            kind="bad_encoding",
        )
    except (RecursionError, ValueError):
        fault = Fault(
            "not usable JSON: it is nested too deeply or holds an enormous number", kind="malformed_file"
        )
    raise InputError([fault]).in_file(path)


def without_header(document: object, name: str) -> dict[str, Any]:
    """The document's fields, once its format and version are known to be readable."""
    if not isinstance(document, dict):
        raise InputError(
            f'must hold a JSON object with "format": "{name}", not {shown(document)}', "wrong_format"
        )
    faults = []
    if document.get("format") != name:
        found = f"not {shown(document['format'])}" if "format" in document else "but is missing"
        faults.append(Fault.at(("format",), f"must be {name!r}, {found}", "wrong_format"))
    version = document.get("version")
    if type(version) is int and version > VERSION:
        cause = f"version {version} is newer than this orsched reads ({VERSION}); upgrade orsched"
        faults.append(Fault.at(("version",), cause, "newer_version"))
    elif type(version) is not int or version != VERSION:
        found = f"not {shown(version)}" if "version" in document else "but is missing"
        faults.append(Fault.at(("version",), f"must be {VERSION}, {found}", "wrong_format"))
    if faults:
        raise InputError(faults)
    return {key: value for key, value in document.items() if key not in ("format", "version")}


def json_text(value: object, indent: str = "") -> str:
    """JSON with one patient, surgery or matrix row to a line, so that files read and diff well."""
    inner = indent + "  "
    if isinstance(value, dict) and value and (not indent or any(map(_is_table, value.values()))):
        lines = [f"{inner}{json_text(key)}: {json_text(item, inner)}" for key, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list | tuple) and _is_table(value):
        return "[\n" + ",\n".join(inner + json_text(item, inner) for item in value) + f"\n{indent}]"
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def _is_table(value: object) -> bool:
    return isinstance(value, list | tuple) and bool(value) and isinstance(value[0], dict | list | tuple)
