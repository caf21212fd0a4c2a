"""Expands `*`, `?` and `~` on Windows, whose shells leave that to the program.

typer's own expansion also reads `[1]` as a pattern, so `--out plan[1].json` could replace plan1.json.
"""

import glob
import os
import sys


def command_line() -> list[str]:
    words = sys.argv[1:]
    return [path for word in words for path in _expanded(word)] if sys.platform == "win32" else words


def _expanded(word: str) -> list[str]:
    if word.startswith(("~/", "~\\")):
        word = os.path.expanduser(word)  # noqa: PTH111
    if "*" not in word and "?" not in word:
        return [word]
    return sorted(glob.glob(word.replace("[", "[[]"))) or [word]  # noqa: PTH207
