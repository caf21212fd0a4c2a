"""Solves one case in a process of its own, so that its time and memory are the whole process's."""

import gc
import json
import math
import re
import sys
import threading
from pathlib import Path

import orsched

OPTIONS: dict[str, dict[str, str]] = {
    "orsched": {},
    "release": {},  # the caller puts its code on the path
    "stopped": {},
    "paper": {"pricer": "pathwyse", "improver": "none"},
    "compact": {"method": "compact"},
}
# The run that is stopped expects to have so many times as long.
PATIENCE = 10


class Stopper:
    """Presses Ctrl-C by the solve's own clock, which starts once its code is loaded."""

    def __init__(self, seconds: float) -> None:
        self.cancel, self._seconds, self._armed = threading.Event(), seconds, False

    def hear(self, now: orsched.Progress) -> None:
        if now.kind == "solving" and not self._armed:
            timer = threading.Timer(self._seconds - now.seconds, self.cancel.set)
            timer.daemon = self._armed = True
            timer.start()


def peak_megabytes() -> float:
    if sys.platform == "linux":
        # Here getrusage starts from the peak of the parent, which holds instances and a solver of its own.
        return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 2**10
    if sys.platform == "darwin":
        import resource

        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    return math.nan


def main(solver: str, instance_file: str, options_text: str, out: str) -> None:
    instance, options, trace = orsched.load(instance_file), json.loads(options_text), []
    if solver == "cpsat":
        import cpsat
        from peer import solve_with

        schedule = solve_with(cpsat.solve, instance, options, trace)
    else:
        options |= OPTIONS[solver]
        stopper = Stopper(options["time_limit"]) if solver == "stopped" else None
        if stopper:
            options |= {"cancel": stopper.cancel, "time_limit": PATIENCE * options["time_limit"]}

        def watch(now: orsched.Progress) -> None:
            trace.append((now.seconds, now.objective, now.bound))
            if stopper:
                stopper.hear(now)

        schedule = orsched.solve(instance, **options, progress=watch)
    orsched.save(schedule, out)
    Path(out).with_suffix(".trace").write_text(json.dumps({"trace": trace, "megabytes": peak_megabytes()}))


if __name__ == "__main__":
    main(*sys.argv[1:])
    gc.freeze()  # as the command does: collecting numba's objects at exit takes a while
