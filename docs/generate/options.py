"""The declared options, each with its names in Python, in a terminal and in the Settings sheet."""

from collections.abc import Iterator, Mapping

from docs.generate.markdown import code, series, table
from orsched.files.table_options import FILE_OPTIONS, LOG_OPTIONS, SHARED_WITH_LOG, TABLE_OPTIONS
from orsched.model.declaration import MAIN, Option
from orsched.model.options import DEMANDS, OPTIONS, SIMULATION_OPTIONS, STANDING


def page() -> Iterator[str]:
    yield "# Options"
    yield (
        "Each option has a flag, and a keyword for programs. [Commands](commands.md) says\n"
        'which command takes which. Outside a terminal, a share may be `0.9` or `"90%"`.'
    )
    yield "## Planning"
    yield _table(OPTIONS)
    yield (
        f"A later call on a schedule inherits its {series(map(code, DEMANDS))}.\n"
        f"An instance's `defaults`, or its Settings sheet, may hold {series(map(code, STANDING))}.\n"
        "What you give comes first, then what is inherited, then the instance's own."
    )
    yield (
        "In Python, a plugin may be an object in place of a name. `extra_weekend_beds` may be counts by\n"
        "ward id, each one number or one for each day. [`solve`](python.md#solve) also takes `start`,\n"
        "`progress` and `cancel`."
    )
    yield "## Simulating"
    yield _table(SIMULATION_OPTIONS)
    yield "## Reading tables"
    yield "These are the keywords of `load_tables`. [How tables are read](tables.md) has the finer points."
    tables = FILE_OPTIONS | TABLE_OPTIONS
    for group in dict.fromkeys(option.group for option in tables.values()):
        yield f"### {'The main tables' if group == MAIN else group}"
        yield _table({name: option for name, option in tables.items() if option.group == group})
    yield "## Reading a log"
    yield (
        "`history` is a keyword of `load_tables`. The others are those of `load_history`, which also takes\n"
        f"{series(map(code, SHARED_WITH_LOG))}."
    )
    yield _table(LOG_OPTIONS)


def _table(options: Mapping[str, Option]) -> str:
    rows = ((_usage(option), code(name), _meaning(option)) for name, option in options.items())
    return table(("Flag", "Keyword", "Meaning"), rows)


def _usage(option: Option) -> str:
    return code(f"{option.flag} {option.metavar or '|'.join(option.one_of)}".strip())


def _meaning(option: Option) -> str:
    has_default = type(option.default) in (str, int, float)
    default = f" The default is {code(str(option.default).removesuffix('.0'))}." if has_default else ""
    return option.description + " Repeatable." * option.repeated + default
