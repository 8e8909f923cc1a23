"""The cells of a file, whichever kind it is."""

from optiwall.errors import InputError
from optiwall.files.disk import PathLike, read_bytes
from optiwall.files.tables.delimited import read_text
from optiwall.files.tables.grid import Grid, Recognised
from optiwall.files.tables.workbooks import read_workbook


def read_grid(
    path: PathLike, sheet: str | None, encoding: str | None, recognised: Recognised
) -> Grid:
    """The kind of file is told from its content, not its name."""
    content, name = read_bytes(path), str(path)
    if content.startswith(b"PK\x03\x04"):
        return read_workbook(content, name, sheet, recognised)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            f"{name}: is an old or encrypted Excel file. Save it as plain xlsx or CSV."
        )
    return read_text(content, name, encoding, recognised)
