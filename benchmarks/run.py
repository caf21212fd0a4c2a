"""Measures orsched against its speed targets and its peers. Run it with nothing else running."""

import argparse
import re
from pathlib import Path

from targets import GENERATED, MICRO, TARGETS, Target, Verdict

import orsched
from cases import run_case, warm_up


def instance_files(target: Target, folders: list[Path], out: Path) -> list[Path]:
    if folders:
        found = (file for folder in folders for file in sorted(folder.glob("*.json")))
        return [file for file in found if re.fullmatch(target.instances, file.stem)]
    files = [out / f"{name}.json" for name in GENERATED if re.fullmatch(target.instances, name)]
    for file in files:
        orsched.save(orsched.generate(**GENERATED[file.stem]), file)
    return files


def measure(name: str, options: argparse.Namespace) -> tuple[str, Verdict] | None:
    """The target in words and its verdict; None if no instance is of its kind."""
    if name in MICRO:
        wording, work, meets = MICRO[name]
        words, number = work(options.out)
        return wording, (words, meets(number))
    target, results = TARGETS[name], []
    seconds = options.time_limit or target.seconds
    for file in instance_files(target, options.folders, options.out):
        for variant in target.variants:
            for solver in ("orsched", "paper", "compact", "cpsat") if options.peers else target.solvers:
                results.append(run_case(file, solver, {**variant, "time_limit": seconds}, options.out))
                print(results[-1], flush=True)
    if not results:
        return None
    if name == "peers":
        from plot import plot

        plot(results, options.out / "peers.png")
    judged = [result for result in results if result.solver in target.solvers]
    return f"{target.wording} ({seconds:g} s limit)", target.judge(judged)


def main() -> None:
    names = [*TARGETS, *MICRO]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, help="of JSON instances; default: generated ones")
    parser.add_argument(
        "--only", nargs="+", choices=names, default=names, metavar="TARGET", help=", ".join(names)
    )
    parser.add_argument("--peers", action="store_true", help="run the peers on every case")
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
