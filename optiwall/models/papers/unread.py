"""What a wall can have that the papers on double walls leave out."""

from optiwall.models.method import ignored
from optiwall.walls.batch import Flag, WallBatch
from optiwall.walls.connections import NO_TIES, RIGID_EDGES


def unread_connections(walls: WallBatch, method: str) -> list[Flag]:
    """Walls with ties or special edges, which the papers on double walls leave out."""
    return [
        Flag(walls.where_core(walls.cores[name] != usual), ignored(method, name))
        for name, usual in (("ties", NO_TIES), ("edges", RIGID_EDGES))
    ]
