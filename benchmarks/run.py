"""Measures orsched against its speed targets and its peers. Run it with nothing else running."""

import argparse
import json
import re
from functools import cache
from pathlib import Path

import release
from cases import Result, run_case, warm_up
from chances import with_chances
from judges import Verdict
from targets import GENERATED, MICRO, TARGETS, Target

import orsched


def instance_files(target: Target, options: argparse.Namespace) -> list[Path]:
    if folders := options.folders:
        found = (file for folder in folders for file in sorted(folder.glob("*.json")))
        return [file for file in found if re.fullmatch(target.instances, file.stem)]
    files = [options.out / f"{name}.json" for name in GENERATED if re.fullmatch(target.instances, name)]
    for file in files:
        recipe = GENERATED[file.stem]
        orsched.save(orsched.generate(**recipe | {"seed": recipe["seed"] + options.fresh}), file)
    return files


def uncertain(file: Path, out: Path) -> Path:
    orsched.save(with_chances(orsched.load(file)), copy := out / f"{file.stem}-chances.json")
    return copy


@cache
def run_once(file: Path, solver: str, settings: str, out: Path, ref: str) -> Result:
    """Targets share the runs that they have in common."""
    result = run_case(file, solver, json.loads(settings), out, ref)
    print(result, flush=True)
    return result


def solvers_of(target: Target, options: argparse.Namespace) -> list[str]:
    peers = ["release", "paper", "compact", "cpsat"] if options.peers else []
    return list(dict.fromkeys((*target.solvers, *peers, *["release"] * bool(options.release))))


def measure(name: str, options: argparse.Namespace) -> tuple[str, Verdict] | None:
    """The target in words and its verdict; None if no instance is of its kind."""
    if name in MICRO:
        wording, work, meets = MICRO[name]
        words, number = work(options.out)
        return wording, (words, meets(number))
    target, results = TARGETS[name], []
    seconds = options.time_limit or target.seconds
    for found in instance_files(target, options):
        file = uncertain(found, options.out) if target.with_chances else found
        for variant in target.variants:
            for solver in solvers_of(target, options):
                settings = json.dumps({**variant, "time_limit": float(seconds)})
                results.append(
                    run_once(file, solver, settings, options.out, options.release or release.LATEST)
                )
    if not results:
        return None
    if name == "peers":
        from plot import plot

        plot(results, options.out / "peers.png")
    words, met = target.judge([result for result in results if result.solver in target.solvers])
    if len(target.solvers) == 1 and (earlier := [result for result in results if result.solver == "release"]):
        failed = any(result.status == "failed" for result in earlier)
        words += f". Release: {'failed' if failed else target.judge(earlier)[0]}"
    return f"{target.wording} ({seconds:g} s limit)", (words, met)


def main() -> None:
    names = [*TARGETS, *MICRO]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, help="of JSON instances; default: generated ones")
    parser.add_argument(
        "--only", nargs="+", choices=names, default=names, metavar="TARGET", help=", ".join(names)
    )
    parser.add_argument("--peers", action="store_true", help="run the peers on every case")
    parser.add_argument(
        "--release",
        nargs="?",
        const=release.LATEST,
        metavar="REF",
        help=f"run this commit too on every case; default: {release.LATEST}",
    )
    parser.add_argument("--fresh", type=int, default=0, metavar="N", help="add N to the generator's seeds")
    parser.add_argument("--time-limit", type=float, help="instead of each target's own")
    parser.add_argument("--out", type=Path, default=Path(__file__).with_name("results") / "speed")
    options = parser.parse_args()
    for folder in options.folders:
        if not any(folder.glob("*.json")):
            parser.error(f"{folder} holds no JSON instance")
    options.out.mkdir(parents=True, exist_ok=True)
    warm_up()
    rows = ["| Work | Target | Measured | Met |", "|---|---|---|---|"]
    for name in options.only:
        if measured := measure(name, options):
            wording, (words, met) = measured
            rows.append(
                f"| {name} | {wording} | {words} | {'-' if met is None else 'yes' if met else 'no'} |"
            )
    print("", *rows, sep="\n")


if __name__ == "__main__":
    main()
