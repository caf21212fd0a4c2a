"""Plans a week from inside another program: python examples/embed.py [INSTANCE]"""

import sys
import threading

import orsched


def main() -> int:
    try:
        week = orsched.load(sys.argv[1]) if len(sys.argv) > 1 else orsched.example()
    except orsched.InputError as error:
        print(error, file=sys.stderr)
        return 2

    stop = threading.Event()  # any thread may set it, such as one that serves a Stop button

    def watch(progress: orsched.Progress) -> None:
        if progress.gap is not None and progress.gap < 0.05:
            stop.set()

    schedule = orsched.solve(week, policy="open", time_limit=10, progress=watch, cancel=stop)
    if not schedule.found:
        print(f"No schedule: {schedule.status}", file=sys.stderr)
        return 3

    for block in schedule.blocks:
        cases = ", ".join(f"{surgery.start} {surgery.patient}" for surgery in block.surgeries)
        print(f"{week.day_name(block.day)}, {block.room}: {cases}")
    print(f"Priority {schedule.objective:.2f}; still waiting: {len(schedule.unscheduled)}")
    print(f"Broken rules: {len(orsched.check(week, schedule))}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
