"""What a study gives that no wall of its space has."""

import numpy as np

from optiwall.models.columns import NUMBER_COLUMNS
from optiwall.search.blocks import Block, is_core_column
from optiwall.search.leaf_choices import chosen_leaves
from optiwall.search.space import Space
from optiwall.search.spec import SAME_AS_A, Layering
from optiwall.search.supply import SAME_SIZE_MM, Supply
from optiwall.search.upgrades import is_work
from optiwall.walls.columns import LAYER_COLUMNS
from optiwall.walls.connections import EDGES, FIXINGS, TIES, connection_code
from optiwall.walls.fills import NO_FILL, fill_code
from optiwall.walls.framings import NO_FRAME, framing_code
from optiwall.walls.leaves import NO_LEAF
from optiwall.walls.linings import NO_LINING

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


def _unused_values(supply: Supply, space: Space, name: str) -> list[str] | None:
    """Those listed that no wall has; None if no wall has the part at all."""
    choice = supply.spec.choices[name]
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
    texts = supply.texts(name, ())
    if name in LAYER_COLUMNS:
        stacks = space.blocks[0].faces.stacks
        # Without sizes, which a thickness column may have replaced.
        found = {tuple(x.product for x in stacks.leaf(int(row))) for row in np.unique(present)}
        leaves = zip(texts, chosen_leaves(supply, name) or (), strict=True)
        return [
            text for text, leaf in leaves if leaf and tuple(x.product for x in leaf) not in found
        ]
    if name.endswith("fill"):
        codes = {text: fill_code(text, supply.catalogue) for text in texts}
        return [text for text, code in codes.items() if code > NO_FILL and code not in present]
    if name == "framing":
        return [text for text in texts if framing_code(text) not in present]
    if not name.startswith("lining_"):
        present = np.append(present, 0)  # any wall has no ties, and rigid edges
    return [text for text in texts if connection_code(text, _WORDS[name]) not in present]


def unused_notes(supply: Supply, space: Space) -> list[str]:
    spec, notes = supply.spec, []
    for name in spec.choices:
        if spec.existing and not is_work(spec, name):
            continue
        values = _unused_values(supply, space, name)
        if values is None:
            notes.append(f"{name} is not used: no wall of this search has that part.")
        elif values:
            notes.append(
                f"{name}: no wall of this search can be built with {', '.join(values[:8])}."
            )
    if spec.trials and not space.steps:
        notes.append(
            "trials is not used: no column is a continuous range, so every wall is covered."
        )
    return notes
