"""What the title of a column of runs says. The words are in the lexicon."""

import re
from collections.abc import Collection, Mapping
from functools import cache

from optiwall.text.words import concept, fold, letters

_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_COUNTER = "(?:<number>(?:de|d'?)?)?<run><number>?"
_EMPTY_COLUMN = r"(?:<column>(?:de|d'?|\d+)?)?<empty><column>?e?\d*"


@cache
def _compound(form: str) -> re.Pattern[str]:
    """A pattern for the letters of a title that joins words, as RunOrder and Leerspalte do."""

    def words(name: re.Match[str]) -> str:
        return f"(?:{'|'.join(filter(None, map(letters, concept(f'run.{name[1]}').phrases)))})"

    return re.compile(re.sub(r"<(\w+)>", words, form))


def _readings(title: str) -> list[str]:
    """The title without what is in brackets, and without a unit that is in none."""
    outside = _BRACKETS.sub("", title).strip()
    return [outside, re.sub("(?:in|en|i)?dba?$", "", letters(outside))]


def says(title: str, *concepts: str) -> bool:
    """Whether the title is one of these concepts, with or without a unit."""
    return any(map(concept(*concepts).is_all_of, _readings(title)))


def names_a_counter(title: str) -> bool:
    """Of runs or of replicates. A bare N or No. is not enough."""
    return bool(_compound(_COUNTER).fullmatch(letters(_readings(title)[0])))


def names_a_statistic(title: str) -> bool:
    return says(title, "run.statistic", "total", "mean")


def names_a_rating(title: str) -> bool:
    return says(title, "run.airborne_rating", "run.impact_rating")


def names_an_adaptation_term(title: str) -> bool:
    return bool(re.fullmatch(r"c(?:tr|i)?\d*", _readings(title)[1]))


def names_an_empty_column(title: str, titles: Collection[str]) -> bool:
    """An array's column with no factor on it. E is one, unless it follows a factor D."""
    outside = _readings(title)[0]
    if letter := re.fullmatch(r"([eE])[ _]?\d?", title.strip()):
        return ("D" if letter[1] == "E" else "d") not in (_readings(other)[0] for other in titles)
    if not letters(title) or (letters(title) == "e" and not outside):
        return True
    parts = [outside, re.sub(r"^\w[ :=]+", "", outside), *_BRACKETS.findall(title)]
    return any(_compound(_EMPTY_COLUMN).fullmatch(letters(part)) for part in parts)


def _spelt_with(text: str, names: Mapping[str, str]) -> list[str] | None:
    """The names that make up a text, each once, with an x between them or a count after them."""
    for short, name in names.items():
        if text.startswith(short):
            rest = text.removeprefix(short)
            if re.fullmatch(r"\d|i{0,3}", rest):
                return [name]
            others = {key: other for key, other in names.items() if other != name}
            for tail in dict.fromkeys([rest, re.sub(r"^\d?[xх]?", "", rest)]):
                if found := _spelt_with(tail, others):
                    return [name, *found]
    return None


def crossed_in(title: str, titles: Collection[str]) -> list[str]:
    """The other titles whose interaction this one names; a factor may go by its letter.

    >>> crossed_in("(A×B)2", ["A: studs", "Fill (B)", "C"])
    ['A: studs', 'Fill (B)']
    """
    text = letters(concept("run.interaction").removed_from(title[:80]))
    names: dict[str, str] = {}
    for other in sorted(titles, key=lambda other: bool(re.search("[×*]", other))):
        initial = re.findall(r"^[a-z](?![a-z\d])", fold(other))
        spellings = [other, _BRACKETS.sub("", other), *_BRACKETS.findall(other), *initial]
        for short in map(letters, spellings if other != title else ()):
            if short in text and any(map(str.isalpha, short)):
                names.setdefault(short, other)
    found = _spelt_with(text, dict(sorted(names.items(), key=lambda pair: len(pair[0])))) or []
    return found if len(found) > 1 else []


def lower_is_better(title: str) -> bool:
    """Noise, sound and impact levels, transmission coefficients, leaks and costs."""
    if re.search("(?<!delta)l'?n[tr]?w", letters(title)):
        return True
    subject = concept("run.circumstance").regex.split(fold(title))[0]
    if concept("run.gain").is_in(subject) or names_a_rating(title):
        return False
    return says(subject, "run.level_symbol") or concept("run.nuisance").is_in(title)
