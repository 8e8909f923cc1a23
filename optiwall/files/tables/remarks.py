"""The lines round a table of bands, which may state the room's volume and the wall's area."""

import re
from collections.abc import Sequence

from optiwall.files.tables.grid import Row
from optiwall.files.tables.labels import SOURCE, read_label, room_size
from optiwall.files.tables.layout import filled, line_of
from optiwall.text.quantities import tidy

_STATED = re.compile(
    r"(?<![\w.,^])(\d{1,6}(?:[.,]\d+)?)(?:\s*[(\[]?((?:m|ft)\^?[23])[)\]]?|(?=\s*(?:$|;|, )))",
    re.ASCII,
)
_UNIT_IN_KEY = re.compile(r"\b(?:m|ft)\^?[23]\b", re.ASCII)


def _line(row: Row, delimiter: str) -> str:
    """Its cells, separated by semicolons. A decimal comma that split a cell is put back."""
    line = tidy(line_of(row, " ; "))
    line = re.sub(r"(?<=\d) ; (?=\d)", ",", line) if delimiter == "," else line
    return re.sub(r" ; (?=[(\[]?(?:m|ft)\^?[23]\b)", " ", line)[:1000]


def _key(before: str) -> str:
    """The cell before a value; and the one before that, if it is only a symbol or a unit."""
    cells = [cell for cell in before.split(";") if cell.strip()]
    return " ".join(cells[-2:] if cells and len(cells[-1].strip()) < 5 else cells[-1:])


def stated_sizes(rows: Sequence[Row], delimiter: str) -> dict[str, str]:
    """The rooms' volumes and the wall's area as cells, where the lines give each just once.

    >>> stated_sizes([["Volumen Senderaum", "60"], ["V = 52,5 m³; S = 11 m²"]], ";")
    {'source_volume_m3': '60 m3', 'volume_m3': '52.5 m3', 'area_m2': '11 m2'}
    """
    found: dict[str, set[str]] = {}
    section = ""
    for row in rows:
        line, start = _line(row, delimiter), 0
        if filled(row) == 1 and not re.search(r"[:=]\s*\d", line):
            section = read_label(line).role
        for match in _STATED.finditer(line):
            key, start = _key(line[start : match.start()]), match.end()
            unit = match[2] or "".join(_UNIT_IN_KEY.findall(key)[:1])
            name = room_size(f"{key.strip(' ,')} {unit}")
            if section == SOURCE and name == "volume_m3" and not read_label(key).role:
                name = "source_volume_m3"
            if name and unit[-1:] in ("", name[-1]):
                number = f"{float(match[1].replace(',', '.')):g}"
                found.setdefault(name, set()).add(f"{number} {unit or name[-2:]}")
    return {name: values.pop() for name, values in found.items() if len(values) == 1}
