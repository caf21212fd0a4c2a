"""Lets in only this computer's own pages and programs that hold the token."""

import asyncio
import re
import secrets
from contextlib import suppress

from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from orsched.serve.caps import Caps
from orsched.serve.refusals import RefusedError, refusal, tellable

# They are the same on every computer, and hold no data.
PUBLIC = "/", "/board.js", "/openapi.json"
_LOOPBACK = re.compile(r"(127\.0\.0\.1|localhost|\[::1\])(:\d{1,5})?", re.IGNORECASE)
_ALWAYS = {
    "Cache-Control": "no-store",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
}


class Guard:
    """It also turns every error behind it into a refusal."""

    def __init__(self, app: ASGIApp, token: str, caps: Caps) -> None:
        self._app, self._token, self._caps = app, token, caps
        self._open = 0

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        headers, has_body = Headers(scope=scope), scope["method"] == "POST"
        received, unread = 0, has_body and "expect" not in headers

        async def capped() -> Message:
            nonlocal received, unread
            message = await receive()
            received += len(message.get("body", b""))
            unread = message.get("more_body", False)
            self._check_size(received)
            return message

        async def marked(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_ALWAYS)
            await send(message)

        self._open += has_body
        try:
            self._admit(scope["path"], headers)
            if has_body and self._open > self._caps.open_requests:
                raise RefusedError("The server is busy with other requests. Try again shortly.", "busy")
            await self._app(scope, capped, marked)
        except ClientDisconnect:
            pass
        except Exception as error:
            told = tellable(error)
            if unread:
                await _discard(receive)
            await refusal(told)(scope, receive, marked)
        finally:
            self._open -= has_body
        return None

    def _admit(self, path: str, headers: Headers) -> None:
        # A web page elsewhere can point its own name at 127.0.0.1, but can't hide that name.
        if not _LOOPBACK.fullmatch(host := headers.get("host", "")):
            raise RefusedError("The Host must be 127.0.0.1 or localhost. A proxy must set it.", "foreign")
        if not _is_own_origin(headers, host):
            raise RefusedError("Requests from another Origin are refused.", "foreign")
        scheme, _, token = headers.get("authorization", "").partition(" ")
        known = scheme.lower() == "bearer" and secrets.compare_digest(
            token.strip().encode(), self._token.encode()
        )
        if not known and path not in PUBLIC:
            cause = "Send `Authorization: Bearer TOKEN`, with the token that `orsched serve` printed."
            raise RefusedError(cause, "unauthorized")
        if (length := headers.get("content-length", "")).isdecimal():
            self._check_size(int(length))

    def _check_size(self, size: int) -> None:
        if size > (most := self._caps.body_bytes):
            raise RefusedError(f"That is too large: a request may hold {most / 10**6:g} MB.", "too_large")


def _is_own_origin(headers: Headers, host: str) -> bool:
    """Behind a TLS proxy, only the browser knows the board's origin.

    It says so in a header that no page can set, and a name that was pointed at the proxy has no certificate.
    """
    origin = headers.get("origin", f"http://{host}").lower()
    if origin.startswith("https://"):
        return headers.get("sec-fetch-site") == "same-origin"
    return origin == f"http://{host}".lower()


async def _discard(receive: Receive) -> None:
    """A client that is still sending would see a broken connection, and not the refusal."""
    with suppress(TimeoutError):
        async with asyncio.timeout(2):
            while (await receive()).get("more_body"):
                pass
