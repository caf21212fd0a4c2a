"""Exports an earlier version from git, so that it runs the same cases on the same machine."""

import io
import os
import subprocess
import sys
import zipfile
from functools import cache
from pathlib import Path

LATEST = "eed8049"
_REPOSITORY = Path(__file__).parents[1]


def _git(*words: str) -> bytes:
    done = subprocess.run(["git", "-C", str(_REPOSITORY), *words], capture_output=True)
    if done.returncode:
        raise SystemExit(f"git {' '.join(words)}: {done.stderr.decode(errors='replace').strip()}")
    return done.stdout


def export(ref: str, folder: Path) -> Path:
    """The folder of its code. It is named by the commit, so that a ref that has moved is exported anew."""
    commit = _git("rev-parse", "--verify", f"{ref}^{{commit}}").decode().strip()
    code = folder.resolve() / f"release-{commit[:12]}"
    if not code.exists():
        archive = _git("archive", "--format=zip", commit, "orsched", "plugins")
        zipfile.ZipFile(io.BytesIO(archive)).extractall(partial := code.with_suffix(".partial"))
        partial.rename(code)
    return code


@cache
def environment(ref: str, folder: Path) -> dict[str, str]:
    """In which Python imports that version, with its code compiled. It shares our dependencies."""
    code = export(ref, folder)
    variables = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, (code, code / "plugins")))}
    warm_up = (
        "import orsched, orsched_plugins; orsched.solve(orsched.example(), effort=1); "
        "print(orsched.__file__, orsched_plugins.__file__)"
    )
    # From the results folder, as the current folder may hold today's package.
    done = subprocess.run(
        [sys.executable, "-c", warm_up], env=variables, cwd=folder, capture_output=True, text=True
    )
    if done.stdout.count(code.name) != 2:
        raise SystemExit(f"{ref} can't be run from {code}:\n{done.stderr or done.stdout}")
    return variables
