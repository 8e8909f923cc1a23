"""Bytes as text: by their byte-order mark, the encoding named, or a guess."""

import re

from optiwall.errors import InputError, quoted

_BYTE_ORDER_MARKS = (
    (b"\xff\xfe\x00\x00", "utf-32"),
    (b"\x00\x00\xfe\xff", "utf-32"),
    (b"\xff\xfe", "utf-16"),
    (b"\xfe\xff", "utf-16"),
    (b"\xef\xbb\xbf", "utf-8-sig"),
)
_OTHER_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gbk", "cp949"]


def decode(content: bytes, name: str, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text, and a note if its encoding had to be guessed."""
    marked = next((codec for mark, codec in _BYTE_ORDER_MARKS if content.startswith(mark)), None)
    head = content[:4000]
    if not marked and head.count(0) > len(head) // 4:
        marked = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    codec, notes = marked or encoding or "utf-8", []
    try:
        text = content.decode(codec)
    except LookupError:
        raise InputError(f"unknown encoding {quoted(codec)}. Give one such as cp1250.") from None
    except UnicodeError:
        if marked or encoding:
            raise InputError(
                f"{name}: is not valid {codec} text. Save it again as UTF-8."
            ) from None
        codec = _guess_code_page(content)
        text = content.decode(codec, errors="replace")
        notes = [
            f"{name} is not clean UTF-8, and was read as {codec}. If names look wrong, save it as"
            " UTF-8."
        ]
    if "\0" in text:
        raise InputError(f"{name}: is not a text file. Save it as CSV or xlsx.")
    return text.lstrip("\ufeff").rstrip("\x1a"), notes


def _guess_code_page(content: bytes) -> str:
    """Scattered accents are Western European. Runs of high bytes are another script."""
    as_utf8 = content[:100_000].decode("utf-8", errors="replace")
    if 4 * as_utf8.count("\ufffd") < len(re.findall(r"[^\x00-\x7f]", as_utf8)):
        return "utf-8"  # with a stray byte
    if not re.search(rb"[\x80-\xff]{3}", content[:100_000]):
        return "cp1252"
    from charset_normalizer import from_bytes

    words = re.findall(rb"[\x40-\xff]*[\x80-\xff][\x40-\xff]*", content[:100_000])
    best = from_bytes(b" ".join(words), cp_isolation=_OTHER_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
