"""A sentence for people that programs can tell apart without reading it."""

from collections.abc import Iterable

from orsched.model.kinds import NoticeKind


class Notice(str):
    """Text with a `kind`. The wording may change between releases; the kind does not."""

    kind: NoticeKind

    def __new__(cls, text: str, kind: NoticeKind = "other") -> "Notice":
        notice = super().__new__(cls, text)
        notice.kind = kind
        return notice


def notices(kind: NoticeKind, *lines: str) -> list[Notice]:
    return [Notice(line, kind) for line in lines]


def kind_of(line: str) -> NoticeKind:
    """A host program may have put plain text among the notices."""
    return line.kind if isinstance(line, Notice) else "other"


def kinds_of(lines: Iterable[str]) -> tuple[str, ...]:
    return tuple(map(kind_of, lines))
