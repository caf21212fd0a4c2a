"""Moving to `table_options`."""

from orsched.files.table_options import TABLE_OPTIONS

REPEATED = {name: option.flag for name, option in TABLE_OPTIONS.items() if option.repeated}


def flag_of(keyword: str) -> str:
    return REPEATED.get(keyword, "--" + keyword.replace("_", "-"))
