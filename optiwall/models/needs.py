"""What a method needs of a wall: the refusals that several of them share."""

from optiwall.models.method import not_modelled
from optiwall.walls.batch import WallBatch
from optiwall.walls.framings import NO_FRAME, STEEL_ACOUSTIC, STEEL_BRACED
from optiwall.walls.leaves import NO_LEAF
from optiwall.walls.problems import Flag


def needs_materials(walls: WallBatch) -> Flag:
    return Flag(
        walls.is_masses_only, not_modelled("it needs the layers of each leaf, not just their mass")
    )


def needs_two_leaves(walls: WallBatch) -> Flag:
    return Flag(walls.is_single, not_modelled("it is for walls with two leaves"))


def needs_studs(walls: WallBatch) -> Flag:
    return Flag(
        walls.where_core(walls.cores["framing"] == NO_FRAME),
        not_modelled("it is for walls with a stud frame"),
    )


def needs_no_studs(walls: WallBatch) -> Flag:
    return Flag(
        walls.where_core(walls.cores["framing"] != NO_FRAME),
        not_modelled("it is for walls without studs"),
    )


def needs_boards(walls: WallBatch) -> Flag:
    return Flag(
        walls.where_leaf(walls.leaves["is_masonry"]),
        not_modelled("it is for leaves of board, not masonry"),
    )


def needs_no_panels(walls: WallBatch) -> Flag:
    return Flag(
        walls.where_core(walls.cores["panel"] >= 0),
        not_modelled("it does not model anti-resonant panels"),
    )


def needs_plain_frame(walls: WallBatch) -> Flag:
    framing = walls.cores["framing"]
    return Flag(
        walls.where_core((framing == STEEL_ACOUSTIC) | (framing == STEEL_BRACED)),
        not_modelled("it does not model acoustic studs or braces"),
    )


def needs_no_middle(walls: WallBatch) -> Flag:
    return Flag(
        walls.where_core(walls.cores["middle"] != NO_LEAF),
        not_modelled("it does not model a middle leaf"),
    )
