"""A method that takes no margin off an existing wall which was tested."""

from typing import Any, cast

import numpy as np

from optiwall.arrays import Floats, Mask
from optiwall.models.method import Method
from optiwall.options.declaration import USUAL_CONFIDENCE
from optiwall.walls.batch import WallBatch


class _Anchored:
    """Whatever it does not define is the method's own."""

    def __init__(self, method: Method, tested: WallBatch) -> None:
        self._method, self._tested = method, tested

    def __getattr__(self, name: str) -> Any:
        return getattr(self._method, name)

    @property  # type: ignore[misc]
    def __class__(self) -> type:  # the registry tells a method for lined walls by its class
        return type(self._method)

    def _is_the_tested_wall(self, walls: WallBatch) -> Mask:
        return np.isclose(walls.thickness_mm, self._tested.thickness_mm[0])  # any work adds to it

    def margin(self, walls: WallBatch, confidence: float = USUAL_CONFIDENCE) -> Floats:
        return np.where(
            self._is_the_tested_wall(walls), 0.0, self._method.margin(walls, confidence)
        )

    def pass_chance(self, walls: WallBatch, headroom_db: Floats | float) -> Floats:
        chance = self._method.pass_chance(walls, headroom_db)
        return np.where(self._is_the_tested_wall(walls), np.greater_equal(headroom_db, 0), chance)

    def can_be_safe(self, walls: WallBatch) -> Mask:
        return self._is_the_tested_wall(walls) | self._method.can_be_safe(walls)


def anchored(method: Method, tested: WallBatch) -> Method:
    """The wall `tested`, left as it is, needs no margin."""
    return cast(Method, _Anchored(method, tested))
