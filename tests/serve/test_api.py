"""The HTTP API, on a real socket."""

import json
import re
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from http.client import HTTPConnection
from typing import get_args

import pytest
from attrs import evolve
from jsonschema import Draft202012Validator

import orsched
from builders import block, instance, patient, schedule
from cli_runner import command
from orsched.files.instance_json import instance_to_dict
from orsched.files.schedule_json import schedule_to_dict
from orsched.serve.caps import Caps
from orsched.serve.jobs import Jobs
from orsched.serve.operations import OPERATIONS, document
from orsched.serve.refusals import RefusalKind
from places import ROOT
from serving import die, serve_command, served

SMALL = instance(
    [patient("a", priority=3, duration=200, los=9), patient("<b>", priority=2, duration=90)],
    [block()],
    wards=[orsched.Ward(id="general", beds=1)],
)
WEEK, PLAN = instance_to_dict(SMALL), schedule_to_dict(schedule(SMALL, [["a"]]))
BOTH = {"instance": WEEK, "schedule": PLAN}
LONG = {
    "operation": "solve",
    "instance": instance_to_dict(orsched.generate(patients=200)),
    "options": {"time_limit": 100},
}


@pytest.fixture(scope="module")
def call():
    with served(Caps(body_bytes=400_000, waiting_searches=2)) as client:
        yield client


@pytest.fixture(scope="module")
def described(call):
    """Posts a body, and holds both it and the answer against the OpenAPI document."""
    document = call("openapi.json").json

    def post(name, body):
        answer, said = call(name, body), document["paths"][f"/api/v1/{name}"]["post"]
        for part, value in (said["requestBody"], body), (said["responses"][str(answer.status)], answer.json):
            schema = part["content"]["application/json"]["schema"]
            Draft202012Validator({**schema, "components": document["components"]}).validate(value)
        return answer.json

    return post


def test_solve_returns_the_schedule_file_of_the_same_call_in_python(described):
    options = {"policy": "open", "effort": 2, "max_overrun": "20%", "seed": 3, "rules": []}
    answer = described("solve", {"instance": WEEK, "options": options})
    assert answer == json.loads(json.dumps(schedule_to_dict(orsched.solve(SMALL, **options))))
    assert (answer["status"], answer["objective"]) == ("optimal", 3)


def test_a_replanned_past_is_described_and_accepted_again(described):
    cases = [patient("a"), patient("new", priority=3, delay_cost=1)]
    week = instance(cases, [block(), block(day=1, cost=0.5)], surgeons=[orsched.Surgeon(id="S", rooms=2)])
    body = {"instance": instance_to_dict(week), "schedule": schedule_to_dict(schedule(week, [["a"], []]))}
    plan = described("replan", body | {"options": {"book_from": 1, "effort": 2}})
    assert (plan["settings"]["book_from"], plan["objective"]) == ("2027-01-05", 2.5)
    assert plan["past"]["blocks"][0]["surgeries"] == plan["blocks"][0]["surgeries"]
    assert described("check", body | {"schedule": plan})["valid"]
    assert not described("check", body | {"options": {"book_from": "tue"}})["valid"]
    assert "must be a day number" in str(described("replan", body | {"options": {"book_from": "soon"}}))


def test_no_schedule_is_an_answer_with_a_diagnosis(described):
    week = instance_to_dict(instance([patient("a", duration=999, mandatory=True)]))
    answer = described("solve", {"instance": week})
    assert (answer["status"], answer["diagnosis_kinds"]) == ("infeasible", ["no_place"])


def test_check_replan_explain_and_simulate(described):
    assert described("check", BOTH) == {"valid": True, "violations": []}
    overfull = schedule_to_dict(schedule(SMALL, [["a", "<b>"]]))
    assert described("check", BOTH | {"schedule": overfull})["violations"][0]["rule"] == "no_overtime"
    quick = {"options": {"effort": 2}}
    assert described("explain", BOTH | quick | {"patient": "<b>"})["makes_way"] == ["a"]
    changes = described("replan", BOTH | quick | {"instance": WEEK | {"patients": WEEK["patients"][1:]}})[
        "changes"
    ]
    assert [(c["patient"], c["kind"]) for c in changes] == [("a", "removed"), ("<b>", "added")]
    assert described("simulate", BOTH | {"options": {"scenarios": 20}})["scenarios"] == 20
    early = orsched.simulate(SMALL, orsched.load_schedule(BOTH["schedule"]), scenarios=20, early_start="any")
    assert described("simulate", BOTH | {"options": {"scenarios": 20, "early_start": "any"}}) == json.loads(
        json.dumps(document(early))
    )


def test_a_week_follows_the_last_and_its_plan_remembers_that(described):
    last = described("solve", {"instance": WEEK, "options": {"effort": 1}})
    week = instance_to_dict(evolve(SMALL, start_date=SMALL.date(7)))
    plan = described("solve", {"instance": week, "after": last, "options": {"effort": 1}})
    assert (plan["objective"], plan["after"]["operated"][0]["patient"]) == (2, "a")
    again = described("replan", {"instance": week, "schedule": plan, "options": {"effort": 2}})
    assert (again["objective"], again["changes"]) == (2, [])


@pytest.mark.parametrize(
    ("format", "sign"),
    [("html", b"&lt;b&gt;"), ("csv", b"<b>"), ("xlsx", b"PK"), ("json", b"orsched-schedule")],
)
def test_export(call, format, sign):
    answer = call("export", BOTH | {"options": {"format": format}})
    assert sign in answer.content
    assert answer.headers["Content-Disposition"] == f'attachment; filename="plan-2027-01-04.{format}"'


def test_a_job_tells_its_progress_keeps_its_best_and_holds_up_no_check(call, described):
    running, *waiting = (call("jobs", LONG).json for _ in range(3))
    busy = call("jobs", LONG)
    assert (busy.kinds, busy.headers["Retry-After"]) == ((429, ["busy"]), "5")
    assert [call(f"jobs/{job['id']}", method="DELETE").json["state"] for job in waiting] == ["cancelled"] * 2
    path = f"jobs/{running['id']}"
    seen = call.until(path, lambda job: job["progress"] and job["progress"]["objective"])
    assert call("check", BOTH).json["valid"]
    assert call(path, method="DELETE").json["stopped"]
    result = call.until(path, lambda job: job["state"] == "done")["result"]
    assert result["objective"] >= seen["progress"]["objective"] - 1e-9
    assert call("check", {"instance": LONG["instance"], "schedule": result}).json["valid"]


def test_a_caller_that_hangs_up_frees_the_solver(call):
    body = {"instance": LONG["instance"], "options": {"time_limit": 600}}
    with closing(HTTPConnection("127.0.0.1", call.port, timeout=0.5)) as caller, pytest.raises(TimeoutError):
        caller.request("POST", "/api/v1/solve", json.dumps(body), {"Authorization": f"Bearer {call.token}"})
        caller.getresponse()
    assert call("solve", {"instance": WEEK, "options": {"effort": 1}}).status == 200


def test_a_worker_that_dies_is_a_refusal_and_is_replaced():
    with closing(Jobs(Caps())) as jobs:
        assert jobs.submit("check", die, search=False).future.exception().kind == "internal"
        task = partial(OPERATIONS["check"].call, SMALL, schedule(SMALL, [["a"]]))
        assert jobs.submit("check", task, search=False).future.result()["valid"]


def test_a_job_that_fails_has_its_faults(call, described):
    job = described("jobs", BOTH | {"operation": "explain", "patient": "nobody"})
    failed = call.until(f"jobs/{job['id']}", lambda job: job["state"] == "failed")
    assert failed["faults"][0]["kind"] == "unknown_patient"


def test_twenty_at_once_get_an_answer_or_busy(call):
    with ThreadPoolExecutor(20) as pool:
        answers = list(
            pool.map(lambda _: call("solve", {"instance": WEEK, "options": {"effort": 1}}), range(20))
        )
    assert {a.json["objective"] if a.status == 200 else a.json["faults"][0]["kind"] for a in answers} - {
        "busy"
    } == {3}


@pytest.mark.parametrize(
    ("body", "status", "kind", "place"),
    [
        (b"{", 400, "malformed_request", ""),
        (b"[]", 400, "malformed_request", ""),
        (b"[" * 99_999, 400, "malformed_request", ""),
        (b'{"a": 1, "a": 2}', 400, "malformed_request", ""),
        ({}, 422, "missing", "instance"),
        ({"instance": str(orsched.api.EXAMPLE)}, 422, "bad_value", "instance"),
        ({"instance": WEEK | {"days": 0}}, 422, "bad_value", "instance.days"),
        ({"instance": WEEK, "\ud800": 1}, 422, "unknown_field", "\ud800"),
        ({"instance": WEEK, "options": {"start": "plan.json"}}, 422, "bad_value", "options.start"),
        ({"instance": WEEK, "options": {"cancel": True}}, 422, "unknown_field", "options.cancel"),
        ({"instance": WEEK, "options": {"time_limit": 601}}, 422, "bad_value", "options.time_limit"),
        ({"instance": WEEK, "options": {"time_limit": float("nan")}}, 422, "bad_value", "options.time_limit"),
        ({"instance": WEEK, "options": {"effort": 10**9}}, 422, "bad_value", "options.effort"),
        ({"instance": WEEK, "options": {"rules": [{}]}}, 422, "bad_value", "options.rules"),
        ({"instance": WEEK, "options": {"max_overrun": "90%"}}, 422, "bad_value", "maximum overrun"),
        ({"instance": WEEK, "options": {"pricer": "none such"}}, 422, "plugin", ""),
        (b" " * 400_001, 413, "too_large", ""),
    ],
    ids=lambda value: str(value)[-24:].encode(errors="replace").decode(),
)
def test_bad_requests_are_refused_with_a_kind_and_a_place(call, body, status, kind, place):
    answer = call("solve", body)
    assert (answer.kinds, answer.json["faults"][0]["place"]) == ((status, [kind]), place)


def test_a_client_that_is_still_sending_hears_the_refusal(call):
    assert call("solve", b" " * 30_000_000, Connection="close").kinds == (413, ["too_large"])


def test_a_body_of_unstated_length_is_capped_too(call):
    assert call("solve", iter([b" " * 200_001] * 2)).kinds == (413, ["too_large"])


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Authorization": None}, 401),
        ({"Authorization": "Bearer wröng"}, 401),
        ({"Host": "hospital.example"}, 403),
        ({"Host": "localhost.hospital.example"}, 403),
        ({"Origin": "http://hospital.example"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": "null"}, 403),
        ({"Origin": "https://board.example", "Sec-Fetch-Site": "same-origin"}, 200),  # through a TLS proxy
        ({"Origin": "https://board.example", "Sec-Fetch-Site": "same-origin", "Authorization": None}, 401),
        ({"Origin": "https://board.example", "Sec-Fetch-Site": "same-origin", "Host": "board.example"}, 403),
        ({"Origin": "https://board.example", "Sec-Fetch-Site": "same-site"}, 403),
        ({"Origin": "https://board.example", "Sec-Fetch-Site": "cross-site"}, 403),
        ({"Origin": "https://board.example"}, 403),
        ({"Origin": "http://board.example", "Sec-Fetch-Site": "same-origin"}, 403),
        ({"Host": "localhost:80", "Origin": "http://localhost:80"}, 200),
    ],
)
def test_only_this_computer_with_the_token_gets_in(call, headers, status):
    assert call("check", BOTH, **headers).status == status


def test_unknown_paths_jobs_and_methods_are_refused_in_json(call):
    assert call("nothing").kinds == call("jobs/0").kinds == (404, ["not_found"])
    assert call("solve").kinds == (405, ["wrong_method"])
    assert call("jobs", BOTH | {"operation": "export"}).kinds == (422, ["bad_value"])


def test_the_docs_list_every_refusal():
    page = (ROOT / "docs/reference/http.md").read_text(encoding="utf-8")
    assert tuple(re.findall(r"^\| \d{3} \| `(\w+)`", page, re.MULTILINE)) == get_args(RefusalKind)


def test_the_command_prints_its_address_first(tmp_path):
    with serve_command(tmp_path) as (_, client):
        assert re.fullmatch(r"http://127\.0\.0\.1:\d+/\?token=\w{48}", client.address)
        assert client("openapi.json").json["openapi"] == "3.1.0"


def test_a_port_in_use_is_a_clear_error():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        code, out, err = command("serve", "--port", taken.getsockname()[1], "--no-browser")
    assert (code, out) == (2, "")
    assert "--port 0 picks a free one" in err


def test_a_forecast_is_a_job_that_keeps_its_weeks_when_it_is_stopped(call):
    week = instance([patient(f"p{k}", urgency=3, waited=k, due_day=30 - k) for k in range(20)])
    options = {
        "weeks": 150,
        "seeds": 9,
        "aim": "in-turn",
        "arrivals": {"general": 4},
        "add_sessions": ["general"],
    }
    job = call("jobs", {"operation": "forecast", "instance": instance_to_dict(week), "options": options}).json
    path = f"jobs/{job['id']}"
    call.until(path, lambda job: job["progress"] and int(job["progress"]["phase"].split()[0]) > 80)
    call(path, method="DELETE")
    result = call.until(path, lambda job: job["state"] != "running")["result"]
    assert (result["stopped"], result["arrivals"], len(result["runs"])) == (True, {"general": 4}, 36)
    assert 0 < result["weeks"] == result["runs"][-1]["states"][-1]["week"] < 150
    assert call("forecast", {"instance": WEEK}).kinds == (422, ["cannot_forecast"])
