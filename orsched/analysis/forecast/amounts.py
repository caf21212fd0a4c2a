"""Reads the options that give an amount for a specialty or a ward, such as `Urology=2`."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from orsched.files.tables.cells import UnreadableError
from orsched.files.tables.values import numbers
from orsched.files.tables.values.names import name_key
from orsched.model.errors import Fault, InputError
from orsched.model.options import FORECAST_OPTIONS
from orsched.model.values import shown
from orsched.model.wording import some_of

# A mapping by name, or what the command line takes: one or several texts, or a bare number.
Amounts = Mapping[str, float | str] | Sequence[float | str] | float | str | None


def refusal(option: str, cause: str) -> InputError:
    return InputError([Fault(cause, FORECAST_OPTIONS[option].flag, kind="bad_value")])


def by_name(option: str, given: Amounts, known: Collection[str]) -> Iterator[tuple[str, str]]:
    """Each known name with its amount. Either is empty where it is left out."""
    keys = {name_key(name): name for name in known}
    items = given.items() if isinstance(given, Mapping) else given
    for item in () if given is None else [items] if isinstance(items, str | int | float) else items or ():
        if isinstance(item, tuple):
            name, amount = map(str, item)
        elif name_key(str(item)) in keys or not ("=" in str(item) or numbers.is_number(str(item))):
            name, amount = str(item), ""
        else:
            name, _, amount = str(item).rpartition("=")
        if name and name not in known and name_key(name) not in keys:
            raise refusal(
                option, f"{shown(name)} is none of {some_of(sorted(known))}" if known else "there are none"
            )
        yield name if name in known else keys.get(name_key(name), ""), amount.strip()


def number(option: str, text: str, most: int, *, whole: bool = False) -> float:
    try:
        if 0 <= (value := numbers.number(text)) <= most and not (whole and value % 1):
            return value
    except UnreadableError:
        pass
    form = FORECAST_OPTIONS[option].metavar
    raise refusal(
        option, f"takes {form}, with a {'whole ' * whole}number from 0 to {most:,}, not {shown(text)}"
    )
