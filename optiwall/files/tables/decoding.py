"""Bytes as text: by their byte-order mark, the encoding named, or a guess."""

import codecs
import re

from optiwall.files.disk import record_guess
from optiwall.text.errors import InputError, quoted
from optiwall.text.notes import Note, Say, option

_BYTE_ORDER_MARKS = (
    (b"\xff\xfe\x00\x00", "utf-32"),
    (b"\x00\x00\xfe\xff", "utf-32"),
    (b"\xff\xfe", "utf-16"),
    (b"\xfe\xff", "utf-16"),
    (b"\xef\xbb\xbf", "utf-8-sig"),
)
_OTHER_FILES = {
    b"%PDF": "a PDF document, which optiwall cannot read. Copy its table into a spreadsheet.",
    b"ISO-10303-21": "an IFC building model, which optiwall cannot read. Export its walls as a"
    " schedule, in CSV or xlsx.",
    **dict.fromkeys((b"\x89PNG", b"\xff\xd8\xff"), "a picture. Type its table into a spreadsheet."),
}
_OTHER_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gbk", "cp949"]
_WESTERN_SIGNS = "×÷°²³¹·•–—‘’‚“”„«»‹›…½¼¾€£¥¢µ±®™©§ºª´¿¡‰†\xad".encode("cp1252")
_COMMON_HANZI = re.compile(rb"(?:[\x00-\x7f]|[\xa1\xa3\xb0-\xd7][\xa1-\xfe])*+")


def _marked_encoding(content: bytes) -> str | None:
    marked = next((codec for mark, codec in _BYTE_ORDER_MARKS if content.startswith(mark)), None)
    head = content[:4000]
    if not marked and head.count(0) > len(head) // 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return marked


def decode(content: bytes, name: str, encoding: str | None = None) -> tuple[str, list[Note]]:
    """The text, and a note if its encoding had to be guessed, or is not the one named."""
    for start, what in _OTHER_FILES.items():
        if content[:40].lstrip(b"\xef\xbb\xbf \r\n").startswith(start):
            raise InputError(f"{name}: is {what}", Say.UNREADABLE)
    marked, notes = _marked_encoding(content), []
    codec = marked or encoding or "utf-8"
    try:
        if encoding and not codecs.lookup(encoding).name.startswith(codec[:6]) and marked:
            notes = [
                Note(
                    f"{option('encoding')} is not used, for {name} marks itself as {marked}.",
                    Say.UNUSED,
                    "encoding",
                )
            ]
        text = content.decode(codec)
    except UnicodeError:
        if marked or encoding:
            raise InputError(
                f"{name}: is not valid {codec} text. Save it again as UTF-8.",
                Say.UNREADABLE,
                "encoding",
            ) from None
        codec = _guess_code_page(content)
        text = content.decode(codec, errors="replace")
        notes = [
            Note(
                f"{name} is not clean UTF-8, and was read as {codec}, which is a guess at its"
                " encoding. If words look wrong, save it as UTF-8.",
                Say.READ_AS,
                "encoding",
            )
        ]
        record_guess(notes[0])
    except (LookupError, ValueError):
        raise InputError(
            f"unknown encoding {quoted(encoding)}. Give one such as cp1250.",
            Say.UNKNOWN,
            "encoding",
        ) from None
    if "\0" in text:
        raise InputError(f"{name}: is not a text file. Save it as CSV or xlsx.", Say.UNREADABLE)
    return text.lstrip("\ufeff").rstrip("\x1a"), notes


def _is_western(word: bytes) -> bool:
    """Signs in any number, or accents among plain letters. Other scripts have few plain ones."""
    letters = word.translate(None, _WESTERN_SIGNS)
    plain = sum(byte < 0x80 for byte in letters)
    if re.search(rb"[\x80-\xbf]{2}|[\x81\x8d\x8f\x90\x9d]|\x83[\x40-\x7e]\x83", letters):
        return False
    return len(letters) - plain <= (plain + 2 if plain else 1)


def _guess_code_page(content: bytes) -> str:
    """Western European, unless much of what is not ASCII cannot be that."""
    first = re.search(rb"[\x80-\xff]", content)
    sample = content[first.start() - min(first.start(), 100) if first else 0 :][:100_000]
    as_utf8 = sample.decode("utf-8", errors="replace")
    if 4 * as_utf8.count("\ufffd") < len(re.findall(r"[^\x00-\x7f]", as_utf8)):
        return "utf-8"  # with a stray byte
    words = [
        word for word in re.findall(rb"[A-Za-z\x80-\x9f\xa1-\xff]+", sample) if max(word) > 127
    ]
    foreign = sum(len(word) for word in words if not _is_western(word))
    if foreign < 3 or 2 * foreign < sum(byte > 127 for word in words for byte in word):
        return "cp1252"
    if _COMMON_HANZI.fullmatch(b" ".join(words)) and re.search(
        rb"^(?:[\x00-\x7f]|[\x80-\xff]{2})*?[\xc9-\xd7]", b" ".join(words)
    ):
        return "gbk"  # a few headings are too little for the detector; Hangul stops at C8
    from charset_normalizer import from_bytes

    text = b" ".join(word for word in re.findall(rb"[\x40-\xff]+", sample) if max(word) > 127)
    best = from_bytes(text, cp_isolation=_OTHER_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
