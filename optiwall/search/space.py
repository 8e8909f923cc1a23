"""The design space: blocks of walls, in which every core goes with every pair of faces."""

from collections.abc import Callable
from dataclasses import dataclass

from optiwall import limits
from optiwall.models.columns import NUMBER_COLUMNS
from optiwall.search.blocks import Block
from optiwall.search.spec import SearchSpec, Span
from optiwall.text.errors import InputError
from optiwall.walls.batch import WallBatch
from optiwall.walls.columns import LINING_COLUMNS

_NEVER_CONTINUOUS = ("stud_depth_mm", "channels", "fill_mm", *LINING_COLUMNS)


def whole_wall(walls: WallBatch) -> WallBatch:
    return walls


@dataclass(frozen=True)
class Space:
    blocks: tuple[Block, ...]
    steps: dict[str, float]  # of each column that is searched as a continuous one
    # The part of each wall that is still to be built, and so is what is priced and limited.
    new_work: Callable[[WallBatch], WallBatch] = whole_wall

    def __post_init__(self) -> None:
        if not self.size:
            raise InputError(
                "no wall can be built from these choices. Boards need studs and two leaves, masonry"
                " needs framing 'none', the gap must suit a stocked stud, and the fill must fit the"
                " frame. Widen the choices."
            )
        check_size(self.size)

    @property
    def size(self) -> int:
        """Before the walls that cannot be built or predicted are left out."""
        return sum(block.size for block in self.blocks)


def check_size(walls: int) -> None:
    if walls > limits.SEARCH_WALLS:
        raise InputError(
            f"the choices give over {limits.SEARCH_WALLS:,} walls, which is the most that a search"
            " takes. Use larger steps or shorter lists."
        )


def continuous_steps(spec: SearchSpec) -> dict[str, float]:
    return {
        name: choice.step_in(NUMBER_COLUMNS[name].unit)
        for name, choice in spec.choices.items()
        if isinstance(choice, Span) and name not in _NEVER_CONTINUOUS and choice.high > choice.low
    }
