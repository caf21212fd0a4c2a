"""Times the board on six weeks of a district hospital, when it is new and after a year of weekly exports.

Exits 1 if a target is missed.
"""

import argparse
import random
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from attrs import evolve
from board import MOVES, Board, board_of, dropped, judged, milliseconds, serving

import orsched
from orsched.serve.board import searches
from orsched.serve.board.files import Files
from orsched.serve.board.store import WorkStore
from orsched.serve.board.work import Work

MOVE_MS = 150
ANSWER_MS = 300


def daily_work(board: Board, when: str) -> Iterator[bool]:
    """From the request to the answer. Each session is asked about just after it has lost a case."""
    draw, finds, gaps = random.Random(1), [], []
    for _ in range(MOVES):
        finds.append(
            milliseconds(board.show, search=draw.choice(board.week.patients).id[: draw.randint(1, 8)])
        )
    plan = board.call("board/export", {"revision": board.state["revision"], "format": "json"})[1]
    for entry in draw.sample(plan["blocks"], MOVES):
        block = board.week.block_index[entry["room"], entry["day"], entry["start"]]
        board.show({"do": "rebook", "patient": entry["surgeries"][0]["patient"]})
        gaps.append(milliseconds(board.show, block=block, date=board.date_of(block)))
    print(f"       {when}: {plan['metrics']['scheduled']:,} booked")
    yield judged(f"{when}, a search", finds, ANSWER_MS)
    yield judged(f"{when}, who could fill a gap", gaps, ANSWER_MS)
    yield judged(f"{when}, a move", board.moves(), MOVE_MS)


def keep_diary(folder: Path, week: orsched.Instance, weeks: int) -> orsched.Instance:
    """Each Monday's export has a new patient for each who was operated on. Returns the last week.

    In that all are new, as the list would else be left with those who fit badly, and the board be emptier.
    """
    work = Work(WorkStore(folder), None, lambda: week.start_date)  # type: ignore[arg-type]
    files, slowest = Files(work), 0.0
    for number in range(weeks + 1):
        if number:
            done = {name for name, slot in work.now.slots.items() if slot.day < 7}
            done |= week.patient_index.keys() if number == weeks else set()
            people = (evolve(p, id=f"{p.id[:5]}-{number}") if p.id in done else p for p in week.patients)
            week = evolve(week, start_date=week.date(7), patients=tuple(people))
        files.drop(dropped(week))
        began = time.perf_counter()
        files.use()
        slowest = max(slowest, time.perf_counter() - began)
        result = searches.planning(work.now, afresh=False)(time_limit=1)
        work.commit(searches.planned(searches.SearchJob(None, work.now), result))  # type: ignore[arg-type]
        work.commit(evolve(work.now.draft, baseline=work.now.slots, untold={}))
    size = sum(path.stat().st_size for path in folder.rglob("*.*")) / 1e6
    former = len(work.now.former)
    print(f"       {former:,} former patients, {size:.0f} MB; an export took up to {slowest:.1f} s")
    return work.now.instance


def main() -> Iterator[bool]:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instance", nargs="?", help="default: a generated one, with 10 theatres")
    parser.add_argument("--weeks", type=int, default=52, help="of exports")
    args = parser.parse_args()
    week = orsched.load(args.instance) if args.instance else orsched.generate("hospital", rooms=10, weeks=6)
    with board_of(week) as board:
        board.plan(5)
        yield from daily_work(board, "new")
    with tempfile.TemporaryDirectory() as folder:
        last = keep_diary(Path(folder), week, args.weeks)
        with serving(Path(folder), last) as board:
            board.plan(5)
            yield from daily_work(board, f"after {args.weeks} weeks")


if __name__ == "__main__":
    sys.exit(not all(list(main())))
