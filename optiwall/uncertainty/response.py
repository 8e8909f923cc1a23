"""The output of a study, for the walls that it makes."""

import numpy as np

from optiwall.acoustics.ratings import rating
from optiwall.arrays import Floats
from optiwall.errors import InputError
from optiwall.models.method import Method
from optiwall.uncertainty.variation import Variation
from optiwall.walls.batch import WallBatch
from optiwall.walls.cost import wall_costs

COST = "cost"
WALLS_A_CHUNK = 65_536


def respond(method: Method, walls: WallBatch, output: str, continuous: bool = True) -> Floats:
    """The output for each wall in column 0, then R by band if the output rests on a spectrum."""
    if output == COST:
        return wall_costs(walls)[:, None]
    if refused := [flag for flag in method.refusals(walls) if flag.rows.any()]:
        raise InputError(
            f"{method.name} cannot describe some of these walls: {refused[0].text}. Narrow the"
            " factors, or use another method."
        )
    if not method.has_spectra:
        return method.rate(walls, [output], continuous)[0][:, None]
    spectra = method.spectra(walls)
    return np.column_stack([rating(spectra, output, continuous), spectra])


class Response:
    """The model that SALib samples. It keeps count of the samples outside the validity range."""

    def __init__(self, variation: Variation, method: Method, output: str) -> None:
        self.variation, self.method, self.output = variation, method, output
        self.outside: dict[str, float] = {}

    def __call__(self, unit: Floats) -> Floats:
        parts, self.outside = [], {}
        for start in range(0, len(unit), WALLS_A_CHUNK):
            walls = self.variation.walls_at(unit[start : start + WALLS_A_CHUNK])
            parts.append(respond(self.method, walls, self.output))
            for flag in self.method.out_of_range(walls) if self.output != COST else ():
                self.outside[flag.text] = self.outside.get(flag.text, 0) + flag.rows.sum() / len(
                    unit
                )
        return np.concatenate(parts)

    def warnings(self) -> list[str]:
        return [
            f"{text} This holds for {share:.1%} of the samples, which are computed all the same."
            for text, share in self.outside.items()
            if share
        ]
