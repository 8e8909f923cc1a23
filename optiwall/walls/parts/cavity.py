"""What lies in the cavity: a fill, a middle leaf, and anti-resonant panels."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from optiwall.arrays import Floats, Indices, Mask, Record
from optiwall.text.errors import InputError
from optiwall.text.notes import Note, Say
from optiwall.text.quantities import is_missing
from optiwall.text.words import concept
from optiwall.walls.catalogue import Catalogue
from optiwall.walls.columns import OF_FILL, OF_MIDDLE_LEAF, OF_PANELS
from optiwall.walls.cores import Cores
from optiwall.walls.framings import TRACK_ROWS
from optiwall.walls.geometry import ROUNDING_MM
from optiwall.walls.leaves import NO_LEAF, Leaf, Stacks, parse_leaf
from optiwall.walls.parts.part import LEAVES_WORD_ORDER, Item, Part, Reading, assumed, unused
from optiwall.walls.wall_table import Flag, given_or

if TYPE_CHECKING:
    from optiwall.walls.batch import WallBatch
    from optiwall.walls.descriptions import Wording

PANEL_LAYER_PRODUCT = "polyester-mat"
NO_FILL, FILL_NOT_GIVEN = -1, -2


def fill_code(text: str, catalogue: Catalogue) -> int:
    """A position in the catalogue, NO_FILL or FILL_NOT_GIVEN."""
    if concept("no_fill").is_all_of(text):
        return NO_FILL
    return FILL_NOT_GIVEN if is_missing(text) else catalogue.read_name(text, "fill")[0]


def fill_remarks(text: str, catalogue: Catalogue) -> list[Note]:
    """What was passed over or assumed in reading a fill's name."""
    said = catalogue.read_name(text, "fill")[1] if fill_code(text, catalogue) >= 0 else ""
    return [Note(said, Say.READ_AS)] if said else []


def named_or_usual(named: Indices, fill_mm: Floats, catalogue: Catalogue) -> Indices:
    """A fill that has a thickness and no name is glass wool."""
    usual = np.where(fill_mm > 0, catalogue.position("glass-wool", "fill"), NO_FILL)
    return np.where(named == FILL_NOT_GIVEN, usual, named)


def _property(
    name: str, fill: Indices, catalogue: Catalogue, varied: Mapping[str, Floats]
) -> Floats:
    values = catalogue.column(name)[fill]
    for key in varied:
        material, _, varied_name = key.rpartition(".")
        if varied_name == name and material in catalogue.names("fill"):
            values = np.where(fill == catalogue.position(material, "fill"), varied[key], values)
    return values


def density_and_resistivity(
    fill: Indices, weighed: Floats, catalogue: Catalogue, varied: Mapping[str, Floats]
) -> tuple[Floats, Floats]:
    """In kg/m³ and kPa s/m². The resistivity goes as the density to the power 1.5."""
    density = given_or(weighed, _property("density_kg_m3", fill, catalogue, varied))
    density = np.where(fill >= 0, density, 0.0)
    packing = np.maximum(density, 0) / np.maximum(catalogue.column("density_kg_m3")[fill], 1e-9)
    resistivity = _property("flow_resistivity_kpa_s_m2", fill, catalogue, varied)
    return density, resistivity * packing * np.sqrt(packing)


def parse_panel(text: str, catalogue: Catalogue) -> Leaf:
    panel = parse_leaf(text, catalogue)
    if sum(layer.sheets for layer in panel) > 1:
        raise InputError("a panel is one board. Write it like '12.5 gypsum-fibre'.", Say.IMPOSSIBLE)
    return panel


class Fill(Part):
    noun, refusal = "fill", "it does not model a fill"
    columns, word_order = OF_FILL, 2

    def is_in(self, core: Any) -> Mask:
        return core["fill"] >= 0

    def read(self, reading: Reading) -> None:
        table, catalogue = reading.table, reading.catalogue
        named = table.codes(
            "fill", partial(fill_code, catalogue=catalogue), FILL_NOT_GIVEN, reading.problems
        )
        reading.named["fill"] = named
        reading.core["fill"] = named_or_usual(named, table.number("fill_mm"), catalogue)

    def fit(self, reading: Reading, room_mm: Floats) -> None:
        table, core = reading.table, reading.core
        size = np.where(
            self.is_in(core) & reading.has_cavity, table.number_or("fill_mm", room_mm), 0.0
        )
        core["fill"] = np.where(size > 0, core["fill"], NO_FILL)
        gap = core["gap_mm"]
        core["fill_mm"] = np.where(size <= gap + ROUNDING_MM, np.minimum(size, gap), size)
        core["fill_density_kg_m3"], core["flow_resistivity"] = density_and_resistivity(
            core["fill"], table.number("fill_density_kg_m3"), reading.catalogue, table.numbers
        )

    def between_studs_mm(self, core: Any) -> Floats:
        return core["fill_mm"]

    def mass_kg_m2(self, reading: Reading) -> Floats:
        return reading.core["fill_density_kg_m3"] * reading.core["fill_mm"] / 1000

    def check(self, reading: Reading, walls: "WallBatch") -> None:
        size, gap, given = (
            walls.cores["fill_mm"],
            walls.cores["gap_mm"],
            reading.table.number("fill_mm"),
        )
        reading.refuse(
            size > gap + ROUNDING_MM,
            "fill_mm",
            Say.CONFLICT,
            "{} mm of fill is deeper than the {} mm cavity. Use thinner fill or a deeper gap.",
            size,
            gap,
        )
        reading.refuse(
            (reading.named["fill"] == NO_FILL) & (given > 0),
            "fill_mm",
            Say.CONFLICT,
            "is {}, but the fill is none. Name the fill, or give 0 here.",
            given,
        )
        reading.refuse(
            (size > 0) & (walls.cores["fill_density_kg_m3"] == 0),
            "fill_density_kg_m3",
            Say.CONFLICT,
            "is 0, but there is {} mm of fill. Give its density, or leave this empty.",
            size,
        )

    def assumptions(self, reading: Reading, walls: "WallBatch") -> Iterator[Flag]:
        cores, named, is_filled = walls.cores, reading.named["fill"], self.is_in(walls.cores)
        yield assumed(
            is_filled & (named == FILL_NOT_GIVEN),
            "fill",
            "The fill is not named: glass wool is assumed.",
        )
        yield assumed(
            cores["fill_mm"] > cores["gap_mm"] - cores["middle_mm"] + ROUNDING_MM,
            "fill_mm",
            "The fill is deeper than the middle leaf leaves room for: it is taken as compressed.",
        )
        yield assumed(
            is_filled & reading.lacks("fill_mm"),
            "fill_mm",
            "fill_mm is not given: the fill is assumed to be as deep as the frame or gap.",
        )
        yield unused((named >= 0) & walls.is_single, "fill", "the wall has no cavity")
        is_of_no_size = (named >= 0) & ~walls.is_single & ~is_filled
        yield unused(is_of_no_size, "fill", "fill_mm is 0", cause="fill_mm")

    def take_off(self, cores: Cores, catalogue: Catalogue) -> Iterator[Item]:
        yield Item("fill", cores["fill"], cores["fill_mm"], np.ones(len(cores)))

    def words(self, wording: "Wording", core: Record) -> str:
        if not core["gap_mm"]:
            return ""
        cavity = f"cavity {wording.length(core['gap_mm'])} deep"
        return f"a {cavity} with {wording.fill(core)}" if self.is_in(core) else f"an empty {cavity}"


class MiddleLeaf(Part):
    """Its boards are in the table of leaves, and are taken off with those."""

    noun, refusal = "middle leaf", "it does not model a middle leaf"
    columns, word_order = OF_MIDDLE_LEAF, 4

    def is_in(self, core: Any) -> Mask:
        return core["middle"] != NO_LEAF

    def read(self, reading: Reading) -> None:
        reading.core["middle"] = reading.middle
        reading.core["middle_mm"] = reading.leaves["thickness_mm"][reading.middle]

    def beside_studs_mm(self, core: Any) -> Floats:
        return core["middle_mm"]

    between_studs_mm = beside_studs_mm

    def mass_kg_m2(self, reading: Reading) -> Floats:
        return reading.leaves["mass"][reading.middle]

    def check(self, reading: Reading, walls: "WallBatch") -> None:
        cores = walls.cores
        reading.refuse(
            self.is_in(cores) & ((TRACK_ROWS[cores["framing"]] != 2) | walls.is_single),
            "leaf_middle",
            Say.CONFLICT,
            "needs two rows of studs. Give a double framing, or leave it out.",
        )
        reading.refuse(
            walls.leaves["is_masonry"][cores["middle"]],
            "leaf_middle",
            Say.IMPOSSIBLE,
            "holds masonry. Give boards, such as '12.5 gypsum'.",
        )

    def words(self, wording: "Wording", core: Record) -> str:
        return f"between the rows {wording.leaf(core['middle'])}" if self.is_in(core) else ""


class Panels(Part):
    noun, refusal = "panel", "it does not model anti-resonant panels"
    columns, word_order = OF_PANELS, LEAVES_WORD_ORDER + 1

    def is_in(self, core: Any) -> Mask:
        return core["panel"] >= 0

    def read(self, reading: Reading) -> None:
        catalogue, labels = reading.catalogue, reading.table.labels("panel")
        none: Leaf = ()
        parsed = reading.problems.parsed(
            labels, "panel", partial(parse_panel, catalogue=catalogue), none
        )
        if not any(parsed):
            return
        panels = Stacks.of(parsed).take(labels.codes)
        product, size = panels.product[:, 0], panels.thickness_mm[:, 0]
        reading.core.update(
            panel=product,
            panel_mm=size,
            panel_mass=size / 1000 * catalogue.column("density_kg_m3")[product],
            panel_layer_modulus=1e9 * catalogue.product(PANEL_LAYER_PRODUCT, "elastic").modulus_gpa,
        )

    def between_studs_mm(self, core: Any) -> Floats:
        return core["panel_mm"] + core["panel_layer_mm"]

    def mass_kg_m2(self, reading: Reading) -> Floats:
        return reading.core["panel_mass"]

    def check(self, reading: Reading, walls: "WallBatch") -> None:
        cores = walls.cores
        needed = self.between_studs_mm(cores) + cores["fill_mm"]
        reading.refuse(
            self.is_in(cores) & (needed > cores["gap_mm"] + ROUNDING_MM),
            "panel",
            Say.CONFLICT,
            "with its elastic layer and the fill needs {} mm, but the gap is {} mm. Deepen the"
            " gap.",
            needed,
            cores["gap_mm"],
        )

    def take_off(self, cores: Cores, catalogue: Catalogue) -> Iterator[Item]:
        whole = np.ones(len(cores))
        yield Item("panels", cores["panel"], cores["panel_mm"], whole)
        mat = np.where(self.is_in(cores), catalogue.position(PANEL_LAYER_PRODUCT, "elastic"), -1)
        yield Item("panels", mat, cores["panel_layer_mm"], whole)

    def words(self, wording: "Wording", core: Record) -> str:
        if not self.is_in(core):
            return ""
        return (
            f"anti-resonant panels of {wording.named(core['panel'], core['panel_mm']).words()} on"
            f" {wording.length(core['panel_layer_mm'])} elastic mat, between the studs of side b"
        )
