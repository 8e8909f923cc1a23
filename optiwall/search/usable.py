"""Which walls a search may put forward, and what to say of a space that does not suit it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from optiwall.acoustics.ratings import FIELD_RATINGS, as_printed
from optiwall.arrays import Indices, Mask
from optiwall.building.rooms import rooms_needed
from optiwall.models.method import Method
from optiwall.models.registry import NO_METHOD, assign, candidates, explain_refusal
from optiwall.search.blocks import Block, Space, is_core_column, on_each_core
from optiwall.search.choices import SAME_AS_A, SAME_SIZE_MM, Layering
from optiwall.search.leaf_choices import chosen_leaves
from optiwall.search.request import Search
from optiwall.text.errors import InputError
from optiwall.text.notes import Note, Say, option
from optiwall.walls.batch import WallBatch, any_flag
from optiwall.walls.columns import LAYER_COLUMNS, NUMBER_COLUMNS
from optiwall.walls.framings import NO_FRAME, framing_code
from optiwall.walls.geometry import supports_mm
from optiwall.walls.leaves import NO_LEAF
from optiwall.walls.parts.cavity import NO_FILL, fill_code
from optiwall.walls.parts.connections import EDGES, FIXINGS, TIES, connection_code
from optiwall.walls.parts.linings import NO_LINING
from optiwall.walls.wall_table import Flag


def _limit(outside: Flag) -> tuple[str, float, float]:
    """The range that a wall is outside, whichever method says so."""
    return outside.note.field, outside.note.values["low"], outside.note.values["high"]


def _kinds(size: int, traits: Iterator[np.ndarray]) -> tuple[Indices, Indices]:
    """One row of each distinct combination of whole-numbered traits, and how many are like it."""
    code = np.zeros(size, dtype=np.intp)
    for trait in traits:
        if trait.any() and (trait != trait[0]).any():
            code = code * (int(trait.max()) + 1) + trait
            code = (np.cumsum(np.bincount(code) > 0) - 1)[code]
    example = np.empty(code.max() + 1, dtype=np.intp)
    example[code] = np.arange(size)
    return example, np.bincount(code)


@dataclass(frozen=True)
class Usable:
    """A wall is usable if it can be built, and lies inside its method's validity range."""

    methods: Sequence[Method]
    # With an existing wall: the limits that it is past already, which no work can help.
    excused: frozenset[tuple[str, float, float]] | None = None

    @classmethod
    def of(cls, search: Search) -> "Usable":
        methods, existing = candidates(search.method), search.existing
        if existing is None:
            return cls(methods)
        outside = existing.method(0).out_of_range(existing.walls)
        return cls(methods, frozenset(_limit(flag) for flag in outside if flag.rows[0]))

    def method_of(self, block: Block, walls: WallBatch) -> Indices:
        """The position of each wall's method; NO_METHOD if the wall is not usable."""
        chosen = assign(walls, self.methods)
        usable = block.spans_its_supports(walls) | (self.excused is not None)
        for position in np.flatnonzero(np.bincount(chosen - NO_METHOD)[1:]).tolist():
            flags = self.methods[position].out_of_range(walls)
            outside = any_flag(
                [f for f in flags if _limit(f) not in (self.excused or ())], len(walls)
            )
            usable &= ~((chosen == position) & outside)
        return np.where(usable, chosen, NO_METHOD)

    def _reasons(self, block: Block) -> Callable[[WallBatch], Iterator[Mask]]:
        """Every flag that has a say in `method_of` for this block."""
        probes, relevant = (on_each_core(block.faces), block.faces), []
        for method in self.methods:
            by_core, by_face = ([*method.refusals(w), *method.unread(w)] for w in probes)
            refuses_all = zip(*(method.refusals(walls) for walls in probes), strict=True)
            if not any(one.rows.all() and other.rows.all() for one, other in refuses_all):
                relevant.append(method)
            if not any(flag.rows.any() for flag in (*by_core, *by_face)) and not block.faces.lined:
                break

        def reasons(walls: WallBatch) -> Iterator[Mask]:
            yield walls.is_lined
            for method in relevant:
                flags = (
                    *method.refusals(walls),
                    *method.unread(walls),
                    *method.out_of_range(walls),
                )
                yield from (flag.rows for flag in flags)

        return reasons

    def count(self, block: Block) -> int:
        """Without looking at each wall.

        Within a block each flag depends on the core alone or the faces alone. So cores with the
        same flags and supports stand or fall together, and so do such faces.
        """
        reasons, supports = self._reasons(block), supports_mm(block.cores)
        spans = [np.unique(support) for support in supports]

        def core_traits() -> Iterator[np.ndarray]:
            yield from reasons(on_each_core(block.faces))
            yield from map(np.searchsorted, spans, supports)

        def face_traits() -> Iterator[np.ndarray]:
            yield from reasons(block.faces)
            for known, leaf in zip(spans, (block.faces.leaf_a, block.faces.leaf_b), strict=True):
                yield np.searchsorted(known, block.faces.leaves["span_mm"], "right")[leaf]

        cores, like_cores = _kinds(len(block.cores), core_traits())
        faces, like_faces = _kinds(len(block.faces), face_traits())
        examples = block.walls((cores[:, None] * len(block.faces) + faces).ravel())
        usable = (self.method_of(block, examples) != NO_METHOD).reshape(len(cores), len(faces))
        return int(like_cores @ usable @ like_faces)


_WORDS = {"ties": TIES, "edges": EDGES, "lining_a_fixing": FIXINGS, "lining_b_fixing": FIXINGS}


def _distinct(rows: np.ndarray) -> np.ndarray:
    return np.flatnonzero(np.bincount(rows))


def _present(block: Block, name: str) -> np.ndarray:
    """A column's values, or the codes of its words, among the walls that have that part."""
    faces, leaves = block.faces, block.faces.leaves
    if name.startswith("lining_"):  # from either face, since a mirror image counts once
        rows = _distinct(np.concatenate(faces.lined or [np.zeros(1, np.intp)]))
        return faces.linings[rows[rows != NO_LINING]][name[len("lining_a_") :] or "leaf"]
    if name in ("ties", "edges") and (block.framing != NO_FRAME or faces.leaf_b[0] == NO_LEAF):
        return np.empty(0)
    if name == "leaf_middle" or is_core_column(name) or name == "panel":
        return np.unique(block.cores.optional(name.removeprefix("leaf_")))
    if "_b" in name and faces.leaf_b[0] == NO_LEAF:
        return np.empty(0)
    rows = _distinct(np.concatenate([faces.leaf_a, faces.leaf_b]))
    if name in LAYER_COLUMNS:
        return rows
    return leaves["mass" if name.startswith("mass") else "thickest_mm"][rows]


def _unused_values(search: Search, space: Space, name: str) -> list[str] | None:
    """Those listed that no wall has; None if no wall has the part at all."""
    choice = search.choices[name]
    present = np.concatenate([_present(block, name) for block in space.blocks])
    if name in NUMBER_COLUMNS:
        listed = [float(value) for value in choice] if isinstance(choice, tuple) else []
        if not np.nan_to_num(present).any() and (any(listed) or not listed):
            return None
        return [
            f"{value:g}"
            for value in listed
            if value
            and not np.isclose(
                present, value, atol=SAME_SIZE_MM * name.endswith("_mm") + 1e-6
            ).any()
        ]
    if isinstance(choice, Layering) or choice == (SAME_AS_A,) or name == "panel":
        return [] if (present >= 0).any() or name == "lining_b" else None
    texts = search.texts(name, ())
    if name in LAYER_COLUMNS:
        stacks = space.blocks[0].faces.stacks
        # Without sizes, which a thickness column may have replaced.
        found = {tuple(x.product for x in stacks.leaf(int(row))) for row in np.unique(present)}
        leaves = zip(texts, chosen_leaves(search, name) or (), strict=True)
        return [
            text for text, leaf in leaves if leaf and tuple(x.product for x in leaf) not in found
        ]
    if name.endswith("fill"):
        codes = {text: fill_code(text, search.catalogue) for text in texts}
        return [text for text, code in codes.items() if code > NO_FILL and code not in present]
    if name == "framing":
        return [text for text in texts if framing_code(text) not in present]
    if not name.startswith("lining_"):
        present = np.append(present, 0)  # any wall has no ties, and rigid edges
    return [text for text in texts if connection_code(text, _WORDS[name]) not in present]


def unused_notes(search: Search, space: Space) -> list[Note]:
    options, notes = search.options, []
    for name in search.choices:
        if options.existing and not search.is_work(name):
            continue
        values = _unused_values(search, space, name)
        if values is None:
            text = f"{name} is not used: no wall of this search has that part."
            notes.append(Note(text, Say.UNUSED, name))
        elif values:
            text = f"{name}: no wall of this search can be built with {', '.join(values[:8])}."
            notes.append(Note(text, Say.UNUSED, name, choices=values))
    if options.trials and not space.steps:
        text = "trials is not used: no column is a continuous range, so every wall is covered."
        notes.append(Note(text, Say.UNUSED, "trials"))
    return notes


def check_space(search: Search, space: Space) -> None:
    """Refuse a search whose targets cannot be judged for these walls."""
    methods, is_apparent = candidates(search.method), set()
    if search.method and (lacking := set(search.wall_ratings) - set(search.method.gives)):
        raise InputError(
            f"{search.method.name} gives {search.method.gives[0]} alone, so it cannot aim at"
            f" {min(lacking)}. Change the target or the method.",
            Say.NOT_MODELLED,
            "method",
        )
    for block in space.blocks:
        walls = on_each_core(block.faces)
        chosen = assign(walls, methods)
        for position, method in enumerate(methods):
            is_apparent |= set(np.unique(method.is_apparent(walls)[chosen == position]))
        smallest = (walls.column("width_m") * walls.column("height_m")).min()
        if (opened := sum(opening.area_m2 for opening in search.options.openings)) >= smallest:
            raise InputError(
                f"the openings take {opened:g} m² of a {smallest:g} m² wall. Give the wall's"
                " width_m and height_m, openings included.",
                Say.CONFLICT,
                "width_m",
            )
    in_a_building = [name for name in search.targets if name in FIELD_RATINGS]
    for name in in_a_building if search.rooms is None else ():
        if not name.startswith("R'"):
            raise rooms_needed(as_printed(name))
        if False in is_apparent:
            raise rooms_needed(
                f"these walls' methods give a laboratory rating, and {as_printed(name)}"
            )
    has_laboratory_target = len(in_a_building) < len(search.targets)
    if len(is_apparent) > 1 and has_laboratory_target and not search.options.mix_apparent:
        raise InputError(
            "the flanking columns give apparent R′ for the masonry, while the stud walls get"
            " laboratory R, and the two do not compare. Search them apart, or set"
            " mix_apparent = true under [search] to rank them together all the same.",
            Say.CONFLICT,
            "mix_apparent",
        )


def no_usable_wall(search: Search, space: Space) -> InputError:
    """The error that names what leaves out every wall.

    Each limit rests on the core alone, or on the faces alone.
    """
    methods, by_block = candidates(search.method), []
    start = "no wall of this study can be searched."
    for block in space.blocks:
        probes = on_each_core(block.faces), block.faces
        chosen = np.concatenate([assign(walls, methods) for walls in probes])
        if chosen.max() == NO_METHOD:
            continue
        flags = zip(*map(methods[chosen.max()].out_of_range, probes), strict=True)
        by_block.append([one.note for one, other in flags if one.rows.all() and other.rows.all()])
        if not any(block.spans_its_supports(walls).any() for walls in probes):
            by_block[-1].append(
                Note("The boards cannot span the studs.", Say.LIMIT, "stud_spacing_mm")
            )
    if not by_block:
        refusal = explain_refusal(space.blocks[0].walls(np.array([0])), 0, methods)
        return InputError(f"{start} For one, {refusal}", Say.NOT_MODELLED, "method")
    fewest = min(by_block, key=len)
    reason = " ".join(fewest) or "None is inside all of its method's validity ranges at once."
    field = fewest[0].field if fewest else ""
    remedy = "Change the choices."
    if field == "width_m":
        remedy = f"For a quantity to build, give {option('area_m2')}."
    return InputError(f"{start} {reason} {remedy}", Say.OUT_OF_RANGE, field)
