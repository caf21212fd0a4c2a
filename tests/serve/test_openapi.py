"""The OpenAPI document describes every field, and its examples work."""

import tomllib

import pytest
from jsonschema import Draft202012Validator

from orsched.serve.caps import Caps
from orsched.serve.openapi import openapi
from places import ROOT
from serving import served

DOCUMENT = openapi(Caps())
JOB = "/api/v1/jobs/{id}"


@pytest.fixture(scope="module")
def call():
    with served(Caps()) as client:
        yield client


def fields(node):
    """Each field and parameter anywhere in the document: its object's title, its name and its schema."""
    if isinstance(node, dict):
        yield from ((node.get("title"), name, one) for name, one in node.get("properties", {}).items())
        yield from ((None, one["name"], one) for one in node.get("parameters", ()))
    for child in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
        yield from fields(child)


def validate(content, value):
    schema = content["application/json"]["schema"]
    Draft202012Validator({**schema, "components": DOCUMENT["components"]}).validate(value)


def test_every_field_is_described():
    assert {(title, name) for title, name, one in fields(DOCUMENT) if not one.get("description")} == set()


def test_every_description_is_of_a_field():
    written = tomllib.loads((ROOT / "orsched" / "serve" / "fields.toml").read_text(encoding="utf-8"))
    found = {(title, name) for title, name, _ in fields(DOCUMENT)}
    assert {(title, name) for title in written for name in written[title]} - found == set()


def test_a_default_is_stated():
    instance = DOCUMENT["components"]["schemas"]["Instance"]["properties"]
    assert (instance["days"]["default"], "default" in instance["start_date"]) == (7, False)


@pytest.mark.parametrize("path", [path for path in DOCUMENT["paths"] if path != JOB])
def test_the_example_of_each_call_succeeds(call, path):
    said = DOCUMENT["paths"][path]["post"]
    example = said["requestBody"]["content"]["application/json"]["example"]
    validate(said["requestBody"]["content"], example)
    answer = call(path, example)
    assert answer.status in (200, 202)
    if path.endswith("export"):
        assert b"P1" in answer.content
    else:
        validate(said["responses"][str(answer.status)]["content"], answer.json)
        assert answer.json.get("violations", []) == []


def test_the_example_job_can_be_fetched_and_cancelled(call):
    start = DOCUMENT["paths"]["/api/v1/jobs"]["post"]["requestBody"]["content"]["application/json"]
    id, said = call("jobs", start["example"]).json["id"], DOCUMENT["paths"][JOB]
    assert len(id) == len(said["parameters"][0]["example"])
    done = call.until(JOB.format(id=id), lambda job: job["state"] not in ("queued", "running"))
    assert done["result"]["objective"] == 3
    validate(said["get"]["responses"]["200"]["content"], done)
    cancelled = call(JOB.format(id=id), method="DELETE")
    assert cancelled.status == 200
    validate(said["delete"]["responses"]["200"]["content"], cancelled.json)
