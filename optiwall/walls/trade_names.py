"""The built-in product that a builder's or a merchant's words mean."""

import re
from functools import lru_cache
from typing import NamedTuple

from optiwall.text.words import fold, scan

_WOOLS = {"glass-wool", "mineral-wool", "polyester", "cellulose"}
_COMPOUND_ENDING = re.compile(r"(?<=[a-z]{3})(platten?|plaat)\b")


class TradeName(NamedTuple):
    """What some words, without their sizes, say of a product."""

    product: str | None = None  # None if they name none, several, or one that the catalogue lacks
    passed_over: tuple[str, ...] = ()  # the words that are not known
    is_assumed: bool = False  # they name a wool, and not its material
    is_accessory: bool = False  # such as screws or tape


@lru_cache(maxsize=1024)
def read_trade_name(text: str) -> TradeName:
    """
    >>> read_trade_name("Acme Type X drywall")[:2], read_trade_name("lightweight drywall").product
    (('gypsum-x', ('acme',)), None)
    """
    plain = _COMPOUND_ENDING.sub(r" \1", fold(text[:200]).replace("fiber", "fibre"))
    plain = re.sub(r"""(?<= )['"]([xc])['"]""", r"\1", plain)  # as in type 'X'
    concepts, unknown = scan(plain, "product", "quality", "trade_word")
    if "trade_word.accessory" in concepts:
        return TradeName(is_accessory=True)
    products, qualities = (
        {name.partition(".")[2] for name in concepts if name.startswith(kind)}
        for kind in ("product.", "quality.")
    )
    is_assumed = not products and bool(qualities) and "trade_word.wool" in concepts
    if is_assumed:
        products = {"glass-wool"}
    elif not (products and products <= _WOOLS) and len(concepts) > 1:
        products |= qualities
    if any(product.startswith("gypsum-") for product in products):
        products.discard("gypsum")
    is_one = len(products) == 1 and "trade_word.changing" not in concepts
    return TradeName(products.pop() if is_one else None, tuple(unknown), is_assumed)


def traded_product(text: str) -> str | None:
    """The product, if every word is known and nothing is assumed."""
    name = read_trade_name(text)
    return None if name.passed_over or name.is_assumed else name.product
