"""What the label of a spectrum says: which room or quantity, and which source position."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from optiwall.text.quantities import AREAS, DIMENSION_OF, UNITS, unit_named
from optiwall.text.words import Concept, concept, fold, group

SOURCE, RECEIVING, BACKGROUND, TIME, ABSORPTION = "L1", "L2", "B2", "T", "A"
DIFFERENCE, IMPACT, OTHER = "D", "Li", "other"
RAW_ROLES = (SOURCE, RECEIVING, BACKGROUND, TIME, ABSORPTION, DIFFERENCE, IMPACT)

AREA_UNITS, FOREIGN_UNIT = tuple(UNITS[AREAS]), "foreign"

# In order of precedence: "background in the receiving room" is a background. A role is told by a
# concept of words, or else by its symbols.
_PRECEDENCE = (
    (TIME, "time"), (BACKGROUND, "background"), (TIME, ""), (BACKGROUND, ""),
    ("L'nT", ""), ("L'n", ""), ("Ln", ""), (IMPACT, "impact"), (IMPACT, ""),
    (RECEIVING, "receiving"), (SOURCE, "source"), (RECEIVING, ""), (SOURCE, ""),
    ("D2m,nT", ""), ("DnT", ""), ("Dn,e", ""), ("Dn,f", ""), ("Dn", ""), ("R'", ""),
    (DIFFERENCE, "level_difference"), ("R", "reduction_index"), ("R", ""), (DIFFERENCE, ""),
)  # fmt: skip
_NUMBERED = r"[ .:#-]*(?:n[or]?[.°]? ?)?(\d+|[a-z](?![a-z0-9]))"
_PLACE_OF_A_UNIT = re.compile(
    r"(?:[(\[/]|, |\b(?=(?:in|en|i|в) ))\s*(?:(?:in|en|i|в) )?"
    r"([^()\[\],/]{1,20}?)\s*(?:[)\]]|$|(?=,))"
    r"|(?:^|(?<=\w) )(db|дб|ms|sec|(?<=\w )s|(?<!\d )(?:(?:metric )?sabine?s?|sq ft|ft2))$"
)


def _words(*names: str) -> Concept:
    return concept(*(f"series.{name}" for name in names))


@cache
def _roles() -> list[tuple[str, re.Pattern[str], bool]]:
    """Each role, what tells it, and whether that is a symbol that a wall might have as its name."""

    def symbols(role: str) -> re.Pattern[str]:
        return re.compile(rf"(?<![a-z0-9']){group('symbol')[role].pattern}(?![a-z0-9'])")

    return [
        (role, _words(name).regex, False)
        if name
        else (role, symbols(role), role in (*RAW_ROLES, "R"))
        for role, name in _PRECEDENCE
    ]


@cache
def _speaker() -> re.Pattern[str]:
    symbol = r"(?<![a-z0-9])(?:ls|sp|hp|s|q) ?(\d)(?!\d)"
    return re.compile(f"{_words('speaker').pattern}{_NUMBERED}|{symbol}")


@cache
def _position() -> re.Pattern[str]:
    return re.compile(rf"{_words('position').pattern}(?:{_NUMBERED})?|(?<![a-z0-9])[pm]\d+")


def _unit(text: str) -> tuple[str, str]:
    """The unit that a label states, and the label without it."""
    units = []

    def taken(match: re.Match[str]) -> str:
        stated = match[1] or match[2]
        unit = "%" if stated == "%" else unit_named(stated)
        is_bracketed = match[0][0] in "(["
        if is_bracketed and _words("foreign_unit").is_all_of(stated):
            unit = FOREIGN_UNIT
        elif unit in AREA_UNITS and stated.isalpha() and len(stated) < 4 and not is_bracketed:
            return match[0]  # "SF" may be part of a name
        elif unit != "%" and DIMENSION_OF.get(unit) not in ("level", "time", AREAS):
            return match[0]
        units.append(unit)
        return " "

    rest = _PLACE_OF_A_UNIT.sub(taken, re.sub(r"db ?\(?[acz]\b\)?", "db", text))
    return units[0] if units else "", rest


class Label(NamedTuple):
    """What the label of a spectrum says."""

    role: str = ""  # one of RAW_ROLES, the symbol of a quantity, OTHER, or none
    symbol: str = ""  # if the role rests on a short symbol, which a wall might have as its name
    speaker: str = ""
    unit: str = ""  # db, s, ms, %, one of AREA_UNITS, or FOREIGN_UNIT
    marks: frozenset[str] = frozenset()
    words: tuple[str, ...] = ()  # what is left, which may name the specimen


def _role(text: str) -> tuple[str, str, str]:
    """The role, its symbol if it is one, and the text without them."""
    for role, pattern, is_symbol in _roles():
        if not (found := pattern.search(text)):
            continue
        if role in (TIME, BACKGROUND) and _words("source").is_in(text):
            role = role if _words("receiving").is_in(text) else OTHER
        elif role in (IMPACT, DIFFERENCE) and _words("standardised").is_in(text):
            role = "L'nT" if role == IMPACT else "DnT"
        elif role in (IMPACT, DIFFERENCE) and _words("normalised").is_in(text):
            role = "Ln" if role == IMPACT else "Dn"
        elif role == "R" and not is_symbol and _words("apparent").is_in(text):
            role = "R'"
        rest = pattern.sub(" ", text)
        for same, other, _ in _roles():
            rest = other.sub(" ", rest) if same in (role, RECEIVING) else rest
        return role, found[0] if is_symbol else "", rest
    return "", "", text


@lru_cache(maxsize=8192)
def read_label(text: str) -> Label:
    """
    >>> label = read_label("Wand A, Empfangsraum, Lautsprecher 2, Pos. 3 [dB]")
    >>> label.role, label.speaker, label.words
    ('L2', '2', ('wand', 'a'))
    """
    text = re.sub(r"\b(l[12])(?=[1-9]\b|pos|mic|[mps]\d)", r"\1 ", fold(text[:200])).replace(
        "#", " "
    )
    removable = {"mean": concept("mean"), "total": concept("total"), **group("mark")}
    marks = frozenset(
        mark for mark, words in (removable | group("variant")).items() if words.regex.search(text)
    )
    is_other = "curve" in marks or _words("aside").is_in(text)
    unit, text = _unit(text)

    def bare(words: str) -> str:
        if not _words("level_difference", "impact").is_in(words):
            words = _words("level").regex.sub("", words)
        for pattern in (_position(), *(mark.regex for mark in removable.values())):
            words = pattern.sub(" ", words)
        return " ".join(re.sub(r"[(\[]\s*[)\]]", " ", words).split()).strip(" ,")

    speaker = _speaker().search(text)
    role, symbol, rest = _role(bare(_speaker().sub(" ", text)))
    if speaker and not role:  # "Source 1" is then the source room's first microphone
        role, symbol, rest = _role(bare(text))
        speaker = None if role else speaker
    rest = re.sub(
        rf"({concept('specimen').pattern})[ .#-]*(\d+)",
        r"\1 #\2",
        _words("filler").regex.sub(" ", rest),
    )
    words = [w.lstrip("#") for w in re.findall(r"#?\w+(?:-\w+)*", rest) if not w.isdecimal()]
    if is_other or unit == "%" or (_words("statistic").is_in(rest) and (role or len(words) == 1)):
        role, symbol = OTHER, ""
    elif unit in ("s", "ms", *AREA_UNITS) and role not in (TIME, OTHER):
        role, symbol = ABSORPTION if unit in AREA_UNITS else TIME, ""
    number = (speaker[1] or speaker[2]) if speaker else ""
    return Label(role, symbol, number, unit, marks, tuple(words))


def labels_levels(text: str) -> bool:
    """Whether this is what a meter might put before a frequency, as in 'LZeq 125'."""
    label = read_label(text)
    return not label.words and bool(label.role or _words("level").is_in(text))


def names_frequency(text: str) -> bool:
    return _words("frequency").is_in(text[:100])


def names_position(text: str) -> bool:
    """Whether a column so headed tells microphones or source positions apart."""
    return bool(_position().search(fold(text[:100]))) or names_speaker(text)


def names_speaker(text: str) -> bool:
    return bool(_speaker().fullmatch(f"{fold(text[:100])} 1"))


def names_specimen(text: str) -> bool:
    return concept("specimen").is_in(text[:100])


def room_size(text: str) -> str:
    """The size that text names: 'volume_m3', 'source_volume_m3', 'area_m2', or ''."""
    text = fold(text[:200]).strip("#,;|\t ")
    is_source = _words("source").is_in(text) and not _words("receiving").is_in(text)
    if is_source and concept("remark.volume").is_in(text):
        return "source_volume_m3"
    if is_source or concept("remark.another_size").is_in(text):
        return ""
    if concept("remark.volume").is_in(text) or (
        _words("receiving").is_in(text) and re.search(r"(?:m|ft)\^?3", text)
    ):
        return "volume_m3"
    return (
        "area_m2"
        if concept("remark.area").is_in(text) and not _words("receiving").is_in(text)
        else ""
    )


def quantities_in(title: str) -> set[str]:
    """The quantities that running text names, by their symbols, their ratings or in words."""
    found = set()
    for phrase in re.split(r"[;|]|, ", fold(title[:3000].replace("\n", ";"))):
        unweighted = re.sub(
            r"(?:(?<=['nt])|(?<=n,[ef])),? ?w\b", "", re.sub(r"\brw\b", "sri", phrase)
        )
        role, symbol, _ = _role(
            _words("time", "background", "source", "receiving").regex.sub("", unweighted).strip()
        )
        if role not in ("", OTHER, *RAW_ROLES) or role == IMPACT:
            found |= {role} if symbol not in ("r", "li") else set()
    return found


def says_in_a_building(title: str) -> bool:
    return concept("remark.in_a_building").is_in(title[:3000])
