"""The command-line names of the table options. It stands apart so that --help imports no reader."""

# The options that may be given several times, by their keyword of `load_tables`.
REPEATED = {
    "columns": "--column",
    "sheets": "--sheet",
    "only": "--only",
    "skip": "--skip",
    "statuses": "--status",
    "details": "--detail",
    "default_durations": "--default-duration",
    "closed": "--closed",
}


def flag_of(keyword: str) -> str:
    return REPEATED.get(keyword, "--" + keyword.replace("_", "-"))
