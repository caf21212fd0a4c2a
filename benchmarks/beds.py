"""The back-test of learned stays on any logs: `python benchmarks/beds.py LOG...`.

It learns from a random 60% of a log. It plans 24 weeks of the rest, from a list kept at 130, into five
theatres and a ward of 48 beds, 40 at the weekend. Then it counts the beds with the nights really stayed.
"""

import argparse

import orsched
from orsched.report.history.words import bed_way

HOSPITAL = {"bed_weeks": 24, "waiting": 130, "theatres": 5, "beds": 48, "weekend_beds": 40}
# By the limit on overflow: the most of the weekend nights over, and the fewest patients on VitalDB's log.
TARGETS = {None: (0.15, 1130), 0.1: (0.10, 1100)}


def main(words: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("logs", nargs="+", metavar="LOG")
    parser.add_argument("--seeds", type=int, default=1, help="each has its own split and its own arrivals")
    parser.add_argument("--effort", type=int, default=2)
    parser.add_argument("--column", action="append", metavar="FIELD=HEADER")
    for name, size in HOSPITAL.items():
        parser.add_argument(f"--{name.replace('_', '-')}", type=int, default=size)
    given = parser.parse_args(words)
    options = {name: getattr(given, name) for name in (*HOSPITAL, "effort")}
    options |= {"max_overflow": "10%", "wanted_overflows": "50%"}  # so that no other limit is tried
    print("| Log | Seed | Planned | Weekend nights over | All nights | Most beds over | Patients | Met |")
    print("|---|---|---|---|---|---|---|---|")
    for log in given.logs:
        history = orsched.load_history(log, columns=given.column)
        for seed in range(given.seeds):
            review = orsched.review_history(history, random_split=True, seed=seed, weeks=0, **options)
            for one in review.bed_backtest:
                most, fewest = TARGETS[one.max_overflow]
                met = "yes" if one.weekend_over <= most and one.patients >= fewest else "no"
                figures = f"{one.weekend_over:.0%}", f"{one.nights_over:.0%}", one.most_over, one.patients
                row = review.log, seed, bed_way(one), *figures, met if one.stays == "chances" else "-"
                print(f"| {' | '.join(map(str, row))} |", flush=True)


if __name__ == "__main__":
    try:
        main()
    except orsched.OrschedError as error:
        raise SystemExit(str(error)) from None
