"""Finds installed plugins and makes the chosen ones."""

import json
import re
import shlex
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib import metadata
from typing import Any
from urllib.parse import urlparse

import pluggy
from attrs import frozen

from orsched import hookspecs
from orsched.model.errors import PluginError
from orsched.plugin_api import Offer
from orsched.worker.interpreter import NoPythonError, find_python

# The methods that each kind of plugin must have.
KINDS = {
    "master": ("new_lp", "solve_mip"),
    "pricer": ("price",),
    "policy": ("pools",),
    "initial": ("columns",),
    "improver": ("improve",),
    "adjuster": ("adjust",),
    "rule": ("limits",),
}


@frozen
class PluginInfo:
    kind: str  # "unknown" for an entry point that failed to load
    name: str
    origin: str
    summary: str
    problem: str | None  # why it can't be used


@frozen
class Chosen:
    """A plugin in use, with the name that errors call it by."""

    kind: str
    name: str
    plugin: Any
    owned: bool  # made here, not passed in, so ours to close

    @property
    def shipped(self) -> bool:
        return type(self.plugin).__module__.startswith("orsched_plugins.")

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Turn whatever is raised inside into a `PluginError` that names the plugin."""
        try:
            yield
        except PluginError:
            raise
        except (Exception, SystemExit) as error:
            raise self.fault(f"raised {type(error).__name__}: {error}") from error

    def fault(self, cause: str) -> PluginError:
        return PluginError(f"The {self.kind} {self.name!r} {cause}")

    def prepare(self, announce: Callable[[str], None]) -> None:
        if hasattr(self.plugin, "prepare"):
            with self.blamed():
                self.plugin.prepare(announce)

    def close(self) -> None:
        if self.owned and hasattr(self.plugin, "close"):
            with self.blamed():
                self.plugin.close()


@frozen
class _Catalogue:
    offers: dict[tuple[str, str], tuple[Offer[Any], str]]  # by kind and name, with the origin
    broken: list[PluginInfo]


@cache
def _catalogue() -> _Catalogue:
    found = _Catalogue({}, [])
    # Shipped plugins come first, so that no other package takes one of their names unnoticed.
    points = metadata.entry_points(group="orsched")
    for point in sorted(points, key=lambda p: (not p.module.startswith("orsched_plugins."), p.name)):
        origin = f"{point.dist.name} {point.dist.version}" if point.dist else point.module
        try:
            for kind, offer in _offers(point.load()):
                holder = found.offers.setdefault((kind, offer.name), (offer, origin))
                if holder[0] is not offer:
                    taken = f"the name is taken by {holder[1]}"
                    found.broken.append(PluginInfo(kind, offer.name, origin, offer.summary, taken))
        except (Exception, SystemExit) as error:
            problem = f"failed to load: {type(error).__name__}: {error}"
            found.broken.append(PluginInfo("unknown", point.name, origin, "", problem))
    return found


def _offers(module: object) -> list[tuple[str, Offer[Any]]]:
    # A manager for each entry point, so that one plugin's failure can't hide another's offers.
    manager = pluggy.PluginManager("orsched")
    manager.add_hookspecs(hookspecs)
    manager.register(module)
    manager.check_pending()
    results = ((kind, getattr(manager.hook, f"orsched_{kind}")()) for kind in KINDS)
    return [(kind, offer) for kind, answers in results for offers in answers for offer in offers]


def install_command(extra: str) -> str:
    """The command that adds an extra to this installation, from where orsched itself came."""
    record = json.loads(metadata.distribution("orsched").read_text("direct_url.json") or "{}")
    url, flags = record.get("url", ""), ""
    if url.startswith("file:"):  # a local git URL too, which older pips refuse beside an extra
        from urllib.request import url2pathname  # slow to import

        place = urlparse(url)
        share = "" if place.netloc in ("", "localhost") else f"//{place.netloc}"
        target = f"{url2pathname(share + place.path)}[{extra}]"
        flags = "-e " if record.get("dir_info", {}).get("editable") else ""
    elif vcs := record.get("vcs_info"):
        target = f"orsched[{extra}] @ {vcs['vcs']}+{url}"
    else:
        target = f".[{extra}]"
    return _python_command(f'-m pip install {flags}"{target}"')


def _python_command(arguments: str) -> str:
    """A line that runs this Python, to paste into this platform's shell."""
    try:
        python = find_python()
    except NoPythonError:
        python = "python"
    if sys.platform != "win32":
        return f"{shlex.quote(python)} {arguments}"
    if re.fullmatch(r"[\w:\\/.~-]+", python):
        return f"{python} {arguments}"
    # PowerShell and cmd quote a program's path in different ways.
    quoted = python.replace("'", "''")
    return f"& '{quoted}' {arguments}  # in PowerShell"


def name_of(choice: object) -> str:
    """What errors and a schedule's settings call a plugin that is given by name or as an object."""
    return choice if isinstance(choice, str) else str(getattr(choice, "name", type(choice).__name__))


def choose(kind: str, choice: object) -> Chosen:
    """The plugin of that name, newly made, or the object itself if `choice` is not a name."""
    if isinstance(choice, str):
        chosen = Chosen(kind, choice, _create(kind, choice), owned=True)
        if kind in ("improver", "adjuster") and chosen.plugin is None:
            return chosen
    elif isinstance(choice, type):
        raise PluginError(f"The {kind} must be an object, not a class: pass {choice.__name__}()")
    else:
        chosen = Chosen(kind, name_of(choice), choice, owned=False)
    for method in KINDS[kind]:
        if not callable(getattr(chosen.plugin, method, None)):
            raise chosen.fault(f"has no method {method}()")
    return chosen


def _create(kind: str, name: str) -> Any:
    catalogue = _catalogue()
    if (kind, name) not in catalogue.offers:
        known = ", ".join(sorted(known for of_kind, known in catalogue.offers if of_kind == kind))
        failed = [f" The plugin {b.name!r} of {b.origin}: {b.problem}." for b in catalogue.broken]
        raise PluginError(
            f"Unknown {kind} {name!r}. Known: {known or 'none is installed'}." + "".join(failed)
        )
    offer, _ = catalogue.offers[kind, name]
    with Chosen(kind, name, None, owned=False).blamed():
        try:
            return offer.create()
        except ImportError as error:
            if offer.extra is None:
                raise
            needs = f"The {kind} {name!r} needs the extra {offer.extra!r} ({error})."
            raise PluginError(f"{needs} Install it with: {install_command(offer.extra)}") from error


def list_plugins() -> list[PluginInfo]:
    """Every installed plugin. Each is made once to see whether it is usable."""
    catalogue, infos = _catalogue(), []
    for (kind, name), (offer, origin) in catalogue.offers.items():
        try:
            choose(kind, name).close()
            problem = None
        except PluginError as error:
            problem = str(error)
        infos.append(PluginInfo(kind, name, origin, offer.summary, problem))
    return sorted(infos, key=lambda info: list(KINDS).index(info.kind)) + catalogue.broken
