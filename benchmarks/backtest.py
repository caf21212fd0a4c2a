"""The back-test of learned durations on any logs: `python benchmarks/backtest.py LOG...`.

It learns from a random 60% of a log, plans all the rest in weeks of 100 cases, and replays them back to back.
"""

import argparse

import orsched


def main(words: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("logs", nargs="+", metavar="LOG")
    parser.add_argument("--max-overrun", default="20%")
    parser.add_argument("--policy", default="open")
    parser.add_argument("--seeds", type=int, default=1, help="each has its own split and its own weeks")
    parser.add_argument("--weeks", type=int, default=10_000, help="the most for each seed")
    parser.add_argument("--effort", type=int, default=2)
    parser.add_argument("--column", action="append", metavar="FIELD=HEADER")
    given = parser.parse_args(words)
    print("Cells are the share of lists that overran, and the share of block time used.\n")
    ways = f"As booked | Learned means | Learned, {given.max_overrun}"
    print(f"| Log | Seed | Lists | {ways} | Error: booked, learned |")
    print("|---|---|---|---|---|---|---|")
    for log in given.logs:
        history = orsched.load_history(log, columns=given.column)
        for seed in range(given.seeds):
            options = {name: getattr(given, name) for name in ("max_overrun", "policy", "weeks", "effort")}
            review = orsched.review_history(history, random_split=True, seed=seed, **options)
            cells = [f"{one.overran:.1%}, {one.used:.1%}" for one in review.backtest]
            errors = (
                f"{one.size:.1f}" if one else "-" for one in (review.booked_error, review.learned_error)
            )
            row = review.log, seed, review.backtest[-1].lists, *["-", *cells][-3:], ", ".join(errors)
            print(f"| {' | '.join(map(str, row))} |", flush=True)


if __name__ == "__main__":
    try:
        main()
    except orsched.OrschedError as error:
        raise SystemExit(str(error)) from None
