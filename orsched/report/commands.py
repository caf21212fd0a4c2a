"""Sentences for whoever has no command line: a reader of paper, or a planner at the board."""

import re

from orsched.model.aims import AIMS
from orsched.model.options import OPTIONS

_FLAG = r"(?<![\w-])--[a-z][a-z-]*"
_LABELS = {option.flag: option.label for option in OPTIONS.values() if option.label}


def without_commands(text: str) -> str:
    """An option of a run goes by its name on the board. Other advice on what to type is left out."""

    def labelled(found: re.Match[str]) -> str:
        return f"the option “{_LABELS[found[1]]}”" if found[1] in _LABELS else found[0]

    if "--" not in text and "`orsched " not in text:
        return text
    text = re.sub(rf" \({_FLAG}[^)]*\)|{_FLAG}(?: [\w.]+)?: ", "", text)
    text = text.replace("--aim in-turn", f"the aim “{AIMS['in-turn'].name}”")
    text = re.sub(rf"({_FLAG})(?: \d[\d%]*)?(?: \(“[^)]*\))?", labelled, text)
    clauses = re.split(r"(?<=[.;?]) |\n", text)
    kept = [clause for clause in clauses if not re.search(rf"{_FLAG}|`orsched ", clause)]
    return re.sub(r"[;,]$", ".", " ".join(kept)) or re.sub(_FLAG, "another option", text)
