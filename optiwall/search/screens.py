"""What limits and rules ask about some walls. Each thing is worked out once, if it is asked for."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from optiwall.arrays import Floats, Mask
from optiwall.walls.batch import WallBatch
from optiwall.walls.cost import is_priced_by_user
from optiwall.walls.fire import FireRule, fire_minutes
from optiwall.walls.height import HeightRule, is_too_high


@dataclass(frozen=True)
class Screens:
    """Size, mass and price are those of the `work`, which is what is still to be built."""

    walls: WallBatch
    work: WallBatch
    height_rule: HeightRule
    fire_rules: tuple[FireRule, ...]
    is_upgrade: bool
    _minutes: dict[int, Floats] = field(default_factory=dict)  # by the least that was looked for

    @cached_property
    def thickness_mm(self) -> Floats:
        return self.work.thickness_mm

    @cached_property
    def stands(self) -> Mask:
        work = self.work
        if self.is_upgrade:  # added boards stand on the wall that is there
            work = replace(work, leaf_a=0 * work.leaf_a, leaf_b=0 * work.leaf_b)
        return ~is_too_high(work, self.height_rule)

    @cached_property
    def is_priced(self) -> Mask:
        return is_priced_by_user(self.work)

    def resists_fire(self, minutes: int) -> Mask:
        if minutes < min(self._minutes, default=minutes + 1):
            enough = [rule for rule in self.fire_rules if rule.minutes >= minutes]
            self._minutes[minutes] = fire_minutes(self.walls, enough, self.height_rule)
        return self._minutes[min(self._minutes)] >= minutes
