"""The leaves that a search may use."""

import math
from collections.abc import Iterable
from itertools import combinations, combinations_with_replacement, product
from typing import NamedTuple

from optiwall import limits
from optiwall.errors import InputError, quoted
from optiwall.models.columns import NUMBER_COLUMNS
from optiwall.search.spec import Choice, Layering, SearchSpec, Span
from optiwall.walls.catalogue import LEAF_KINDS, Catalogue, Product
from optiwall.walls.leaf_notation import Layer, Leaf, format_leaf, merged, parse_leaf

THINNEST_USUAL_BOARD_MM = 12.0
USUAL_PLASTER_MM = 10.0


class LeafOption(NamedTuple):
    layers: Leaf
    weighed: float | None = None


ABSENT = LeafOption(())


def listed_numbers(name: str, choice: Choice) -> list[float]:
    if isinstance(choice, Span):
        return choice.values(name, NUMBER_COLUMNS[name].unit)
    assert isinstance(choice, tuple)
    return list(dict.fromkeys(map(float, choice)))


def is_masonry(leaf: Leaf, catalogue: Catalogue) -> bool:
    return any(catalogue.products[layer.product].kind == "masonry" for layer in leaf)


def _distinct_sizes(board: Product) -> list[float]:
    """No merchant has both 12.5 and 12.7 mm. Of such twins, one that the user priced wins."""
    kept: list[float] = []
    for size in sorted(board.sizes, key=lambda size: size in board.illustrative_sizes):
        if size >= THINNEST_USUAL_BOARD_MM and all(abs(size / other - 1) > 0.03 for other in kept):
            kept.append(size)
    return sorted(kept)


def usual_leaves(catalogue: Catalogue) -> list[Leaf]:
    """One to three like gypsum boards, or two unlike ones of a thickness; plastered masonry."""
    boards, blocks = [], []
    for position, item in enumerate(catalogue.products):
        if item.kind == "masonry":
            blocks += [Layer(1, size, position) for size in item.sizes]
        elif item.kind == "board" and item.group == "gypsum":
            boards += [Layer(1, size, position) for size in _distinct_sizes(item)]
    plaster = Layer(1, USUAL_PLASTER_MM, catalogue.position("plaster", "plaster"))
    leaves: list[Leaf] = [(board._replace(sheets=n),) for n in (1, 2, 3) for board in boards]
    leaves += [(a, b) for a, b in combinations(boards, 2) if a.thickness_mm == b.thickness_mm]
    return leaves + [(plaster, block, plaster) for block in blocks]


def _too_many(name: str) -> InputError:
    return InputError(
        f"{name}: a search takes {limits.SEARCH_LEAVES:,} different leaves a side at most."
        " List fewer boards or layers, or use a larger step."
    )


def _layered(name: str, layering: Layering, catalogue: Catalogue) -> list[Leaf]:
    """A board named without a thickness stands for all its stocked ones."""
    boards: list[Layer] = []
    for text in layering.boards:
        if text.strip()[:1].isalpha():
            position = catalogue.position(text, *LEAF_KINDS)
            boards += [Layer(1, size, position) for size in catalogue.products[position].sizes]
        else:
            boards += [layer._replace(sheets=1) for layer in parse_leaf(text, catalogue)]
    boards, counts = list(dict.fromkeys(boards)), range(layering.fewest, layering.most + 1)
    if not layering.mixed:
        return [(board._replace(sheets=count),) for count in counts for board in boards]
    if sum(math.comb(len(boards) + n - 1, n) for n in counts) > limits.SEARCH_LEAVES:
        raise _too_many(name)
    return [merged(stack) for n in counts for stack in combinations_with_replacement(boards, n)]


def _resized(leaf: Leaf, name: str, choice: Choice, catalogue: Catalogue) -> list[Leaf]:
    """The leaf with its thickest layer at each chosen thickness."""
    place = max(range(len(leaf)), key=lambda index: leaf[index].thickness_mm)
    item = catalogue.products[leaf[place].product]
    if isinstance(choice, Span) and not item.made_to_order:
        sizes = [size for size in item.sizes if choice.holds(size)]
    else:
        sizes = listed_numbers(name, choice)
    before, after = leaf[:place], leaf[place + 1 :]
    return [(*before, leaf[place]._replace(thickness_mm=size), *after) for size in sizes]


def check_stocked(name: str, leaf: Leaf, catalogue: Catalogue) -> None:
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


def _varied(
    spec: SearchSpec, side: str, option: LeafOption, catalogue: Catalogue
) -> list[LeafOption]:
    """One leaf at each thickness and weighed mass chosen for this side."""
    if not option.layers:
        return [ABSENT]
    thickness, mass = f"thickness_{side}_mm", f"mass_{side}_kg_m2"
    leaves, masses = [option.layers], [option.weighed]
    if thickness in spec.choices:
        leaves = _resized(option.layers, thickness, spec.choices[thickness], catalogue)
        masses = [None]  # a weight taken from side a was for another thickness
    if mass in spec.choices:
        masses = [*listed_numbers(mass, spec.choices[mass])]
    if len(leaves) * len(masses) > limits.SEARCH_LEAVES:
        raise _too_many(f"leaf_{side}")
    for leaf in leaves:
        check_stocked(f"leaf_{side}", leaf, catalogue)
    return [LeafOption(leaf, weighed) for leaf, weighed in product(leaves, masses)]


def leaf_options(
    spec: SearchSpec, side: str, leaves: Iterable[LeafOption], catalogue: Catalogue
) -> list[LeafOption]:
    """`leaves` at each thickness and weighed mass chosen for this side."""
    options: dict[LeafOption, None] = {}
    for leaf in leaves:
        options |= dict.fromkeys(_varied(spec, side, leaf, catalogue))
        if len(options) - (ABSENT in options) > limits.SEARCH_LEAVES:
            raise _too_many(f"leaf_{side}")
    return list(options)


def chosen_leaves(name: str, choice: Choice, catalogue: Catalogue) -> list[Leaf]:
    try:
        if isinstance(choice, Layering):
            return _layered(name, choice, catalogue)
        assert isinstance(choice, tuple)
        return [parse_leaf(str(text), catalogue) for text in choice]
    except InputError as error:
        raise error if str(error).startswith(name) else InputError(f"{name}: {error}") from None
