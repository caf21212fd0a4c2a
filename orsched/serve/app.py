"""Joins the routes behind the guard."""

from collections.abc import Sequence

from starlette.applications import Starlette
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from orsched.serve.caps import Caps
from orsched.serve.guard import Guard
from orsched.serve.jobs import Jobs
from orsched.serve.openapi import openapi
from orsched.serve.refusals import RefusedError, json_response, refusal
from orsched.serve.routes import PREFIX, api_routes


def application(token: str, jobs: Jobs, caps: Caps, board: Sequence[Route] = ()) -> Starlette:
    def describe(_: Request) -> Response:
        return json_response(openapi(caps))

    def not_found(*_: object) -> Response:
        return refusal(RefusedError("There is no such path. /openapi.json lists them.", "not_found"))

    def wrong_method(_: Request, error: Exception) -> Response:
        allowed = getattr(error, "headers", None) or {}
        response = refusal(RefusedError(f"This path takes {allowed.get('Allow')}.", "wrong_method"))
        response.headers.update(allowed)
        return response

    documents = (Route(f"{prefix}/openapi.json", describe) for prefix in ("", PREFIX))
    return Starlette(
        routes=[*api_routes(jobs, caps), *documents, *board],
        middleware=[Middleware(Guard, token=token, caps=caps)],
        exception_handlers={404: not_found, 405: wrong_method},
    )
