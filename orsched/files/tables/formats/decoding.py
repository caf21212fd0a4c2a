"""Text from bytes, whatever program saved them."""

import codecs
import re

from orsched.model.errors import Fault, InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [*(f"cp{page}" for page in (1250, 1251, 1253, 1254, 1255, 1256, 1257, 932, 949, 950)), "gbk"]
_ALPHABETS = (
    ("cp1250", "ąćęłńóśźż"),
    ("cp1250", "áäčďéěíľňóôřšťúůýž"),
    ("cp1254", "çğıİöşüâî"),
    ("cp1252", "áæðéíóöúýþ"),
)
_PUNCTUATION = "\xa0–—‘’“”„…°"
_STRAY = "[\udc80-\udcff]"
_CLUSTER = rf"{_STRAY}[^\x00-\x7f]|[^\x00-\x7f]{_STRAY}"
# What Western text doesn't have: a run of accented letters, or a symbol inside a word.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{4}|[A-Za-z][¹³¼¾¿¥£¯¡][A-Za-z]|[\ufffdýþð¤¦¨¬¸¶]")


def decoded(data: bytes, encoding: str | None) -> tuple[str, str]:
    """The text, and a note for the user if its code page had to be inferred."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _bare_utf16(data)
    if marked:
        return _decode(data, marked), ""
    data = data.removeprefix(codecs.BOM_UTF8)
    text = data.decode("utf-8", "surrogateescape")
    strays = len(re.findall(_STRAY, text))
    if not strays:
        return text, ""
    if encoding:
        return _decode(data, encoding), ""
    if len(re.findall(r"[^\x00-\x7f]", text)) >= 2 * strays and not re.search(_CLUSTER, text):
        name = "UTF-8 with some cp1252"
        text = re.sub(_STRAY, lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), text)
    else:
        name = _code_page(data)
        text = _decode(data, name)
    return text, f"Not UTF-8: read as {name}. If letters look wrong, give --encoding."


def _bare_utf16(data: bytes) -> str | None:
    head = data[:200]
    for name, high_bytes in ("utf-16-le", head[1::2]), ("utf-16-be", head[::2]):
        if high_bytes.count(0) > 0.3 * len(head) >= head.count(0) / 2:
            return name
    return None


def _code_page(data: bytes) -> str:
    # Statistical detection often misreads a few accents in a short Western file, so that case comes first.
    if not _NOT_WESTERN.search(data.decode("cp1252", "replace")):
        return "cp1252"
    for page, alphabet in _ALPHABETS:
        letters = {c for c in set(data.decode(page, "replace")) if not c.isascii() and c not in _PUNCTUATION}
        if letters <= set(alphabet + alphabet.upper()):
            return page
    import charset_normalizer

    # Numbers and ids would drown the few words that tell.
    foreign = b" ".join(cell for cell in re.split(rb"[,;\t\r\n]", data)[:50_000] if not cell.isascii())
    best = charset_normalizer.from_bytes(foreign, cp_isolation=["cp1252", *_CODE_PAGES]).best()
    if best is None:
        cause = "isn't UTF-8 and its code page is unclear; save it as CSV UTF-8, or give --encoding"
        raise InputError([Fault(cause, kind="bad_encoding", option="encoding")])
    return best.encoding


def _decode(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        cause = f"isn't {encoding} text; save the file as CSV UTF-8, or give its code page with --encoding"
        raise InputError([Fault(cause, f"row {line}", kind="bad_encoding", option="encoding")]) from None
