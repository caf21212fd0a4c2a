"""Times `orsched serve` as its users meet it: python benchmarks/board.py. Exits 1 if a target is missed."""

import base64
import http.client
import json
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path
from statistics import median, quantiles
from typing import Any
from urllib.parse import urlsplit

import orsched
from orsched.files.instance_json import instance_to_dict

MOVE_MS = 100
USABLE_MS = 1000
MOVES = 60


class Board:
    def __init__(self, address: str, week: orsched.Instance) -> None:
        self.address, self.week = address, week
        self.state: dict[str, Any] = {}
        self.show()

    def call(self, path: str, body: object = None, method: str = "POST") -> tuple[int, Any]:
        headers = {"Authorization": f"Bearer {self.address.partition('token=')[2]}"}
        with closing(http.client.HTTPConnection("127.0.0.1", urlsplit(self.address).port)) as connection:
            connection.request(method, f"/api/v1/{path}", json.dumps(body), headers)
            response = connection.getresponse()
            return response.status, json.load(response)

    def show(self, action: object = None, **view: object) -> None:
        status, self.state = self.call(
            "board", {"view": view, "revision": self.state.get("revision"), "action": action}
        )
        assert status == 200, self.state

    def start_plan(self, seconds: float) -> None:
        """Returns once the search has a schedule, so that it is at full work."""
        self.show({"do": "options", "options": {"time_limit": seconds}})
        self.show({"do": "plan", "afresh": True})
        while not (self.call(f"jobs/{self.state['job']}", method="GET")[1]["progress"] or {}).get(
            "objective"
        ):
            time.sleep(0.1)

    def plan(self, seconds: float) -> None:
        self.start_plan(seconds)
        while self.state["busy"]:
            time.sleep(0.2)
            self.show()

    def date_of(self, block: int) -> str:
        return str(self.week.date(self.week.blocks[block].day))

    def moves(self) -> list[float]:
        """From the request to the answer: the move is checked, saved, and the page's parts drawn."""
        draw, times = random.Random(0), []
        for _ in range(MOVES):
            name, block = draw.choice(self.week.patients).id, draw.randrange(len(self.week.blocks))
            move, date = {"do": "move", "patient": name, "block": block}, self.date_of(block)
            self.show(date=date)  # the planner drops onto a week that is in view
            times.append(milliseconds(self.show, move, patient=name, date=date))
        return times


@contextmanager
def serving(folder: Path, week: orsched.Instance) -> Iterator[Board]:
    """The work in that folder, on the week's first day."""
    words = f"-m orsched serve --port=0 --no-browser --today={week.start_date} --work".split()
    with subprocess.Popen(
        [sys.executable, *words, folder], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as server:
        try:
            assert server.stdout
            yield Board(server.stdout.readline().strip(), week)
        finally:
            server.terminate()


def dropped(week: orsched.Instance) -> list[dict[str, str]]:
    content = base64.b64encode(json.dumps(instance_to_dict(week)).encode()).decode()
    return [{"name": "week.json", "content": content}]


@contextmanager
def board_of(week: orsched.Instance) -> Iterator[Board]:
    with tempfile.TemporaryDirectory() as folder, serving(Path(folder), week) as board:
        board.show({"do": "drop", "files": dropped(week)})
        board.show({"do": "use"})
        yield board


def milliseconds(work: Callable[..., object], *args: object, **keywords: object) -> float:
    began = time.perf_counter()
    work(*args, **keywords)
    return 1000 * (time.perf_counter() - began)


def judged(what: str, times: list[float], most: float) -> bool:
    slow = quantiles(times, n=20, method="inclusive")[-1]
    figures = f"median {median(times):.0f} ms, 95% within {slow:.0f} ms, worst {max(times):.0f} ms"
    print(f"{'ok    ' if slow <= most else 'MISSED'} {what}: {figures} (target {most} ms)", flush=True)
    return slow <= most


def moves_at_300() -> Iterator[bool]:
    with board_of(orsched.generate(patients=300, rules=True, urgency=True)) as board:
        board.plan(2)
        yield judged("a move, 300 patients", board.moves(), MOVE_MS)
        board.start_plan(120)
        yield judged("a move, 300 patients, while a solve runs", board.moves(), MOVE_MS)
        assert board.state["job"], "the solve ended too soon"


def long_waiting_list() -> Iterator[bool]:
    """In Chromium, from the planner's act until the page is drawn again."""
    from playwright.sync_api import sync_playwright

    week = orsched.generate(patients=5300, rooms=10, turnover="two-value", urgency=True)
    with board_of(week) as board, sync_playwright() as playwright:
        board.plan(3)
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page(
            viewport={"width": 1366, "height": 700}
        )

        def timed(act: Callable[[int], object]) -> list[float]:
            def settled(turn: int) -> None:
                act(turn)
                page.evaluate("queue.then(() => new Promise(requestAnimationFrame))")

            return [milliseconds(settled, turn) for turn in range(8)]

        def drag(turn: int) -> None:
            page.locator(".waiting").first.hover()
            page.mouse.down()
            page.locator(".session").nth(turn).hover(force=True)
            page.mouse.up()

        def find(turn: int) -> None:
            with page.expect_response("**/board"):
                page.fill("#search", str(turn + 1) * (turn < 7))  # the last clears it

        acts: dict[str, Callable[[int], object]] = {
            "open the page": lambda _: page.goto(board.address),
            "why a patient waits": lambda turn: page.locator(".waiting").nth(turn % 2).click(),
            "find": find,
            "drag onto a list": drag,
            "undo": lambda _: page.click("[data-key=undo]"),
        }
        for name, act in acts.items():
            yield judged(f"over 5,000 waiting, {name}", timed(act), USABLE_MS)


def twenty_at_once() -> Iterator[bool]:
    with board_of(week := orsched.generate(patients=150)) as board:
        board.plan(1)
        body = {"instance": instance_to_dict(week), "options": {"time_limit": 1}}

        def ask(_: int) -> tuple[str, float]:
            began = time.perf_counter()
            status, answer = board.call("solve", body)
            return "schedule" if status == 200 else answer["faults"][0]["kind"], time.perf_counter() - began

        with ThreadPoolExecutor(20) as pool:
            answers = list(pool.map(ask, range(20)))
    counts, last = Counter(kind for kind, _ in answers), dict(sorted(answers))
    met = counts.keys() <= {"schedule", "busy"} and "schedule" in counts
    told = ", ".join(f"{count} {kind} within {last[kind]:.1f} s" for kind, count in counts.items())
    print(f"{'ok    ' if met else 'MISSED'} 20 solves of 1 s at once: {told}")
    yield met


if __name__ == "__main__":
    results = [*moves_at_300(), *long_waiting_list(), *twenty_at_once()]
    sys.exit(not all(results))
