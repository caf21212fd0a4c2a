"""The library's log. It is silent until the host program, or `--verbose`, gives it a handler.

Nothing about a patient goes into it, not even an id; nor does the text of an error, which may hold one.
"""

import logging

ROOT = "orsched"

# Without a handler, Python would print warnings on standard error. This is not in `orsched/__init__.py`,
# because a command that logs nothing need not import `logging`.
logging.getLogger(ROOT).addHandler(logging.NullHandler())


def logger(module: str) -> logging.Logger:
    """The logger of one of orsched's modules, given its `__name__`."""
    return logging.getLogger(module)
