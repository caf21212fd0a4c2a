"""Keeps finished runs, each as a schedule file named for everything that went into it."""

import hashlib
import json
from contextlib import suppress
from importlib import machinery, metadata, util
from pathlib import Path

from attrs import asdict, astuple

from orsched.analysis.sweep.grid import Cell, FinishedRun
from orsched.files.atomic import ensure_writable, write_atomically
from orsched.files.instance_json import instance_to_dict
from orsched.files.json_text import json_text, read_json
from orsched.files.schedule_json import schedule_from_dict, schedule_to_dict
from orsched.model.claims import false_claims
from orsched.model.errors import Fault, InputError
from orsched.model.limits import Limit, Stock
from orsched.model.objective import Cost
from orsched.model.rules import Pools


class RunStore:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._instances: dict[str, str] = {}
        self._pools: dict[tuple[str, str], str] = {}
        self._code = _code_digest()
        try:
            if not folder.is_dir():
                # Runs name patients: keep them from other users, and out of version control.
                folder.mkdir(mode=0o700, parents=True, exist_ok=True)
                write_atomically(folder / ".gitignore", "*\n")
        except OSError as error:
            cause = f"can't be the folder for finished runs: {error.strerror}"
            raise InputError([Fault(cause, file=str(folder), kind="unwritable_file")]) from None
        ensure_writable(folder / "run.json")

    def save(self, cell: Cell, outcome: FinishedRun) -> None:
        path = self._path(cell)
        document = {
            **schedule_to_dict(outcome.schedule),
            "fingerprint": path.stem,
            "seconds": outcome.seconds,
        }
        write_atomically(path, json_text(document) + "\n")

    def load(self, cell: Cell) -> FinishedRun | None:
        """The cell's saved run. A missing, damaged or misplaced file only means solving again."""
        path = self._path(cell)
        try:
            document = read_json(path)
            schedule = schedule_from_dict(document)
        except InputError:
            return None
        seconds = document.get("seconds")
        if document.get("fingerprint") != path.stem or type(seconds) not in (int, float):
            return None
        if schedule.settings != cell.settings:
            return None
        whole = schedule.metrics is not None and schedule.objective is not None
        if schedule.found and (
            not whole
            or not cell.allows(schedule)
            or false_claims(cell.instance, schedule, cell.demands.costs)
        ):
            return None
        return FinishedRun(schedule, seconds, resumed=True)

    def _path(self, cell: Cell) -> Path:
        if cell.name not in self._instances:
            self._instances[cell.name] = _digest(
                [
                    {**instance_to_dict(cell.instance), "name": ""},
                    *map(_limit_digest, (*cell.demands.limits, *cell.demands.costs)),
                ]
            )
        policy = cell.name, cell.settings.policy
        if policy not in self._pools:
            self._pools[policy] = _pools_digest(cell.demands.pools)
        parts = self._code, self._instances[cell.name], self._pools[policy], asdict(cell.settings)
        return self._folder / f"{_digest(parts)}.json"


def _code_digest() -> str:
    """Of the versions and the source of orsched and every plugin: a version outlasts many an edit."""
    points = metadata.entry_points(group="orsched")
    versions = sorted({f"{point.dist.name} {point.dist.version}" for point in points if point.dist})
    packages = sorted({"orsched", *(point.module.partition(".")[0] for point in points)})
    return _digest([versions, *map(_source_digests, packages)])


def _source_digests(package: str) -> dict[str, str]:
    """By content and relative name, so that installing the same code again, or elsewhere, loses no run."""
    if (spec := util.find_spec(package)) is None:  # a broken plugin
        return {}
    suffixes = (*machinery.SOURCE_SUFFIXES, *machinery.EXTENSION_SUFFIXES)
    digests = {}
    for root in map(Path, spec.submodule_search_locations or [spec.origin or package]):
        for file in (root, *root.rglob("*")):
            if file.name.endswith(suffixes):
                with suppress(OSError):  # such as an editor's lock, which is a link to nowhere
                    name = file.relative_to(root).as_posix()
                    digests[name] = hashlib.sha256(file.read_bytes()).hexdigest()
    return digests


def _pools_digest(pools: Pools) -> str:
    digests = {pool: _digest(sorted(pool)) for pool in {pool for block in pools for pool in block}}
    return _digest([sorted(digests[pool] for pool in block) for block in pools])


def _limit_digest(limit: Limit | Cost) -> str:
    """The same in every process, though the order of a set is not."""

    def plain(value: object) -> object:
        if isinstance(value, frozenset):
            return sorted(str(member) for member in value)
        return sorted(map(astuple, limit.uses)) if isinstance(limit, Stock) and value is limit.uses else value

    return _digest([type(limit).__name__, *map(plain, astuple(limit, recurse=False))])


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:32]
