"""The sizes that a search may use: those that the user names, or else the market's."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from optiwall.models.columns import NUMBER_COLUMNS
from optiwall.models.method import Tested
from optiwall.search.spec import Choice, SearchSpec, Span
from optiwall.text.errors import InputError
from optiwall.walls.catalogue import Catalogue, Product
from optiwall.walls.fills import NO_FILL, fill_code
from optiwall.walls.market import Market

SAME_SIZE_MM = 0.45  # 3.5 in is the 89 mm that is stocked


def allows(choice: Choice | None, value: float) -> bool:
    if isinstance(choice, tuple):
        return any(abs(float(listed) - value) <= SAME_SIZE_MM for listed in choice)
    return not isinstance(choice, Span) or choice.holds(value)


@dataclass(frozen=True)
class Supply:
    """A study's choices, read against what can be bought."""

    spec: SearchSpec
    catalogue: Catalogue
    market: Market
    tested: Tested = field(default_factory=Tested)  # joins the market's stock

    def tested_sizes(self, name: str) -> list[float]:
        """Those that a refit's walls had in a column, and that the study allows."""
        sizes = self.tested.sizes.get(name, ())
        allowed = [size for size in sizes if allows(self.spec.choices.get(name), size)]
        return allowed if name == "channels" else [size for size in allowed if size]

    def usual_sizes(self, item: Product) -> list[float]:
        """Those that the market stocks, and any that the user priced."""
        return self.market.sizes(item)

    def numbers(self, name: str, usual: Sequence[float] = (float("nan"),)) -> list[float]:
        choice = self.spec.choices.get(name)
        if isinstance(choice, Span):
            return choice.values(name, NUMBER_COLUMNS[name].unit)
        listed = choice if isinstance(choice, tuple) else [*usual, *self.tested_sizes(name)]
        return list(dict.fromkeys(map(float, listed)))

    def texts(self, name: str, usual: Sequence[str]) -> list[str]:
        choice = self.spec.choices.get(name, (*usual, *self.tested.names.get(name, ())))
        assert isinstance(choice, tuple)
        return [str(text) for text in choice]

    def sizes(self, name: str, item: Product) -> list[float]:
        """Those of a column's choices in which a product can be had, or was tested."""
        return list(dict.fromkeys([*self._stocked_sizes(name, item), *self.tested_sizes(name)]))

    def _stocked_sizes(self, name: str, item: Product) -> list[float]:
        choice = self.spec.choices.get(name)
        if item.made_to_order and choice is not None:
            return [size for size in self.numbers(name) if item.supplies(size)]
        if isinstance(choice, tuple):
            named = {item.stocked_size(float(size)) for size in choice}
            return [size for size in item.sizes if size in named]
        usual = [size for size in self.usual_sizes(item) if allows(choice, size)]
        return usual or [size for size in item.sizes if allows(choice, size)]

    def fills(self, name: str) -> list[Product | None]:
        """The products that a column of fills names, or else the usual ones. None is no fill."""
        products = self.catalogue.products
        if name not in self.spec.choices:
            fills, tested = (
                (p for p in products if p.kind == "fill"),
                self.tested.names.get(name, ()),
            )
            return [None, *(p for p in fills if self.usual_sizes(p) or p.name in tested)]
        try:
            codes = [fill_code(text, self.catalogue) for text in self.texts(name, ())]
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        distinct = dict.fromkeys(max(NO_FILL, code) for code in codes)
        return [products[code] if code >= 0 else None for code in distinct]

    def fill_options(self, name: str) -> list[tuple[str, float]]:
        """Each fill and thickness that `name` and its _mm column allow; an empty cavity first."""
        fills, thicknesses = self.fills(name), self.spec.choices.get(f"{name}_mm")
        self.check_stocked(f"{name}_mm", [fill for fill in fills if fill])
        options = [(f.name, size) for f in fills if f for size in self.sizes(f"{name}_mm", f)]
        named_empty = None in fills and name in self.spec.choices
        zero_chosen = allows(thicknesses, 0) and (thicknesses is not None or None in fills)
        return [("none", 0.0), *options] if named_empty or zero_chosen else options

    def check_stocked(self, name: str, items: Sequence[Product]) -> None:
        """A listed size that no chosen product has is a mistake, and is not passed over."""
        listed = self.spec.choices.get(name)
        for size in map(float, listed if isinstance(listed, tuple) and items else ()):
            if size in self.tested_sizes(name):
                continue
            if size and not any(item.supplies(item.stocked_size(size)) for item in items):
                stocked = ", ".join(f"{s:g}" for s in sorted({s for i in items for s in i.sizes}))
                raise InputError(
                    f"{name}: {size:g} is not a stocked size. Use one of {stocked}, or add the"
                    " size to your catalogue."
                )
