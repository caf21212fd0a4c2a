"""A sentence for people that programs can tell apart without reading it."""


class Notice(str):
    """Text with a `kind`. The wording may change between releases; the kind does not."""

    kind: str

    def __new__(cls, text: str, kind: str = "other") -> "Notice":
        notice = super().__new__(cls, text)
        notice.kind = kind
        return notice
