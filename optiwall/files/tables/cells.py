"""The cells of a file, whichever kind it is."""

from optiwall.files.disk import PathLike, read_bytes
from optiwall.files.tables.delimited import read_text
from optiwall.files.tables.grid import Grid, Recognised
from optiwall.text.errors import InputError
from optiwall.text.notes import Note, Say, option


def unused_options(reason: str, **options: object) -> list[Note]:
    """A note for each option that is given, where none of them has a use.

    >>> unused_options("this is an array", volume_m3=50, sheet=None)
    ['volume_m3= is not used, for this is an array.']
    """
    given = [name for name, value in options.items() if value is not None]
    return [Note(f"{option(name)} is not used, for {reason}.", Say.UNUSED, name) for name in given]


def read_grid(
    path: PathLike, sheet: str | None, encoding: str | None, recognised: Recognised
) -> Grid:
    """The cells of a CSV or xlsx file. Its kind is told from its content, and not its name."""
    content, name = read_bytes(path), str(path)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            f"{name}: is an old or encrypted Excel file. Save it as plain xlsx or CSV.",
            Say.UNREADABLE,
        )
    if content.startswith(b"PK\x03\x04"):
        from optiwall.files.tables.workbooks import read_workbook  # openpyxl loads slowly

        grid = read_workbook(content, name, sheet, recognised)
        grid.notes += unused_options(f"{name} is an xlsx file", encoding=encoding)
    else:
        grid = read_text(content, name, encoding, recognised)
        grid.notes += unused_options(f"{name} is a text file, with no sheets", sheet=sheet)
    return grid
