"""The leaves that a search may use."""

import contextlib
import math
import re
from collections.abc import Iterable
from itertools import combinations, combinations_with_replacement, product
from typing import NamedTuple

from optiwall import limits
from optiwall.search.choices import Layering, Span
from optiwall.search.request import Search
from optiwall.text.errors import InputError, about, quoted
from optiwall.text.notes import Say
from optiwall.walls.catalogue import LEAF_KINDS, Catalogue
from optiwall.walls.leaves import Layer, Leaf, format_leaf, merged, parse_leaf


class LeafOption(NamedTuple):
    layers: Leaf
    weighed: float | None = None


ABSENT = LeafOption(())


def is_masonry(leaf: Leaf, catalogue: Catalogue) -> bool:
    return any(catalogue.products[layer.product].kind == "masonry" for layer in leaf)


def usual_masonry(search: Search) -> list[tuple[Leaf, Leaf]]:
    """Each unit in each size, and the plaster for one of its faces. Timber takes none."""
    catalogue = search.catalogue
    plaster = Layer(1, search.market.plaster_mm, catalogue.position("plaster", "plaster"))
    return [
        ((unit,), () if catalogue.products[unit.product].group == "wood" else (plaster,))
        for unit in search.stock.layers("masonry")
    ]


def usual_leaves(search: Search) -> list[Leaf]:
    """One to three like gypsum boards, or two unlike ones of a thickness; plastered masonry."""
    boards, units = search.stock.boards, usual_masonry(search)
    if 3 * len(boards) + len(units) > limits.SEARCH_LEAVES:
        raise _too_many("leaf_a")
    leaves: list[Leaf] = [(board._replace(sheets=n),) for n in (1, 2, 3) for board in boards]
    leaves += [(a, b) for a, b in combinations(boards, 2) if a.thickness_mm == b.thickness_mm]
    return leaves + [plaster + unit + plaster for unit, plaster in units]


def tested_leaves(search: Search) -> list[LeafOption]:
    """Those of a refit's walls whose boards the catalogue has."""
    options = []
    for text, weighed in search.tested_parts.leaves:
        with contextlib.suppress(InputError):
            layers = parse_leaf(text, search.catalogue)
            check_leaf_is_stocked("", layers, search.catalogue)
            options.append(LeafOption(layers, weighed))
    return options


def _too_many(name: str) -> InputError:
    return InputError(
        f"{name}: a search takes {limits.SEARCH_LEAVES:,} different leaves a side at most."
        " List fewer boards or layers, or use a larger step.",
        Say.TOO_LARGE,
        name,
    )


def _layered(name: str, layering: Layering, search: Search) -> list[Leaf]:
    """A board named without a thickness stands for all its usual ones."""
    catalogue = search.catalogue
    boards: list[Layer] = []
    for text in layering.boards:
        with about(name):
            if catalogue.find(text, *LEAF_KINDS) is not None or re.fullmatch(r"\D+", text):
                position = catalogue.position(text, *LEAF_KINDS)
                item = catalogue.products[position]
                boards += [
                    Layer(1, size, position) for size in search.market.sizes(item) or item.sizes
                ]
            else:
                boards += [layer._replace(sheets=1) for layer in parse_leaf(text, catalogue)]
    boards, counts = list(dict.fromkeys(boards)), range(layering.fewest, layering.most + 1)
    if not layering.mixed:
        return [(board._replace(sheets=count),) for count in counts for board in boards]
    if sum(math.comb(len(boards) + n - 1, n) for n in counts) > limits.SEARCH_LEAVES:
        raise _too_many(name)
    return [merged(stack) for n in counts for stack in combinations_with_replacement(boards, n)]


def _resized(leaf: Leaf, name: str, search: Search) -> list[Leaf]:
    """The leaf with its thickest layer at each chosen thickness."""
    place = max(range(len(leaf)), key=lambda index: leaf[index].thickness_mm)
    item = search.catalogue.products[leaf[place].product]
    is_range = isinstance(search.choices[name], Span) and not item.made_to_order
    sizes = (
        search.sizes(name, item) if is_range else list(map(item.stocked_size, search.numbers(name)))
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
                f" in {sizes} mm. Use one of those, or add the size to your catalogue.",
                Say.NOT_STOCKED,
                name,
            )


def _varied(search: Search, side: str, option: LeafOption) -> list[LeafOption]:
    """One leaf at each thickness and weighed mass chosen for this side."""
    if not option.layers:
        return [ABSENT]
    thickness, mass = f"thickness_{side}_mm", f"mass_{side}_kg_m2"
    leaves, masses = [option.layers], [option.weighed]
    if thickness in search.choices:
        leaves = _resized(option.layers, thickness, search)
        masses = [None]  # a weight taken from side a was for another thickness
    if mass in search.choices:
        masses = [*search.numbers(mass)]
    if len(leaves) * len(masses) > limits.SEARCH_LEAVES:
        raise _too_many(f"leaf_{side}")
    for leaf in leaves:
        check_leaf_is_stocked(f"leaf_{side}", leaf, search.catalogue)
    return [LeafOption(leaf, weighed) for leaf, weighed in product(leaves, masses)]


def leaf_options(search: Search, side: str, leaves: Iterable[LeafOption]) -> list[LeafOption]:
    """`leaves` at each thickness and weighed mass chosen for this side."""
    options: dict[LeafOption, None] = {}
    for leaf in leaves:
        options |= dict.fromkeys(_varied(search, side, leaf))
        if len(options) - (ABSENT in options) > limits.SEARCH_LEAVES:
            raise _too_many(f"leaf_{side}")
    return list(options)


def chosen_leaves(search: Search, name: str) -> list[Leaf] | None:
    """The leaves that a column of layers lists; None if the study leaves it out."""
    choice = search.choices.get(name)
    if isinstance(choice, Layering):
        return _layered(name, choice, search)
    with about(name):
        return [parse_leaf(text, search.catalogue) for text in search.texts(name, ())] or None


def stocked_leaves(search: Search, name: str) -> list[Leaf] | None:
    """The same, for a column whose leaves are used as they are written."""
    leaves = chosen_leaves(search, name)
    for leaf in leaves or ():
        check_leaf_is_stocked(name, leaf, search.catalogue)
        if is_masonry(leaf, search.catalogue):
            raise InputError(
                f"{name}: holds masonry. Give boards, such as '12.5 gypsum'.", Say.IMPOSSIBLE, name
            )
    return leaves and list(dict.fromkeys(leaves))
