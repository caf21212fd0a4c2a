"""The board's page, and its calls under /api/v1/board."""

import base64
import hashlib
import tempfile
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import HTMLResponse, Response
from starlette.routing import Route

from orsched.files.instance_json import instance_to_dict
from orsched.files.json_text import json_text
from orsched.files.tables.writers.template import write_template
from orsched.report.plan.palette import COLOURS
from orsched.serve.board import view
from orsched.serve.board.actions import act, as_date
from orsched.serve.board.files import Files
from orsched.serve.board.finding import ORDERS
from orsched.serve.board.past_weeks import week_of
from orsched.serve.board.searches import exported
from orsched.serve.board.work import Work
from orsched.serve.bodies import parsed
from orsched.serve.caps import Caps
from orsched.serve.jobs import Job
from orsched.serve.operations import OPERATIONS, Download
from orsched.serve.options import checked, option_schemas, typed
from orsched.serve.refusals import json_response
from orsched.serve.routes import PREFIX, answer, attachment

_TEXTS = "screen", "tab", "search", "patient", "moving", "dialog", "date", "surgeon", "of"
_VIEW = {name: typed("string", "") for name in _TEXTS}
_VIEW |= {name: typed("integer", "", minimum=0) for name in ("rows", "block", "due", "urgency", "longest")}
_VIEW |= {"small": typed("boolean", ""), "order": typed("string", "", enum=list(ORDERS))}
_SHOWN = {
    "view": typed("object", "What the tab is looking at."),
    "seen": typed("string", "The stamp of its last answer, if it wants only what is new."),
    "revision": typed("string", "Of the work as the tab last saw it."),
    "action": typed("object", "What to do first."),
}


def board_routes(work: Work, files: Files, caps: Caps) -> list[Route]:
    def show(body: dict[str, Any]) -> Response:
        given = checked(body, _SHOWN)
        fields: dict[str, Any] = checked(given.get("view", {}), _VIEW)
        if "date" in fields:
            fields["date"] = as_date(fields["date"])
        if "action" in given:
            work.expect(given.get("revision"))
            before = work.saved.at
            act(work, files, caps, given["action"])
            if work.saved.at != before:  # as by a dropped plan
                fields["screen"] = "board"
        looking = view.PageState(**fields)
        job = work.planning and work.planning.job.id
        busy = bool(job or (work.explaining and not work.explaining.job.future.done()))
        stamp = view.stamp(work)  # after that, lest a search end in between and go unseen
        parts = view.progress(work) if given.get("seen") == stamp else view.parts(work, files, looking)
        state = {"revision": work.saved.revision, "stamp": stamp, "job": job, "busy": busy}
        return json_response(state | {"parts": parts})

    def places(body: dict[str, Any]) -> Response:
        patient = checked(body, {"patient": typed("string", "")}, ["patient"])["patient"]
        return json_response({"blocks": work.now.places(patient)})

    def week(body: dict[str, Any]) -> Response:
        work.expect(body.get("revision"))
        instance = work.now.for_programs()
        text = json_text(instance_to_dict(instance)) + "\n"
        return attachment(Download(f"week-{instance.start_date}.json", text.encode()))

    def export(body: dict[str, Any]) -> Job:
        work.expect(body.pop("revision", None))
        schemas = {name: option_schemas(caps)[name] for name in OPERATIONS["export"].options}
        options = checked(body, schemas | {"date": typed("string", ""), "standby": typed("boolean", "")})
        standby = work.now.kept_off if options.pop("standby", False) else None
        if "date" in options:  # of a past week
            week = week_of(work.now.draft, as_date(options.pop("date")))
            task = partial(exported, *work.parts.past_week(week.key), None, **options)
        else:
            task = partial(exported, work.now.instance, work.now.for_paper(), standby, **options)
        return work.jobs.submit("export", task, search=False)

    def locked(handler: Callable[[dict[str, Any]], Any], body: bytes) -> Any:
        fields = parsed(body)
        with work.lock:
            work.refresh()
            return handler(fields)

    async def handle(handler: Callable[[dict[str, Any]], Any], request: Request) -> Response:
        result: Job | Response = await run_in_threadpool(locked, handler, await request.body())
        return await answer(request, result) if isinstance(result, Job) else result

    script = view.render("board.js", most_bytes=int(0.7 * caps.body_bytes))  # Base64 adds a third
    calls = {"": show, "/places": places, "/week": week, "/export": export, "/template": _template}
    return [
        Route("/", lambda _: HTMLResponse(view.render("board.html", colours=COLOURS), headers=_policy())),
        Route("/board.js", lambda _: Response(script, media_type="text/javascript")),
        *(
            Route(f"{PREFIX}/board{path}", partial(handle, call), methods=["POST"], name=path)
            for path, call in calls.items()
        ),
    ]


def _template(_: object) -> Response:
    with tempfile.TemporaryDirectory(prefix="orsched-") as folder:
        write_template(path := Path(folder, "week.xlsx"))
        return attachment(Download(path.name, path.read_bytes()))


@cache
def _policy() -> dict[str, str]:
    """The plan's page, opened for printing, inherits this. So its one script is allowed, by its hash."""
    script = base64.b64encode(hashlib.sha256(f"\n{view.render('plan.js')}".encode()).digest()).decode()
    allowed = f"script-src 'self' 'sha256-{script}'; connect-src 'self'; style-src 'unsafe-inline'"
    refused = "default-src 'none'; form-action 'none'; base-uri 'none'; frame-ancestors 'none'"
    return {"Content-Security-Policy": f"{refused}; {allowed}; img-src data:"}
