"""The parts that a wall may have. Each declares its columns, checks, depth, take-off and words."""

from optiwall.walls.parts.cavity import Fill, MiddleLeaf, Panels
from optiwall.walls.parts.connections import Edges, Ties
from optiwall.walls.parts.frame import Channels, Studs
from optiwall.walls.parts.linings import Linings
from optiwall.walls.parts.part import Part

# In the order in which they are read, checked, listed in a bill and put in a short line.
CORE_PARTS: tuple[Part, ...] = (
    Studs(),
    Channels(),
    Fill(),
    MiddleLeaf(),
    Ties(),
    Edges(),
    Panels(),
)
PARTS = (*CORE_PARTS, Linings())
