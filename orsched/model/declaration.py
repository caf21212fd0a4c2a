"""What is declared of an option. The flags, the HTTP schema, the Settings sheet and the board read it."""

from collections.abc import Callable, Mapping
from typing import Any, ParamSpec

from attrs import Factory, evolve, field, fields, frozen

from orsched.model import values
from orsched.model.errors import InputError
from orsched.model.instance import Instance

P = ParamSpec("P")
MAIN = "Main options"


@frozen(eq=False)
class Option:
    help: str
    metavar: str = ""  # stands for the value in `--help`
    takes: str = "string"  # its JSON types. One that takes an array is repeated on the command line
    group: str = MAIN  # its heading in `--help`
    default: Any = None

    # `by_name` fills in those that are left out.
    name: str = ""
    flag: str = ""  # several, with spaces between them, if it has other spellings
    title: str = ""  # what an error and the Settings sheet call it

    # How a value is checked, and put in the form it is saved in: by the first of these that is given.
    parse: Callable[[Any, Instance | None], Any] | None = None
    span: tuple[int, int] | None = None  # of a whole number
    one_of: tuple[str, ...] = ()

    # For a planner.
    label: str = ""  # with this, the board offers it
    choices: Mapping[Any, str] = Factory(dict)  # the usual values, in words
    example: str = ""  # of a value that has to be typed
    question: str = ""  # what the board asks, where only this option can answer a fault
    caution: str = ""  # shown wherever it is chosen

    # With this, it is a demand: it says which plans are legal or best. A plan states it in these words, and
    # every later call on that plan inherits it.
    phrase: Callable[[Any], str] | None = None
    only_ranks: bool = False  # a demand that makes no plan illegal
    judged_by: str = ""  # the checker's rule that it sets
    off: Any = None  # the value that asks for nothing, where None would inherit

    @property
    def description(self) -> str:
        return f"{self.help} {self.caution}".strip()

    @property
    def repeated(self) -> bool:
        return "array" in self.takes

    def parsed(self, value: Any, instance: Instance | None = None) -> Any:
        """Raises an `InputError` that names the option."""
        try:
            if self.parse:
                return self.parse(value, instance)
            if self.takes == "boolean":
                values.require(value, values.flag)
            elif self.span or self.one_of:
                values.require(value, values.whole(*self.span) if self.span else values.one_of(*self.one_of))
            return value
        except InputError as error:
            raise InputError(evolve(one, place=one.place or self.title) for one in error.faults) from None


def _as_field(declare: Callable[P, Option]) -> Callable[P, Any]:
    def make(*args: P.args, **facts: P.kwargs) -> Any:
        option = declare(*args, **facts)
        return field(default=option.default, metadata={"option": option})

    return make


# Declares a field of an attrs class to be an option. It takes what `Option` takes.
option = _as_field(Option)


def declared(holder: type) -> dict[str, Option]:
    return by_name(**{one.name: one.metadata["option"] for one in fields(holder) if one.metadata})


def by_name(**options: Option) -> dict[str, Option]:
    """Fills in each one's name, flag and title."""
    return {
        name: evolve(
            one,
            name=name,
            flag=one.flag or f"--{name.replace('_', '-')}",
            title=one.title or name.replace("_", " "),
        )
        for name, one in options.items()
    }
