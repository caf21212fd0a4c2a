"""Times a forecast of 26 weeks, one aim and seed: `python benchmarks/forecast.py [INSTANCE]`.

With no INSTANCE it is of a generated district hospital. It exits 1 if that takes a minute or more.
"""

import argparse
import time

import orsched

MOST_SECONDS = 60


def main(words: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instance", nargs="?", metavar="INSTANCE")
    parser.add_argument("--weeks", type=int, default=26)
    given = parser.parse_args(words)
    instance = (
        orsched.load(given.instance) if given.instance else orsched.generate(setting="hospital", seed=1)
    )
    orsched.solve(orsched.example(), effort=1)  # compiling is not timed
    began = time.monotonic()
    result = orsched.forecast(instance, weeks=given.weeks, aim="in-turn", seeds=1)
    seconds = time.monotonic() - began
    print(f"{instance.name}: {result.weeks} weeks, in turn and by due date, in {seconds:.1f} s")
    return int(result.stopped or seconds >= MOST_SECONDS)


if __name__ == "__main__":
    try:
        raise SystemExit(main())
    except orsched.OrschedError as error:
        raise SystemExit(str(error)) from None
