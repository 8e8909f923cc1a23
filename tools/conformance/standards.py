"""The example of ISO 717-1, and the mass curves of DIN 4109-32."""

from collections.abc import Iterator

import numpy as np

import optiwall
from tools.conformance.row import STUDIES, Row, agrees

DENSITIES = {"concrete": 2200, "brick": 1800, "calcium-silicate": 1800, "aac": 650}


def din_4109_32(material: str, mass: np.ndarray) -> np.ndarray:
    if material != "aac":
        return 30.9 * np.log10(mass) - 22.2
    return np.where(mass <= 150, 32.6 * np.log10(mass) - 22.5, 26.1 * np.log10(mass) - 8.4)


def rows() -> Iterator[Row]:
    rated = optiwall.rate(STUDIES / "iso717_example.csv").to_dict()[0]
    for name, printed in {"Rw": 30, "C": -2, "Ctr": -3, "C50_5000": -2, "Ctr50_5000": -4}.items():
        yield agrees(f"ISO 717-1 example, {name}", printed, rated[name], 0)
    for material, density in DENSITIES.items():
        masses = np.geomspace(*((50, 300) if material == "aac" else (65, 720)), 400)
        leaves = [f"{1000 * mass / density} {material}" for mass in masses]
        computed = optiwall.predict({"leaf_a": leaves}, method="iso12354").Rw
        curve = din_4109_32(material, masses)
        worst = int(np.abs(computed - curve).argmax())
        for name, at in {"lightest": 0, "worst of 400 masses": worst, "heaviest": -1}.items():
            what = f"Rw of {material}, {masses[at]:.0f} kg/m² ({name})"
            yield agrees(what, curve[at], computed[at], 3)
