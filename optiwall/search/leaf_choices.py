"""The leaves that a search may use."""

import contextlib
import math
import re
from collections.abc import Iterable
from itertools import combinations, combinations_with_replacement, product
from typing import NamedTuple

from optiwall import limits
from optiwall.search.spec import Layering, Span
from optiwall.search.supply import Supply
from optiwall.text.errors import InputError, quoted
from optiwall.walls.catalogue import LEAF_KINDS, Catalogue, Product
from optiwall.walls.leaf_notation import Layer, Leaf, format_leaf, merged, parse_leaf

THINNEST_USUAL_BOARD_MM = 12.0


class LeafOption(NamedTuple):
    layers: Leaf
    weighed: float | None = None


ABSENT = LeafOption(())


def is_masonry(leaf: Leaf, catalogue: Catalogue) -> bool:
    return any(catalogue.products[layer.product].kind == "masonry" for layer in leaf)


def _distinct_sizes(supply: Supply, board: Product) -> list[float]:
    """No merchant has both 12.5 and 12.7 mm. Of such twins, one that the user priced wins."""
    kept: list[float] = []
    for size in sorted(
        supply.usual_sizes(board), key=lambda size: size in board.illustrative_sizes
    ):
        if size >= THINNEST_USUAL_BOARD_MM and all(abs(size / other - 1) > 0.03 for other in kept):
            kept.append(size)
    return sorted(kept)


def usual_boards(supply: Supply) -> list[Layer]:
    """One sheet of each gypsum board, thinnest first."""
    return [
        Layer(1, size, position)
        for position, item in enumerate(supply.catalogue.products)
        if item.kind == "board" and item.group == "gypsum"
        for size in _distinct_sizes(supply, item)
    ]


def usual_masonry(supply: Supply) -> list[tuple[Leaf, Leaf]]:
    """Each unit in each size, and the plaster for one of its faces. Timber takes none."""
    plaster = Layer(1, supply.market.plaster_mm, supply.catalogue.position("plaster", "plaster"))
    return [
        ((Layer(1, size, position),), () if item.group == "wood" else (plaster,))
        for position, item in enumerate(supply.catalogue.products)
        if item.kind == "masonry"
        for size in supply.usual_sizes(item)
    ]


def usual_leaves(supply: Supply) -> list[Leaf]:
    """One to three like gypsum boards, or two unlike ones of a thickness; plastered masonry."""
    boards, units = usual_boards(supply), usual_masonry(supply)
    if 3 * len(boards) + len(units) > limits.SEARCH_LEAVES:
        raise _too_many("leaf_a")
    leaves: list[Leaf] = [(board._replace(sheets=n),) for n in (1, 2, 3) for board in boards]
    leaves += [(a, b) for a, b in combinations(boards, 2) if a.thickness_mm == b.thickness_mm]
    return leaves + [plaster + unit + plaster for unit, plaster in units]


def tested_leaves(supply: Supply) -> list[LeafOption]:
    """Those of a refit's walls whose boards the catalogue has."""
    options = []
    for text, weighed in supply.tested.leaves:
        with contextlib.suppress(InputError):
            layers = parse_leaf(text, supply.catalogue)
            check_leaf_is_stocked("", layers, supply.catalogue)
            options.append(LeafOption(layers, weighed))
    return options


def _too_many(name: str) -> InputError:
    return InputError(
        f"{name}: a search takes {limits.SEARCH_LEAVES:,} different leaves a side at most."
        " List fewer boards or layers, or use a larger step."
    )


def _layered(name: str, layering: Layering, supply: Supply) -> list[Leaf]:
    """A board named without a thickness stands for all its usual ones."""
    catalogue = supply.catalogue
    boards: list[Layer] = []
    for text in layering.boards:
        if catalogue.find(text, *LEAF_KINDS) is not None or re.fullmatch(r"\D+", text):
            position = catalogue.position(text, *LEAF_KINDS)
            item = catalogue.products[position]
            boards += [Layer(1, size, position) for size in supply.usual_sizes(item) or item.sizes]
        else:
            boards += [layer._replace(sheets=1) for layer in parse_leaf(text, catalogue)]
    boards, counts = list(dict.fromkeys(boards)), range(layering.fewest, layering.most + 1)
    if not layering.mixed:
        return [(board._replace(sheets=count),) for count in counts for board in boards]
    if sum(math.comb(len(boards) + n - 1, n) for n in counts) > limits.SEARCH_LEAVES:
        raise _too_many(name)
    return [merged(stack) for n in counts for stack in combinations_with_replacement(boards, n)]


def _resized(leaf: Leaf, name: str, supply: Supply) -> list[Leaf]:
    """The leaf with its thickest layer at each chosen thickness."""
    place = max(range(len(leaf)), key=lambda index: leaf[index].thickness_mm)
    item = supply.catalogue.products[leaf[place].product]
    is_range = isinstance(supply.spec.choices[name], Span) and not item.made_to_order
    sizes = (
        supply.sizes(name, item) if is_range else list(map(item.stocked_size, supply.numbers(name)))
    )
    before, after = leaf[:place], leaf[place + 1 :]
    return [(*before, leaf[place]._replace(thickness_mm=size), *after) for size in sizes]


def check_leaf_is_stocked(name: str, leaf: Leaf, catalogue: Catalogue) -> None:
    for layer in leaf:
        item = catalogue.products[layer.product]
        if not item.supplies(layer.thickness_mm):
            sizes = ", ".join(f"{size:g}" for size in item.sizes)
            if item.made_to_order:
                sizes = f"{item.sizes[0]:g} to {item.sizes[-1]:g}"
            raise InputError(
                f"{name}: {quoted(format_leaf(leaf, catalogue))} is not stocked: {item.name} comes"
                f" in {sizes} mm. Use one of those, or add the size to your catalogue."
            )


def _varied(supply: Supply, side: str, option: LeafOption) -> list[LeafOption]:
    """One leaf at each thickness and weighed mass chosen for this side."""
    if not option.layers:
        return [ABSENT]
    thickness, mass = f"thickness_{side}_mm", f"mass_{side}_kg_m2"
    leaves, masses = [option.layers], [option.weighed]
    if thickness in supply.spec.choices:
        leaves = _resized(option.layers, thickness, supply)
        masses = [None]  # a weight taken from side a was for another thickness
    if mass in supply.spec.choices:
        masses = [*supply.numbers(mass)]
    if len(leaves) * len(masses) > limits.SEARCH_LEAVES:
        raise _too_many(f"leaf_{side}")
    for leaf in leaves:
        check_leaf_is_stocked(f"leaf_{side}", leaf, supply.catalogue)
    return [LeafOption(leaf, weighed) for leaf, weighed in product(leaves, masses)]


def leaf_options(supply: Supply, side: str, leaves: Iterable[LeafOption]) -> list[LeafOption]:
    """`leaves` at each thickness and weighed mass chosen for this side."""
    options: dict[LeafOption, None] = {}
    for leaf in leaves:
        options |= dict.fromkeys(_varied(supply, side, leaf))
        if len(options) - (ABSENT in options) > limits.SEARCH_LEAVES:
            raise _too_many(f"leaf_{side}")
    return list(options)


def chosen_leaves(supply: Supply, name: str) -> list[Leaf] | None:
    """The leaves that a column of layers lists; None if the study leaves it out."""
    choice = supply.spec.choices.get(name)
    try:
        if isinstance(choice, Layering):
            return _layered(name, choice, supply)
        return [parse_leaf(text, supply.catalogue) for text in supply.texts(name, ())] or None
    except InputError as error:
        raise error if str(error).startswith(name) else InputError(f"{name}: {error}") from None


def stocked_leaves(supply: Supply, name: str) -> list[Leaf] | None:
    """The same, for a column whose leaves are used as they are written."""
    leaves = chosen_leaves(supply, name)
    for leaf in leaves or ():
        check_leaf_is_stocked(name, leaf, supply.catalogue)
        if is_masonry(leaf, supply.catalogue):
            raise InputError(f"{name}: holds masonry. Give boards, such as '12.5 gypsum'.")
    return leaves and list(dict.fromkeys(leaves))
