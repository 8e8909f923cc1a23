"""The tables of leaves and linings that all the walls of a space share."""

from collections.abc import Iterable

import numpy as np

from optiwall.arrays import Indices
from optiwall.search.leaf_choices import ABSENT, LeafOption, is_masonry
from optiwall.search.lining_choices import BARE, LiningOption
from optiwall.walls.batch import WallBatch
from optiwall.walls.catalogue import Catalogue
from optiwall.walls.cores import Cores
from optiwall.walls.leaves import Stacks, leaf_records
from optiwall.walls.parts.linings import read_linings
from optiwall.walls.problems import Problems
from optiwall.walls.wall_table import WallTable


def _numbered(options: Iterable) -> dict:
    return {option: row for row, option in enumerate(dict.fromkeys(options))}


class SharedTables:
    """`tables` is a batch of no walls. `leaf` and `lining` give each option's row in it."""

    def __init__(
        self, catalogue: Catalogue, leaves: Iterable[LeafOption], linings: Iterable[LiningOption]
    ) -> None:
        self.lining: dict[LiningOption, int] = _numbered([BARE, *linings])
        boards = [LeafOption(lining.boards) for lining in self.lining]
        self.leaf: dict[LeafOption, int] = _numbered([ABSENT, *leaves, *boards])
        stacks = Stacks.of([option.layers for option in self.leaf])
        weighed = np.array([option.weighed for option in self.leaf], dtype=np.float64)
        records = leaf_records(stacks, catalogue, weighed, {})
        backings = WallTable.of_rows([lining.backing.columns("a") for lining in self.lining])
        # The options were made to fit, so there are no problems to report.
        lining_records, _ = read_linings(
            backings, "a", self.leaf_rows(boards), records, catalogue, Problems(str)
        )
        none = np.empty(0, dtype=np.intp)
        self.tables = WallBatch(
            catalogue=catalogue,
            cores=Cores({}),
            leaves=records,
            stacks=stacks,
            weighed=weighed,
            core=none,
            leaf_a=none,
            leaf_b=none,
            linings=lining_records,
        )
        # The two leaves of a cavity wall are alike when one is the other turned round.
        turned = (
            self.leaf.get(option._replace(layers=option.layers[::-1]), row)
            if is_masonry(option.layers, catalogue)
            else row
            for option, row in self.leaf.items()
        )
        self.leaf_likeness = np.minimum(np.fromiter(turned, np.intp), np.arange(len(self.leaf)))
        self.lining_likeness = np.arange(len(self.lining))

    def leaf_rows(self, options: Iterable[LeafOption]) -> Indices:
        return np.array([self.leaf[option] for option in options], dtype=np.intp)

    def lining_rows(self, options: Iterable[LiningOption]) -> Indices:
        return np.array([self.lining[option] for option in options], dtype=np.intp)
