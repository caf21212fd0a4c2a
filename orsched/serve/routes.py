"""The calls and jobs under /api/v1."""

import asyncio
from functools import partial
from typing import Any

from attrs import asdict
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Route

from orsched.model.errors import OrschedError
from orsched.serve.bodies import parsed, task_of
from orsched.serve.caps import Caps
from orsched.serve.jobs import Job, Jobs
from orsched.serve.operations import AS_JOBS, OPERATIONS, Download, document
from orsched.serve.options import checked, typed
from orsched.serve.refusals import RefusedError, described, json_response

PREFIX = "/api/v1"
WHICH = {"operation": typed("string", "What to run.", enum=list(AS_JOBS))}


def api_routes(jobs: Jobs, caps: Caps) -> list[Route]:
    def submit(body: bytes, name: str | None = None) -> Job:
        fields, keep = parsed(body), name is None
        name = name or checked({"operation": fields.pop("operation", None)}, WHICH, WHICH)["operation"]
        operation = OPERATIONS[name]
        return jobs.submit(name, task_of(operation, fields, caps), search=operation.searches, keep=keep)

    async def call(name: str, request: Request) -> Response:
        return await answer(request, await run_in_threadpool(submit, await request.body(), name))

    async def start(request: Request) -> Response:
        job = await run_in_threadpool(submit, await request.body())
        return json_response(job_document(job), 202, {"Location": f"{PREFIX}/jobs/{job.id}"})

    def look(request: Request) -> Response:
        job = jobs.get(request.path_params["id"])
        if request.method == "DELETE":
            job.cancel()
        return json_response(job_document(job))

    return [
        *(Route(f"{PREFIX}/{name}", partial(call, name), methods=["POST"], name=name) for name in OPERATIONS),
        Route(f"{PREFIX}/jobs", start, methods=["POST"]),
        Route(f"{PREFIX}/jobs/{{id}}", look, methods=["GET", "DELETE"]),
    ]


async def answer(request: Request, job: Job) -> Response:
    """The job's result. If the caller hangs up first, it is cancelled."""
    finished = asyncio.wrap_future(job.future)
    try:
        while not (await asyncio.wait([finished], timeout=0.25))[0]:
            if await request.is_disconnected():
                raise ClientDisconnect
    finally:
        job.cancel()
        finished.cancel()
    if finished.cancelled():
        raise RefusedError("The server is stopping.", "busy")
    if isinstance(result := finished.result(), Download):
        return attachment(result)
    return await run_in_threadpool(lambda: json_response(document(result)))


def attachment(file: Download) -> Response:
    named = {"Content-Disposition": f'attachment; filename="{file.name}"'}
    return Response(file.content, headers=named, media_type=file.media_type)


def job_document(job: Job) -> dict[str, Any]:
    state = job.state
    found: dict[str, Any] = {"id": job.id, "operation": job.operation, "state": state, "stopped": job.stopped}
    found["progress"] = asdict(job.progress) if job.progress else None
    if state == "done":
        found["result"] = document(job.future.result())
    elif state == "failed" and isinstance(error := job.future.exception(), OrschedError):
        found |= described(error)[1]
    return found
