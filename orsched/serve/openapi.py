"""The OpenAPI document, drawn from the same tables as the routes."""

from importlib.metadata import version
from typing import Any

import orsched
from orsched.model.errors import Fault
from orsched.model.rules import Violation
from orsched.model.schedule import Progress
from orsched.serve.bodies import parts_of
from orsched.serve.caps import Caps
from orsched.serve.examples import example_of
from orsched.serve.jobs import STATES
from orsched.serve.operations import AS_JOBS, OPERATIONS, Operation
from orsched.serve.options import FORMATS, Schema, option_schemas
from orsched.serve.routes import PREFIX, WHICH
from orsched.serve.schemas import instance_schema, record, schedule_schema, schema_of

_FILES = {"instance": "Instance", "schedule": "Schedule", "after": "Schedule", "start": "Schedule"}
_REFUSALS = {
    "400": "The body is not a JSON object.",
    "401": "The token is missing or wrong.",
    "403": "The Host or Origin is foreign.",
    "413": "The body is too large.",
    "422": "The data or options have faults.",
    "429": "Busy: too many jobs are waiting.",
}


def openapi(caps: Caps) -> dict[str, Any]:
    paths: dict[str, Any] = {}
    for name, one in OPERATIONS.items():
        body = _json(_request(one, caps), example=example_of(one))
        paths[f"{PREFIX}/{name}"] = {"post": _call(name, one.summary, "200", one.returns, body)}
    jobs = _json(
        {"oneOf": [_request(OPERATIONS[name], caps, name) for name in AS_JOBS]},
        example={"operation": "solve", **example_of(OPERATIONS["solve"])},
    )
    paths[f"{PREFIX}/jobs"] = {
        "post": _call("start_job", "Start a call, and return at once", "202", "Job", jobs)
    }
    job_id = {"description": "The id that start_job gave.", "example": "5f0c9a7e1b3d2c48"}
    paths[f"{PREFIX}/jobs/{{id}}"] = {
        "parameters": [{"name": "id", "in": "path", "required": True, "schema": schema_of(str), **job_id}],
        "get": _call("get_job", "Its state, progress and result", "200", "Job"),
        "delete": _call("cancel_job", "Stop it. A search keeps its best result", "200", "Job"),
    }
    return {
        "openapi": "3.1.0",
        "info": {"title": "orsched", "version": version("orsched"), "description": "Plans elective surgery."},
        "security": [{"token": []}],
        "paths": paths,
        "components": {
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
            "schemas": _schemas(),
        },
    }


def _schemas() -> dict[str, Schema]:
    refusal = {"error": schema_of(str), "faults": schema_of(tuple[Fault, ...])}
    verdict = {"valid": schema_of(bool), "violations": schema_of(tuple[Violation, ...])}
    job: dict[str, Schema] = {
        "id": schema_of(str),
        "operation": {"enum": list(AS_JOBS)},
        "state": {"enum": list(STATES)},
        "stopped": schema_of(bool),
        "progress": schema_of(Progress | None),
    }
    results = dict.fromkeys(OPERATIONS[name].returns for name in AS_JOBS)
    return {
        "Instance": instance_schema(),
        "Schedule": schedule_schema(),
        "Explanation": schema_of(orsched.Explanation),
        "Simulation": schema_of(orsched.Simulation),
        "Forecast": schema_of(orsched.Forecast),
        "Verdict": record("Verdict", verdict, verdict),
        "Job": record("Job", {**job, "result": {"anyOf": list(map(_ref, results))}, **refusal}, job),
        "Refusal": record("Refusal", refusal, refusal),
    }


def _request(operation: Operation, caps: Caps, job: str | None = None) -> Schema:
    def closed(schemas: dict[str, Schema], required: list[str]) -> Schema:
        fields = {name: one | _ref(_FILES[name]) if name in _FILES else one for name, one in schemas.items()}
        return {"type": "object", "properties": fields, "required": required, "additionalProperties": False}

    options = {name: one for name, one in option_schemas(caps).items() if name in operation.options}
    which = {"operation": WHICH["operation"] | {"enum": [job]}} if job else {}
    parts = which | parts_of(operation)
    parts["options"] = parts["options"] | closed(options, [])
    return closed(parts, [*which, *operation.parts])


def _call(name: str, summary: str, status: str, returns: str, body: Schema | None = None) -> dict[str, Any]:
    files: dict[str, Any] = {media: {} for media in FORMATS.values()}
    refusals = _REFUSALS if body else {"401": _REFUSALS["401"], "404": "There is no such job."}
    responses = {
        status: {"description": returns, "content": files if returns == "File" else _json(_ref(returns))},
        **{code: {"description": why, "content": _json(_ref("Refusal"))} for code, why in refusals.items()},
    }
    sent = {"requestBody": {"required": True, "content": body}} if body else {}
    return {"operationId": name, "summary": summary, **sent, "responses": responses}


def _ref(name: str) -> Schema:
    return {"$ref": f"#/components/schemas/{name}"}


def _json(schema: Schema, **more: object) -> dict[str, Any]:
    return {"application/json": {"schema": schema, **more}}
