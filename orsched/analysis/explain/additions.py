"""Something that a week could have one more of, as a change to the instance or its settings."""

from collections.abc import Callable, Mapping
from typing import Any, Literal

from attrs import field, frozen

from orsched.model.instance import Instance
from orsched.model.limits import Limit

AdditionKind = Literal["bed", "weekend_bed", "block", "resource", "rule"]


@frozen(eq=False)
class Addition:
    """It may rule no plan out: what is proven of its gain rests on that."""

    kind: AdditionKind
    where: str
    words: str
    instance: Callable[[], Instance] | None  # None: plainly of no use
    settings: Mapping[str, Any] = field(factory=dict)
    limits: tuple[Limit, ...] | None = None  # in place of the rule plugins' own

    def includes(self, other: "Addition") -> bool:
        return (self.kind, other.kind, self.where) == ("bed", "weekend_bed", other.where)
