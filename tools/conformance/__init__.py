"""Printed values beside computed ones. The tests and results/conformance.md share these rows."""

from tools.conformance import c125, erofeev, flanking, liu, standards, zakharov
from tools.conformance.row import Row

SECTIONS = {
    "ISO 717-1, and iso12354 against DIN 4109-32": standards.rows,
    "Flanking: ISO 12354-1 and DIN 4109-2": flanking.rows,
    "erofeev": erofeev.rows,
    "zakharov": zakharov.rows,
    "c125": c125.rows,
    "liu: the regression": liu.regression_rows,
    "liu: Tables 3 to 24, from the reconstructed runs": liu.table_rows,
}
__all__ = ["SECTIONS", "Row"]
