"""The one place where users' files are opened: within limits, atomically, never over an input."""

import contextlib
import hashlib
import os
import re
import secrets
from collections.abc import Iterator, Mapping
from contextvars import ContextVar
from pathlib import Path

from optiwall import limits
from optiwall.errors import InputError, quoted

PathLike = str | os.PathLike[str]
_recorders: ContextVar[tuple[dict[Path, str], ...]] = ContextVar("recorders", default=())
_BYTE_ORDER_MARKS = (
    (b"\xff\xfe\x00\x00", "utf-32"),
    (b"\x00\x00\xfe\xff", "utf-32"),
    (b"\xff\xfe", "utf-16"),
    (b"\xfe\xff", "utf-16"),
    (b"\xef\xbb\xbf", "utf-8-sig"),
)
_OTHER_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gbk", "cp949"]


@contextlib.contextmanager
def recording_inputs() -> Iterator[dict[Path, str]]:
    """Collects each file read meanwhile, with its SHA-256. None of them can then be written."""
    inputs: dict[Path, str] = {}
    token = _recorders.set((*_recorders.get(), inputs))
    try:
        yield inputs
    finally:
        _recorders.reset(token)


def note_input(path: Path, digest: str = "") -> None:
    for inputs in _recorders.get():
        inputs[path] = digest


def read_bytes(path: PathLike, limit: int = limits.FILE_BYTES) -> bytes:
    path = Path(path)
    try:
        with path.open("rb") as file:
            too_large = os.fstat(file.fileno()).st_size > limit
            content = b"" if too_large else file.read(limit + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: cannot be read ({cause}). Check the path.") from None
    if too_large or len(content) > limit:
        raise InputError(f"{path}: is over the limit of {limit // 10**6} MB. Split it.")
    note_input(path, hashlib.sha256(content).hexdigest())
    return content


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


def check_writable(path: Path, replace: bool = True) -> None:
    if not os.path.lexists(path):
        return
    inputs = [source for inputs in _recorders.get() for source in inputs]
    if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        raise InputError(
            f"{path}: is an input of this run, and is not overwritten. Write elsewhere."
        )
    if not path.is_file():
        raise InputError(f"{path}: is not an ordinary file. Give the name of a file.")
    if not replace:
        raise InputError(f"{path}: exists already, and is not overwritten. Give another name.")


def write_files(contents: Mapping[Path, str | bytes], replace: bool = True) -> None:
    """Every file is written in full under another name before any takes its own."""
    staged: dict[Path, Path] = {}
    path = Path()
    try:
        for path in contents:
            check_writable(path, replace)
        for path, content in contents.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            staged[path] = path.with_name(f".{path.name}.{secrets.token_hex(4)}.tmp")
            with staged[path].open("xb") as file:
                file.write(
                    content.encode("utf-8", "replace") if isinstance(content, str) else content
                )
                file.flush()
                os.fsync(file.fileno())
        for path, temporary in staged.items():
            temporary.replace(path)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror}). Write elsewhere."
        ) from None
    finally:
        for temporary in staged.values():
            with contextlib.suppress(OSError):
                temporary.unlink()
