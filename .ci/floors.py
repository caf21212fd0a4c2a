"""Prints pip requirements that pin what users install to the lowest versions that pyproject.toml allows."""

import re
import tomllib
from pathlib import Path

# Not gurobi: the trial licence in each gurobipy wheel expires, so an old one can't be tested.
EXTRAS = "pathwyse", "dask", "testing"

project = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))["project"]
extras = [each for extra in EXTRAS for each in project["optional-dependencies"][extra]]
# The newest pytest won't run on the lowest pluggy.
runner = [each for each in project["optional-dependencies"]["test"] if each.startswith("pytest")]
for requirement in project["dependencies"] + extras + runner:
    pinned, floors = re.subn(r">=([\w.]+)[^;]*", r"==\1", requirement, count=1)
    if not floors:
        raise SystemExit(f"pyproject.toml: {requirement} has no lowest version")
    print(pinned)
