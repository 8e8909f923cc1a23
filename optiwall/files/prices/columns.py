"""Which column of a price list is which: by its heading, in European languages, or by its cells."""

import re
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from optiwall.files.prices.products import is_recognised
from optiwall.files.prices.units import (
    ANY_UNIT,
    AREA,
    PACK,
    PIECE,
    Per,
    known_per,
    read_per,
    without_money,
)
from optiwall.files.tables.columns import Table, TableColumn
from optiwall.text.errors import InputError, about, quoted
from optiwall.text.notes import Say
from optiwall.text.quantities import is_missing, plain_unit, unit_named
from optiwall.text.words import fold, letters, tidy
from optiwall.walls.catalogue import PROPERTIES

WHOLE_SHEET = ("currency", "exchange_rate", "floor_price", "format")
EXPORTED_ONLY = ("source", "carbon_source", "local_name", "size_name", "stock_source")
_OWN_NAMES = {
    letters(name): name
    for name in ("kind", "name", "label", *PROPERTIES, *WHOLE_SHEET, *EXPORTED_ONLY)
}
# Whole headings, without their unit. The extent is what one sheet, length or pack measures.
_HEADINGS = {
    "name": """product productname material item itemname description productdescription
        itemdescription article artikel produkt bezeichnung artikelbezeichnung beschreibung produit
        designation libelle nom materiau producto nombre descripcion articulo prodotto nome
        descrizione articolo materiale produto descricao naam omschrijving nazwa benamning 名称""",
    "category": """type category art typ kategorie warengruppe categorie famille tipo categoria
        soort rodzaj""",
    "size": """size thickness thick depth dicke starke tiefe grosse epaisseur profondeur espesor
        grosor spessore espessura dikte grubosc tjocklek tykkelse 厚度""",
    "per": """per unit units uom um unitofmeasure priceunit pricedper priceper pricingunit soldby
        soldper salesunit basis pricebasis einheit me eh mengeneinheit preiseinheit pe unite
        unitedevente unidad ud udm unita unitadimisura unidade eenheid jm jednostka enhet 单位""",
    "width": "width breite largeur ancho anchura larghezza largura breedte szerokosc bredd",
    "length": """length height lange hohe longueur hauteur largo longitud lunghezza comprimento
        lengte dlugosc langd""",
    "extent": """area coverage covers dimensions dimension flache inhalt abmessung abmessungen
        masse surface superficie contenu contenido medidas dimensiones dimensioni formato
        oppervlakte inhoud afmeting afmetingen powierzchnia wymiary""",
    "currency": "wahrung devise monnaie moneda valuta moeda waluta",
    "density_kg_m3": "density dichte rohdichte densite densidad densita",
}
_ROLE_OF = {word: role for role, words in _HEADINGS.items() for word in words.split()}
# Words anywhere in a heading. Labour comes first, for "labour cost".
_MONEY_WORDS = {
    "labour": r"labou?r|install(?:ation|ing)?|fitting|\w*lohn\w*|montage\w*|arbeit\w*|pose"
    r"|main.d.(?:oe|œ)uvre|mano de obra|manodopera|posa|mao de obra|arbeid\w*|robocizna|人工费?",
    "price": r"(?:unit)?prices?|pricing|costs?|(?:^|(?<=unit )|(?<=labour )|(?<=labor ))rate"
    r"|\w*preis|kosten|prix|tarif|cout|precio|coste|costo|pvp|prezzo|preco|\w*prijs|cena|pris"
    r"|цена|单价|价格|pu|ep(?= *[(\[/€])",
}
_ANY_MONEY = "|".join(_MONEY_WORDS.values())
_OF_UNITS = re.compile(r"^(?:\w+ )?(?:unit|uom|\w*einheit)$|^(?:unit of|unite de|unidad de|sold) ")
_BESIDE_THE_UNIT = re.compile(rf"\b(?:{_ANY_MONEY}|materials?|20\d\d)\b")
_NOT_AN_AMOUNT = re.compile(r"\b(?:list|date|code|group|total|hours?|time|unit|basis)\b")
_BEFORE_THE_UNIT = re.compile(r".*?(?=[(\[/]|\b(?:per|pro|je|par|por|al|au|za)\b|$)")
_OF_A_PIECE = re.compile(
    r"sheets?|boards?|packs?|rolls?|bags?|bundles?|pieces?|stud|unit|platten?|pakets?|rollen?"
    r"|plaques?|colis|paquets?|placa|paquete|lastra|pacco|\b(?:per|pro|je|par|por|de|du|la)\b"
)
_INCH_WORDS = ("zoll", "pouces", "po", "pulgadas", "pollici")
_WITH_UNIT = re.compile(
    r"(?P<stem>.*?)[ ,]*(?:[(\[](?:in |en )?(?P<bracketed>.*)[)\]]"
    r"|(?<![a-z])(?:in |en )?(?P<last>mm|cm|m|in|inch|inches|ft|m2|ft2|sq.?ft))?"
)
HEADING_WORDS = (*_OWN_NAMES, *_ROLE_OF, "price", "labour", "labor", "cost", "preis", "prix")
HEADING_WORDS += ("precio", "prezzo", "prijs", "cena")


class MoneyHeading(NamedTuple):
    role: str  # price or labour
    unit_words: str
    marks: set[str]
    is_qualified: bool  # by words that are not known, as in "old price"


def _unit_below(column: TableColumn) -> str:
    return " ".join(unit for unit in column.heading.units if unit not in plain_unit(column.title))


def _spaced(title: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", tidy(title[:100]))


def _role_of_a_ratio(title: str) -> tuple[str, str]:
    """Such as `m² per pack`, `pieces/pack`, or just `m²`."""
    parts = re.split(r"/| (?:per|pro|je|par|por) ", title)
    first, last = read_per(parts[0]), read_per(parts[-1])
    if not first or not last:
        return "", ""
    if not parts[1:]:
        return ("extent", title) if first[0].kind == AREA else ("", "")
    if last[0].kind not in (PIECE, PACK, ANY_UNIT):
        return "", ""
    return ("pieces", "") if first[0].kind == PIECE else ("extent", parts[0])


def plain_role(column: TableColumn) -> tuple[str, str]:
    """The role and the unit of a column that holds no money; empty if the heading is not known."""
    title = fold(_spaced(column.title))
    if letters(title) in _OWN_NAMES:
        return _OWN_NAMES[letters(title)], _unit_below(column)
    parts = _WITH_UNIT.fullmatch(title)
    assert parts
    stem, unit = letters(parts["stem"]), parts["bracketed"] or parts["last"] or _unit_below(column)
    unit = "in" if unit in _INCH_WORDS else unit
    if role := _OWN_NAMES.get(stem) or _ROLE_OF.get(stem):
        return role, unit
    if column.heading.name == "size_mm":
        return "size", "".join(column.heading.units[:1])
    bare = letters(_OF_A_PIECE.sub("", parts["stem"]))  # "sheet width", "pack size"
    if (role := _ROLE_OF.get(bare, "")) in ("size", "width", "length", "extent"):
        return "extent" if bare in ("size", "grosse") else role, unit
    if _OF_UNITS.search(title) and not re.search(r"\b(?:per|pro|je) ", title):
        return "labour_per" if re.search(_MONEY_WORDS["labour"], title) else "per", ""
    if re.search(rf"\b(?:{_ANY_MONEY})\b", title):
        return "", ""
    if [per.kind for per in read_per(unit) or ()] == [AREA] and _OF_A_PIECE.search(parts["stem"]):
        return "extent", unit  # "quantity per pack (m²)"
    return _role_of_a_ratio(title)


def money_heading(column: TableColumn) -> MoneyHeading | None:
    """A heading such as `Preis netto (€/m²)`, `Labour` or `$/sq ft`."""
    title = f"{_spaced(column.title)} {_unit_below(column)}"
    if title.isupper():  # or any word of three letters would pass for a currency
        title = re.sub(r"(?<![(\[])\b[A-Z]{3}\b", lambda word: word[0].lower(), title)
    text, marks = without_money(title)
    plain = fold(text)
    roles = [role for role, words in _MONEY_WORDS.items() if re.search(rf"\b(?:{words})\b", plain)]
    rest = _BESIDE_THE_UNIT.sub(" ", plain)
    for word in re.findall(r"\w+", text.casefold()):  # a message quotes a unit with its accents
        rest = re.sub(rf"\b{re.escape(fold(word))}\b", word, rest)
    if read_per(rest) is not None and (roles or marks):
        return MoneyHeading((roles or ["price"])[0], rest, marks, False)
    before = _BEFORE_THE_UNIT.match(rest)
    if not roles or not before or _NOT_AN_AMOUNT.search(before[0]):
        return None
    is_qualified = read_per(before[0]) is None
    unit_words = rest[before.end() :] if is_qualified else rest
    return MoneyHeading(roles[0], unit_words, marks, is_qualified)


_LOT_HEADINGS = ("per", "priceper", "priceunit", "pe", "preiseinheit")  # a price is for so many
_MEASURES_ONLY = re.compile(r"\d[^a-z]*(?:(?:[a-z]{1,2}\b|x|m2)[^a-z]*)*")


class MoneyColumn(NamedTuple):
    column: TableColumn
    heading: MoneyHeading

    @property
    def role(self) -> str:
        return f"money in {self.column.title}"

    @property
    def per(self) -> tuple[Per, ...]:
        """Words that are not known stand for any unit, so that a note says how they were taken."""
        vague = (Per(ANY_UNIT, words=self.column.title),) if self.heading.is_qualified else ()
        return known_per(self.heading.unit_words) or vague


class PlainColumn(NamedTuple):
    column: TableColumn
    unit: str  # that its heading gives


@dataclass(frozen=True)
class PriceColumns:
    money: dict[str, list[MoneyColumn]]  # for price, and for labour
    plain: dict[str, PlainColumn]  # by role; a second extent is "extent+"
    silent: list[TableColumn]  # an export's remarks

    def by_role(self) -> dict[str, TableColumn]:
        money = {money.role: money.column for priced in self.money.values() for money in priced}
        return {role: plain.column for role, plain in self.plain.items()} | money

    def used(self, roles: set[str]) -> list[TableColumn]:
        return [column for role, column in self.by_role().items() if role in roles] + self.silent


def _sample(column: TableColumn) -> list[str]:
    cells = dict.fromkeys(map(str, column.cells[:2000]))
    return [cell for cell in cells if not is_missing(cell)][:50]


def _role_by_cells(column: TableColumn, role: str) -> str:
    """A column of units may have any heading, and one headed `unit` may be the size's."""
    cells = _sample(column)
    if role == "format" and not all(re.fullmatch(r"\d+(?:\.0)?", cell) for cell in cells):
        return "extent"  # a sheet's format, in German and French
    if role == "source" and not set(cells) <= {"illustrative", "yours"}:
        return ""
    if role not in ("", "per") or not cells:
        return role
    if all(unit_named(cell) in ("mm", "cm", "in") for cell in cells):
        return "size_unit"
    if all(re.fullmatch(r"[\d.,]+", cell) for cell in cells):
        return "lot" if letters(column.title) in _LOT_HEADINGS else ""
    worded = (cell for cell in cells if not re.fullmatch(r"[\d.,]+", cell))
    units = [found[0] for cell in worded if (found := read_per(without_money(cell)[0]))]
    if role or len(units) < len(cells) / 3:
        return role
    return "extent" if all(_MEASURES_ONLY.fullmatch(per.words) for per in units) else "per by cells"


def _merit_as_names(plain: PlainColumn) -> tuple[bool, int]:
    return letters(plain.column.title) == "name", sum(map(is_recognised, _sample(plain.column)))


def _twice(table: Table, role: str, columns: list[TableColumn]) -> InputError:
    titles = " and ".join(quoted(column.title) for column in columns[:2])
    return InputError(
        f"{table.name}: two columns give {role}: {titles}. Keep one.", Say.AMBIGUOUS, role
    )


def _one_of_each(table: Table, by_role: dict[str, list[PlainColumn]]) -> dict[str, PlainColumn]:
    if len(sizes := by_role["size"]) > 1:  # a thickness, and a sheet's size
        by_role["size"] = [size for size in sizes if letters(size.column.title) != "size"]
        by_role["extent"] += [size for size in sizes if letters(size.column.title) == "size"]
    by_cells = by_role.pop("per by cells", [])
    by_role["per"] = by_role["per"] or by_cells
    if len(by_role["name"]) > 1:
        by_role["name"] = [max(by_role["name"], key=_merit_as_names)]
    for role, columns in by_role.items():
        if len(columns) > 1 and role not in ("category", "extent"):
            raise _twice(table, role, [plain.column for plain in columns])
    return {role + "+" * at: plain for role in by_role for at, plain in enumerate(by_role[role])}


def _amounts(table: Table, role: str, money: list[MoneyColumn]) -> list[MoneyColumn]:
    """There may be one for each unit, such as for a sheet and for a square metre."""
    money = [column for column in money if column.heading.role == role]
    money = [column for column in money if not column.heading.is_qualified] or money
    units = []
    for column in money:
        with about(role, f"{table.name}, column {quoted(column.column.title)}"):
            units.append(tuple(per[:3] for per in column.per))
    if len(set(units)) < len(units) or (units[1:] and () in units):
        raise _twice(table, role, [column.column for column in money])
    return money


def find_columns(table: Table) -> PriceColumns:
    by_role: dict[str, list[PlainColumn]] = defaultdict(list)
    money, silent = [], []
    for column in table.columns:
        role, unit = plain_role(column)
        # "Material ($/sq ft)" and "price per m2" start as a name's heading and a unit's do.
        may_be_money = not role or (role in ("name", "per") and unit)
        heading = money_heading(column) if may_be_money else None
        if heading and (not heading.is_qualified or re.search(r"\d", "".join(_sample(column)))):
            money.append(MoneyColumn(column, heading))
        elif (role := _role_by_cells(column, role)) in EXPORTED_ONLY:
            silent.append(column)
        elif role:
            by_role[role].append(PlainColumn(column, unit))
    amounts = {role: _amounts(table, role, money) for role in ("price", "labour")}
    for role, present in (("name", by_role["name"]), ("price", amounts["price"])):
        if not present:
            raise InputError(
                f"{table.name}: has no {role} column. It needs name, size_mm and price.",
                Say.MISSING,
                role,
            )
    return PriceColumns(amounts, _one_of_each(table, by_role), silent)
