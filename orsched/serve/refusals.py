"""Every way of saying no, as one form of JSON."""

import json
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Literal

from attrs import asdict, evolve, frozen
from starlette.responses import Response

from orsched.model.errors import Fault, InputError, OrschedError
from orsched.model.log import logger

log = logger(__name__)

RefusalKind = Literal[
    "malformed_request",
    "unauthorized",
    "foreign",
    "not_found",
    "wrong_method",
    "conflict",
    "too_large",
    "plugin",
    "busy",
    "internal",
]
STATUS: dict[RefusalKind, int] = {
    "malformed_request": 400,
    "unauthorized": 401,
    "foreign": 403,
    "not_found": 404,
    "wrong_method": 405,
    "conflict": 409,
    "too_large": 413,
    "plugin": 422,
    "busy": 429,
    "internal": 500,
}
_HEADERS = {401: {"WWW-Authenticate": "Bearer"}, 429: {"Retry-After": "5"}}
_MOST_FAULTS = 200


class RefusedError(OrschedError):
    """A request that is turned down for something other than its data."""

    def __init__(self, cause: str, kind: RefusalKind) -> None:
        super().__init__(cause, kind)
        self.cause, self.kind = cause, kind

    def __str__(self) -> str:
        return self.cause


@frozen
class Bug:
    """An unexpected error, without its text, which may name a patient."""

    name: str
    where: str

    @classmethod
    def behind(cls, error: BaseException) -> "Bug":
        return cls(type(error).__name__, "".join(traceback.format_tb(error.__traceback__)))

    def reported(self) -> RefusedError:
        """Call this in the server's process: nobody sees a worker's log."""
        log.error("%s in a request:\n%s", self.name, self.where)
        cause = f"orsched failed unexpectedly ({self.name}). Its terminal shows where."
        return RefusedError(cause, "internal")


def tellable(error: Exception) -> OrschedError:
    """The error as a caller may be told it."""
    return error if isinstance(error, OrschedError) else Bug.behind(error).reported()


@contextmanager
def within(part: str) -> Iterator[None]:
    """Faults raised inside are placed in this part of the request."""
    try:
        yield
    except InputError as error:
        raise InputError(
            evolve(f, place=f"{part}.{f.place}".removesuffix("."), path=(part, *f.path)) for f in error.faults
        ) from None


def described(error: OrschedError) -> tuple[int, dict[str, Any]]:
    """The status and the body."""
    if isinstance(error, InputError):
        shown, more = error.faults[:_MOST_FAULTS], len(error.faults) - 1
        summary = f"{shown[0]}" + f" (and {more:,} more)" * bool(more)
        return 422, {"error": summary, "faults": [asdict(fault) for fault in shown]}
    kind: RefusalKind = error.kind if isinstance(error, RefusedError) else "plugin"
    return STATUS[kind], {
        "error": str(error),
        "faults": [asdict(Fault(str(error), kind="other")) | {"kind": kind}],
    }


def refusal(error: OrschedError) -> Response:
    status, body = described(error)
    return json_response(body, status, _HEADERS.get(status))


def json_response(body: object, status: int = 200, headers: dict[str, str] | None = None) -> Response:
    """In ASCII, as a fault may quote text that is not valid Unicode."""
    return Response(json.dumps(body, allow_nan=False), status, headers, "application/json")
