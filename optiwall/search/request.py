"""A search: its options, with the catalogue, market, method and code that they name."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from optiwall.acoustics.ratings import FIELD_RATINGS, laboratory_rating
from optiwall.arrays import Mask
from optiwall.assessment.assessment import Conditions
from optiwall.assessment.prediction import Predicted, predict_batch
from optiwall.building.codes import Code
from optiwall.building.rooms import Rooms, are_alike
from optiwall.models.method import Method, Tested
from optiwall.models.registry import candidates
from optiwall.options.design import OptimiseOptions
from optiwall.search.choices import SAME_AS_A, Choices, Span
from optiwall.search.screens import Screens
from optiwall.text.errors import InputError, about
from optiwall.text.notes import Say, option
from optiwall.walls.batch import WallBatch
from optiwall.walls.build import build_walls
from optiwall.walls.build_ups import Construction
from optiwall.walls.catalogue import Catalogue, Product
from optiwall.walls.columns import LINING_COLUMNS, NUMBER_COLUMNS, WallRow
from optiwall.walls.height import HeightRule
from optiwall.walls.local_names import Money
from optiwall.walls.market import Market
from optiwall.walls.parts.cavity import NO_FILL, fill_code
from optiwall.walls.stock import Stock
from optiwall.walls.wall_table import Flag, Problems, WallTable


@dataclass(frozen=True)
class Search:
    """All that decides a search's answer. It can be pickled, and so sent to another process."""

    options: OptimiseOptions
    catalogue: Catalogue
    market: Market
    method: Method | None = None
    code: Code | None = None
    # For the catalogue, market, model and code: a built-in name, or the digests of the files.
    sources: Mapping[str, Any] = field(default_factory=dict)
    keeps_to_height: bool = True

    def with_options(self, **changes: Any) -> "Search":
        return replace(self, options=replace(self.options, **changes))

    @property
    def choices(self) -> Choices:
        return self.options.wall

    @property
    def rooms(self) -> Rooms | None:
        return self.options.rooms

    def at_height(self, height_m: float) -> "Search":
        return self.with_options(wall=self.choices | Choices({"height_m": (height_m,)}))

    @property
    def money(self) -> Money:
        return Money.of(self.catalogue, self.market)

    @property
    def is_in_parted_rooms(self) -> bool:
        return bool(self.rooms and self.rooms.is_parted)

    @property
    def tells_sides_apart(self) -> bool:
        """Whether a wall and its mirror image can differ."""
        return bool(
            self.rooms and self.targets.keys() & FIELD_RATINGS and not are_alike(self.rooms)
        )

    @cached_property
    def targets(self) -> dict[str, float]:
        """The user's, and the code's figure unless theirs is stricter."""
        own, of_code = self.options.target, self.code.targets if self.code else {}
        return own | {name: max(value, own.get(name, 0)) for name, value in of_code.items()}

    @cached_property
    def least_predictions(self) -> dict[str, float]:
        """What a prediction must reach for each target: a code's figure takes its safety term."""
        least = dict(self.targets)
        if code := self.code:
            least[code.descriptor] = max(least[code.descriptor], code.value + code.safety_db)
        return least

    @property
    def wall_ratings(self) -> list[str]:
        """The ratings of the wall alone that the targets rest on."""
        return list(dict.fromkeys(map(laboratory_rating, self.targets)))

    @cached_property
    def height_rule(self) -> HeightRule:
        return self.market.height.overridden_by(self.options)

    @property
    def fire_minutes(self) -> int:
        """The class to screen for: the user's, or else the code's. 0 is none."""
        if self.options.fire is not None:
            return self.options.fire
        return (self.code and self.code.fire_minutes) or 0

    @property
    def constructions(self) -> tuple[Construction, ...]:
        """Those that the code allows for a new wall; empty for any."""
        is_free = self.options.any_construction or self.options.existing
        return () if is_free or not self.code else self.code.constructions

    def screens(self, walls: WallBatch, work: WallBatch) -> Screens:
        return Screens(walls, work, self.height_rule, self.market.fire, self.options.existing)

    def limits(self, screens: Screens) -> dict[str, Mask]:
        """For each limit and rule, by the option that sets it, which walls keep to it."""
        options, within = self.options, {}
        if options.max_thickness_mm is not None:
            within["max_thickness_mm"] = screens.thickness_mm <= options.max_thickness_mm + 1e-9
        if options.max_mass_kg_m2 is not None:
            within["max_mass_kg_m2"] = screens.work.mass_kg_m2 <= options.max_mass_kg_m2 + 1e-9
        if self.fire_minutes:
            within["fire"] = screens.resists_fire(self.fire_minutes)
        if self.constructions:
            allowed = [each.applies_to(screens.walls) for each in self.constructions]
            within["any_construction"] = np.logical_or.reduce(allowed)
        if options.only_priced:
            within["only_priced"] = screens.is_priced
        if self.keeps_to_height:
            within["height_m"] = screens.stands
        return within

    def limit_words(self, height_m: float) -> dict[str, str]:
        """Each of `limits` as a sentence names it."""
        thickest, heaviest = self.options.max_thickness_mm, self.options.max_mass_kg_m2
        words = {
            "max_thickness_mm": thickest and f"the thickness limit of {thickest:g} mm",
            "max_mass_kg_m2": heaviest and f"the mass limit of {heaviest:g} kg/m²",
            "fire": self.fire_minutes and f"the fire class of {self.fire_minutes} min",
            "any_construction": self.constructions and "the code's construction",
            "only_priced": self.options.only_priced and "the choice of only what you priced",
            "height_m": f"the height of {height_m:g} m",
        }
        return {name: str(text) for name, text in words.items() if text}

    def within_limits(self, walls: WallBatch, work: WallBatch) -> Mask:
        limits = self.limits(self.screens(walls, work)).values()
        return np.logical_and.reduce([np.ones(len(work), dtype=bool), *limits])

    def row_of(self, wall: WallBatch) -> WallRow:
        """A wall's columns. They hold its leaves' masses, if those are the market's own."""
        row, products = wall.row(0), self.catalogue.products
        for side, leaf in (("a", wall.leaf_a[0]), ("b", wall.leaf_b[0])):
            if any(
                self.market.sets_mass_of(products[layer.product])
                for layer in wall.stacks.leaf(leaf)
            ):
                row[f"mass_{side}_kg_m2"] = round(float(wall.leaves["mass"][leaf]), 9)
        return row

    @property
    def existing_linings(self) -> str:
        """The letters of the faces whose lining is there already."""
        return {"none": "", "both": "ab"}.get(faces := self.options.existing_linings, faces)

    def is_work(self, column: str) -> bool:
        """Whether a column of an upgrade is a choice for the work, and not a fact of the wall."""
        return column in LINING_COLUMNS and column.split("_")[1] not in self.existing_linings

    def existing_wall(self) -> tuple[WallBatch, list[Flag]]:
        """The wall that is there, and what was assumed about it."""
        fixed = self.choices.only(lambda column: not self.is_work(column))
        for side in self.existing_linings:
            if fixed.get(f"lining_{side}", ("none",)) == ("none",):
                raise InputError(
                    f"existing_linings names face {side}, but lining_{side} is not given. Describe"
                    " that lining.",
                    Say.MISSING,
                    f"lining_{side}",
                )
        if self.choices.get("lining_b") == (SAME_AS_A,) and len(self.existing_linings) == 1:
            raise InputError(
                "lining_b is 'same', so give 'both' for existing_linings.",
                Say.CONFLICT,
                "existing_linings",
            )
        if "leaf_a" not in fixed:
            example = f"{option('leaf_a')} '13 plaster + 115 brick + 13 plaster'"
            raise InputError(
                f"the existing wall is not described. Give its columns, such as {example}.",
                Say.MISSING,
                "existing",
            )
        row = fixed.one_wall("the existing wall has one value here. Give just one.")
        table, problems = WallTable.of_rows([row]), Problems(lambda row: "the existing wall")
        with about("existing", ""):
            return build_walls(table, self.catalogue, problems, self.is_in_parted_rooms)

    @property
    def existing(self) -> Predicted | None:
        """The wall that is already there, as the methods predict it without its test."""
        if not self.options.existing:
            return None
        wall, assumed = self.existing_wall()
        return predict_batch(wall, candidates(self.method), assumed)

    @cached_property
    def conditions(self) -> Conditions:
        options = self.options
        is_tested = options.existing and options.tested.keys() >= set(self.wall_ratings)
        tested = self.existing_wall()[0] if is_tested else None
        return Conditions(options.rooms, options.openings, options.confidence, tested)

    def test_offset_db(self) -> float:
        """The existing wall's test less its prediction, in whole dB: all ratings move alike."""
        if not (self.options.tested and (existing := self.existing)):
            return 0.0
        ((name, tested),) = self.options.tested.items()
        method = existing.method(0)
        if name not in method.gives:
            raise InputError(
                f"{method.name} does not give {name}, so it cannot use that test.",
                Say.NOT_MODELLED,
                "tested",
            )
        return float(np.floor(tested - method.rate(existing.walls, [name])[0][0] + 1e-9))

    @cached_property
    def stock(self) -> Stock:
        return Stock(self.catalogue, self.market)

    @property
    def tested_parts(self) -> Tested:
        """What a refit's own walls were made of, which joins the market's stock."""
        return self.method.tested if self.method else Tested()

    def tested_sizes(self, name: str) -> list[float]:
        """Those that a refit's walls had in a column, and that the study allows."""
        sizes = self.tested_parts.sizes.get(name, ())
        allowed = [size for size in sizes if self.choices.allow(name, size)]
        return allowed if name == "channels" else [size for size in allowed if size]

    def numbers(self, name: str, usual: Sequence[float] = (float("nan"),)) -> list[float]:
        choice = self.choices.get(name)
        if isinstance(choice, Span):
            return choice.values(name, NUMBER_COLUMNS[name].unit)
        listed = choice if isinstance(choice, tuple) else [*usual, *self.tested_sizes(name)]
        return list(dict.fromkeys(map(float, listed)))

    def texts(self, name: str, usual: Sequence[str]) -> list[str]:
        choice = self.choices.get(name, (*usual, *self.tested_parts.names.get(name, ())))
        assert isinstance(choice, tuple)
        return [str(text) for text in choice]

    def sizes(self, name: str, item: Product) -> list[float]:
        """Those of a column's choices in which a product can be had, or was tested."""
        return list(dict.fromkeys([*self._stocked_sizes(name, item), *self.tested_sizes(name)]))

    def _stocked_sizes(self, name: str, item: Product) -> list[float]:
        choice = self.choices.get(name)
        if item.made_to_order and choice is not None:
            return [size for size in self.numbers(name) if item.supplies(size)]
        if isinstance(choice, tuple):
            named = {item.stocked_size(float(size)) for size in choice}
            return [size for size in item.sizes if size in named]
        usual = [size for size in self.market.sizes(item) if self.choices.allow(name, size)]
        return usual or [size for size in item.sizes if self.choices.allow(name, size)]

    def fills(self, name: str) -> list[Product | None]:
        """The products that a column of fills names, or else the usual ones. None is no fill."""
        products = self.catalogue.products
        if name not in self.choices:
            fills, tested = (
                (p for p in products if p.kind == "fill"),
                self.tested_parts.names.get(name, ()),
            )
            return [None, *(p for p in fills if self.market.sizes(p) or p.name in tested)]
        with about(name):
            codes = [fill_code(text, self.catalogue) for text in self.texts(name, ())]
        distinct = dict.fromkeys(max(NO_FILL, code) for code in codes)
        return [products[code] if code >= 0 else None for code in distinct]

    def fill_options(self, name: str) -> list[tuple[str, float]]:
        """Each fill and thickness that `name` and its _mm column allow; an empty cavity first."""
        fills, thicknesses = self.fills(name), self.choices.get(f"{name}_mm")
        self.check_stocked(f"{name}_mm", [fill for fill in fills if fill])
        options = [(f.name, size) for f in fills if f for size in self.sizes(f"{name}_mm", f)]
        named_empty = None in fills and name in self.choices
        zero_chosen = self.choices.allow(f"{name}_mm", 0) and (
            thicknesses is not None or None in fills
        )
        return [("none", 0.0), *options] if named_empty or zero_chosen else options

    def check_stocked(self, name: str, items: Sequence[Product]) -> None:
        """A listed size that no chosen product has is a mistake, and is not passed over."""
        listed = self.choices.get(name)
        for size in map(float, listed if isinstance(listed, tuple) and items else ()):
            if size in self.tested_sizes(name):
                continue
            if size and not any(item.supplies(item.stocked_size(size)) for item in items):
                stocked = ", ".join(f"{s:g}" for s in sorted({s for i in items for s in i.sizes}))
                raise InputError(
                    f"{name}: {size:g} is not a stocked size. Use one of {stocked}, or add the"
                    " size to your catalogue.",
                    Say.NOT_STOCKED,
                    name,
                )
