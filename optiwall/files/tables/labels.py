"""What the label of a spectrum says: which room or quantity, and which source position."""

import re
from functools import lru_cache
from typing import NamedTuple

from optiwall.files.tables import vocabulary as known
from optiwall.text.words import fold

SOURCE, RECEIVING, BACKGROUND, TIME, ABSORPTION = "L1", "L2", "B2", "T", "A"
DIFFERENCE, IMPACT, OTHER = "D", "Li", "other"
RAW_ROLES = (SOURCE, RECEIVING, BACKGROUND, TIME, ABSORPTION, DIFFERENCE, IMPACT)


def _symbols(symbols: str) -> str:
    choices = "|".join(symbols.split()).replace("_", " ?")
    return rf"(?<![a-z0-9'])(?:{choices})(?![a-z0-9'])"


# In order of precedence: "background in the receiving room" is a background.
_ROLES = [
    (role, re.compile(pattern), is_symbol)
    for role, pattern, is_symbol in (
        (TIME, known.TIME, False),
        (BACKGROUND, known.BACKGROUND, False),
        (TIME, _symbols(r"(?:rt|tr|t)_[1236][05] rt\d? tr\d? t\d t(?=\W*(?:$|\d))"), True),
        (BACKGROUND, _symbols(r"l?b\d l2?,?b l\sb bg\d? ^b(?=\W*(?:$|\d)) (?<=,\s)b$"), True),
        ("L'nT", _symbols(r"l'?_n,?_t"), False),
        ("L'n", _symbols(r"l'_n"), False),
        ("Ln", _symbols(r"l_n nispl"), False),
        (IMPACT, known.IMPACT, False),
        (IMPACT, _symbols("li"), True),
        (RECEIVING, known.RECEIVING, False),
        (SOURCE, known.SOURCE, False),
        (RECEIVING, _symbols(r"lp?_2 l2[acde] lp?,?[er] ^er rx"), True),
        (SOURCE, _symbols(r"lp?_1 l1[a-e] lp?,?s ^sr tx"), True),
        ("D2m,nT", _symbols(r"d(?:ls|tr)?,?_2m,?_nt"), False),
        ("DnT", _symbols(r"d_n,?_t(?:,?a)? nnr"), False),
        ("Dn,e", _symbols(r"d_n,?_e"), False),
        ("Dn,f", _symbols(r"d_n,?_f"), False),
        ("Dn", _symbols(r"d_n(?!_\d)"), False),
        ("R'", _symbols(r"r_'(?:45)? r_prime atl ftl"), False),
        (DIFFERENCE, known.LEVEL_DIFFERENCE, False),
        ("R", known.REDUCTION_INDEX, False),
        ("R", _symbols(r"^r r$ s?tl sri"), True),
        (DIFFERENCE, _symbols(r"^d$ ^nr$ ^d(?=_=)"), True),
    )
]


class Label(NamedTuple):
    """What the label of a spectrum says."""

    role: str = ""  # one of RAW_ROLES, the symbol of a quantity, OTHER, or none
    symbol: str = ""  # if the role rests on a short symbol, which a wall might have as its name
    speaker: str = ""
    unit: str = ""  # db, s, ms, m2 or %
    marks: frozenset[str] = frozenset()
    words: tuple[str, ...] = ()  # what is left, which may name the specimen


def _role(text: str) -> tuple[str, str, str]:
    """The role, its symbol if it is one, and the text without them."""
    for role, pattern, is_symbol in _ROLES:
        if not (found := pattern.search(text)):
            continue
        if role in (TIME, BACKGROUND) and re.search(known.SOURCE, text):
            role = role if re.search(known.RECEIVING, text) else OTHER
        elif role in (IMPACT, DIFFERENCE) and known.STANDARDISED.search(text):
            role = "L'nT" if role == IMPACT else "DnT"
        elif role in (IMPACT, DIFFERENCE) and known.NORMALISED.search(text):
            role = "Ln" if role == IMPACT else "Dn"
        elif role == "R" and not is_symbol and known.APPARENT.search(text):
            role = "R'"
        rest = pattern.sub(" ", text)
        for same, other, _ in _ROLES:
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
    marks = frozenset(
        mark for mark, words in (known.MARKS | known.VARIANTS).items() if re.search(words, text)
    )
    is_other = "curve" in marks or bool(known.NOT_A_RESULT.search(text))
    stated = known.UNIT.search(text)
    unit = (stated[1] or stated[2]).replace("^", "") if stated else ""
    unit = "m2" if unit.startswith("sab") else "s" if unit[:1] in ("s", "秒") else unit
    text = known.UNIT.sub(" ", re.sub(r"db ?\(?[acz]\b\)?", "db", text))

    def bare(words: str) -> str:
        words = (
            words
            if re.search(f"{known.LEVEL_DIFFERENCE}|{known.IMPACT}", words)
            else known.LEVEL.sub("", words)
        )
        for pattern in (known.POSITION.pattern, *known.MARKS.values()):
            words = re.sub(pattern, " ", words)
        return " ".join(re.sub(r"[(\[]\s*[)\]]", " ", words).split()).strip(" ,")

    speaker = known.SPEAKER.search(text)
    role, symbol, rest = _role(bare(known.SPEAKER.sub(" ", text)))
    if speaker and not role:  # "Source 1" is then the source room's first microphone
        role, symbol, rest = _role(bare(text))
        speaker = None if role else speaker
    rest = re.sub(rf"({known.SPECIMEN_WORDS})[ .#-]*(\d+)", r"\1 #\2", known.FILLER.sub(" ", rest))
    words = [w.lstrip("#") for w in re.findall(r"#?\w+(?:-\w+)*", rest) if not w.isdecimal()]
    if is_other or unit == "%" or (known.STATISTIC.search(rest) and (role or len(words) == 1)):
        role, symbol = OTHER, ""
    elif unit in ("s", "ms", "m2") and role not in (TIME, OTHER):
        role, symbol = ABSORPTION if unit == "m2" else TIME, ""
    number = (speaker[1] or speaker[2]) if speaker else ""
    return Label(role, symbol, number, unit, marks, tuple(words))


def labels_levels(text: str) -> bool:
    """Whether this is what a meter might put before a frequency, as in 'LZeq 125'."""
    label = read_label(text)
    return not label.words and bool(label.role or known.LEVEL.search(fold(text)))


def names_frequency(text: str) -> bool:
    return bool(known.FREQUENCY.search(fold(text[:100])))


def names_position(text: str) -> bool:
    """Whether a column so headed tells microphones or source positions apart."""
    return bool(known.POSITION.search(fold(text[:100]))) or names_speaker(text)


def names_speaker(text: str) -> bool:
    return bool(known.SPEAKER.fullmatch(f"{fold(text[:100])} 1"))


def names_specimen(text: str) -> bool:
    return bool(re.search(known.SPECIMEN_WORDS, fold(text[:100])))


def room_size(text: str) -> str:
    """The size that text names: 'volume_m3', 'source_volume_m3', 'area_m2', or ''."""
    text = fold(text[:200]).strip("#,;|\t ")
    is_source = re.search(known.SOURCE, text) and not re.search(known.RECEIVING, text)
    if is_source and known.VOLUME.search(text):
        return "source_volume_m3"
    if is_source or known.ANOTHER_SIZE.search(text):
        return ""
    if known.VOLUME.search(text) or (
        re.search(known.RECEIVING, text) and re.search(r"m\^?3", text)
    ):
        return "volume_m3"
    return "area_m2" if known.AREA.search(text) and not re.search(known.RECEIVING, text) else ""


def quantities_in(title: str) -> set[str]:
    """The quantities that running text names, by their symbols, their ratings or in words."""
    found = set()
    for phrase in re.split(r"[;|]|, ", fold(title[:3000].replace("\n", ";"))):
        unweighted = re.sub(
            r"(?:(?<=['nt])|(?<=n,[ef])),? ?w\b", "", re.sub(r"\brw\b", "sri", phrase)
        )
        role, symbol, _ = _role(known.OF_ROOMS.sub("", unweighted).strip())
        if role not in ("", OTHER, *RAW_ROLES) or role == IMPACT:
            found |= {role} if symbol not in ("r", "li") else set()
    return found


def says_in_a_building(title: str) -> bool:
    return bool(known.IN_A_BUILDING.search(fold(title[:3000])))
