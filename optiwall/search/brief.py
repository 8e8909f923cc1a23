"""What a search is to do: the study, with the catalogue, market and rooms that it names."""

from dataclasses import dataclass, replace

import numpy as np

from optiwall.arrays import Mask
from optiwall.building.codes import Code
from optiwall.building.field_ratings import FIELD_RATINGS, as_printed
from optiwall.building.rooms import Rooms, are_alike
from optiwall.models.anchored import anchored
from optiwall.models.columns import OWN_COLUMNS, OWN_NUMBERS
from optiwall.models.fitted import FittedMethod
from optiwall.models.method import Method, Tested
from optiwall.models.prediction import Predicted, predict_batch
from optiwall.models.registry import NO_METHOD, assign, candidates, explain_refusal, method_named
from optiwall.search.aims import AIMS
from optiwall.search.blocks import on_each_core
from optiwall.search.new_walls import new_walls
from optiwall.search.space import Space
from optiwall.search.spec import SearchSpec
from optiwall.search.supply import Supply
from optiwall.search.upgrades import existing_wall, upgrades
from optiwall.search.usable import Usable, limit_of
from optiwall.text.errors import InputError
from optiwall.walls.batch import WallBatch
from optiwall.walls.catalogue import Catalogue
from optiwall.walls.height import HeightRule, max_height_m
from optiwall.walls.market import Market


class NeedsRooms(InputError):
    """A target is a field rating, and some walls have only a laboratory one. It holds its name."""


@dataclass(frozen=True)
class Brief:
    """It can be pickled, and so sent to another process."""

    spec: SearchSpec
    catalogue: Catalogue
    market: Market
    method: Method | None = None
    rooms: Rooms | None = None
    code: Code | None = None  # its figure is among the targets
    keeps_to_height: bool = True

    @property
    def supply(self) -> Supply:
        return Supply(
            self.spec, self.catalogue, self.market, self.method.tested if self.method else Tested()
        )

    @property
    def least_predictions(self) -> dict[str, float]:
        """What a prediction must reach for each target: a code's figure takes its safety term."""
        least = dict(self.spec.targets)
        if code := self.code:
            least[code.descriptor] = max(least[code.descriptor], code.value + code.safety_db)
        return least

    @property
    def height_rule(self) -> HeightRule:
        return replace(self.market.height, **self.spec.height_rule or {})

    def within_limits(self, work: WallBatch) -> Mask:
        within = np.ones(len(work), dtype=bool)
        if self.spec.max_thickness_mm is not None:
            within &= work.thickness_mm <= self.spec.max_thickness_mm + 1e-9
        if self.spec.max_mass_kg_m2 is not None:
            within &= work.mass_kg_m2 <= self.spec.max_mass_kg_m2 + 1e-9
        if self.spec.existing:  # added boards stand on the wall that is there
            work = replace(work, leaf_a=0 * work.leaf_a, leaf_b=0 * work.leaf_b)
        if self.keeps_to_height:
            within &= max_height_m(work, self.height_rule) >= work.column("height_m") - 1e-9
        return within

    @property
    def existing(self) -> Predicted | None:
        """The wall that is already there, as the methods predict it without its test."""
        if not self.spec.existing:
            return None
        wall, assumed = existing_wall(self.spec, self.catalogue)
        return predict_batch(wall, candidates(self.method), assumed)

    @property
    def shift_db(self) -> float:
        """The existing wall's test less its prediction, in whole dB: all ratings move alike."""
        if not (self.spec.tested and (existing := self.existing)):
            return 0.0
        ((name, tested),) = self.spec.tested.items()
        method = existing.method(0)
        if name not in method.gives:
            raise InputError(f"{method.name} does not give {name}, so it cannot use that test.")
        return float(np.floor(tested - method.rate(existing.walls, [name])[0][0] + 1e-9))

    @property
    def usable(self) -> Usable:
        methods, existing = candidates(self.method), self.existing
        if existing is None:
            return Usable(methods)
        if (self.spec.tested or {}).keys() >= set(self.spec.wall_ratings):
            methods = tuple(anchored(method, existing.walls) for method in methods)
        outside = existing.method(0).out_of_range(existing.walls)
        return Usable(methods, frozenset(limit_of(flag) for flag in outside if flag.rows[0]))

    def space(self, keep_mirrors: bool = False) -> Space:
        supply, measure_for = self.supply, AIMS[self.spec.minimise].measure_for
        if self.rooms and self.spec.targets.keys() & FIELD_RATINGS and not are_alike(self.rooms):
            keep_mirrors = True
        if self.spec.existing:
            return upgrades(supply, measure_for, keep_mirrors, self.shift_db)
        papers = self._papers_asked_for
        return new_walls(
            supply,
            measure_for,
            by_a_paper=bool(papers),
            for_double_walls=any(method.is_for_double_walls for method in papers),
            floors_are_parted=bool(self.rooms and self.rooms.is_parted),
            keep_mirrors=keep_mirrors,
        )

    @property
    def _papers_asked_for(self) -> list[Method]:
        """The methods that are not fitted, and that the study names or gives a column of."""
        given = self.spec.choices.keys() & OWN_NUMBERS
        by_column = [method_named(name) for name, own in OWN_COLUMNS.items() if given & own.keys()]
        methods = [self.method, *by_column] if self.method else by_column
        return [method for method in methods if not isinstance(method, FittedMethod)]

    def check(self, space: Space) -> None:
        methods, kinds = candidates(self.method), set()
        if self.method and (lacking := set(self.spec.wall_ratings) - set(self.method.gives)):
            raise InputError(
                f"{self.method.name} gives {self.method.gives[0]} alone, so it cannot aim at"
                f" {min(lacking)}. Change the target or the method."
            )
        for block in space.blocks:
            walls = on_each_core(block.faces)
            chosen = assign(walls, methods)
            for position, method in enumerate(methods):
                kinds |= set(np.unique(method.is_apparent(walls)[chosen == position]))
            smallest = (walls.column("width_m") * walls.column("height_m")).min()
            if (opened := sum(opening.area_m2 for opening in self.spec.openings)) >= smallest:
                raise InputError(
                    f"the openings take {opened:g} m² of a {smallest:g} m² wall. Give the wall's"
                    " width_m and height_m, openings included."
                )
        in_a_building = [name for name in self.spec.targets if name in FIELD_RATINGS]
        for name in in_a_building if self.rooms is None else ():
            if False in kinds or not name.startswith("R'"):
                raise NeedsRooms(as_printed(name))
        if (
            len(kinds) > 1
            and len(in_a_building) < len(self.spec.targets)
            and not self.spec.mix_apparent
        ):
            raise InputError(
                "the flanking columns give apparent R′ for the masonry, while the stud walls get"
                " laboratory R, and the two do not compare. Search them apart, or set"
                " mix_apparent = true under [search] to rank them together all the same."
            )

    def why_none(self, space: Space) -> str:
        """What leaves out every wall. Each limit rests on the core or on the faces alone."""
        methods, limits = candidates(self.method), []
        for block in space.blocks:
            probes = on_each_core(block.faces), block.faces
            chosen = np.concatenate([assign(walls, methods) for walls in probes])
            if chosen.max() == NO_METHOD:
                continue
            flags = zip(*map(methods[chosen.max()].out_of_range, probes), strict=True)
            limits.append([one.note for one, other in flags if one.rows.all() and other.rows.all()])
            if not any(block.spans_its_supports(walls).any() for walls in probes):
                limits[-1].append("The boards cannot span the studs.")
        if not limits:
            first = space.blocks[0].walls(np.array([0]))
            return f"For one, {explain_refusal(first, 0, methods)}"
        if fewest := min(limits, key=len):
            return f"{' '.join(fewest)} Change the choices."
        return "None is inside all of its method's validity ranges at once. Change the choices."
