"""The lexicon: what users call things, in each language. Every reader takes its words from here.

Each table of a file in `lexicon/` is a concept, such as `[product.gypsum]`. Its keys are languages,
or `any` for symbols and brands, and each holds phrases separated by commas. In a phrase, `*` stands
for any letters, and a space for a space, a hyphen or nothing. Case and accents never matter. The
key `pattern` holds regular expressions on folded text, for what no list of words can say.
"""

import difflib
import re
import tomllib
import unicodedata
from collections.abc import Iterator, Mapping
from functools import cache, cached_property, lru_cache
from importlib import resources
from typing import Any, NamedTuple

_SIGNS = str.maketrans({"−": "-", "⁄": "/", "″": '"', "”": '"', "“": '"', "′": "'", "’": "'"})
_PLAIN = str.maketrans(
    {"ø": "o", "æ": "ae", "œ": "oe", "ł": "l", "_": " ", "`": "'", "δ": "delta "}
)
_LETTER = "a-zа-я"
_UNSPACED = re.compile("[\u3040-\u9fff]")  # Chinese and Japanese have no spaces between words
_WORD = re.compile(r"[^\W_]+")


def tidy(text: str) -> str:
    """Text without odd spaces and invisible marks, its signs and digits in their plain forms."""
    if not text.isascii():
        text = re.sub(r"(?<=\d)(?=[¼½¾⅛⅜⅝⅞])", " ", text).translate(_SIGNS)
        text = unicodedata.normalize("NFKC", text).translate(_SIGNS)
        text = "".join(sign for sign in text if unicodedata.category(sign) != "Cf")
    return " ".join(text.split())


def fold(text: str) -> str:
    """Text as the lexicon compares it: tidy, in lower case and without accents.

    >>> fold("  Dämm_Maß R′ ")
    "damm mass r'"
    """
    signs = unicodedata.normalize("NFKD", tidy(text.replace("´", "'")).casefold())
    return "".join(sign for sign in signs if not unicodedata.combining(sign)).translate(_PLAIN)


def letters(text: str) -> str:
    """What all spellings of a name share: its folded letters, digits and primes."""
    return "".join(sign for sign in fold(text) if sign.isalnum() or sign == "'")


def _flattened(table: Mapping[str, Any], name: str = "") -> Iterator[tuple[str, Mapping[str, Any]]]:
    if own := {key: value for key, value in table.items() if not isinstance(value, dict)}:
        yield name, own
    for key, inner in table.items():
        if isinstance(inner, dict):
            yield from _flattened(inner, f"{name}.{key}" if name else key)


@cache
def _entries() -> dict[str, Mapping[str, Any]]:
    files = sorted((resources.files("optiwall.text") / "lexicon").iterdir(), key=str)
    documents = [
        tomllib.loads(file.read_text("utf-8")) for file in files if file.name.endswith(".toml")
    ]
    return {name: entry for document in documents for name, entry in _flattened(document)}


def _as_pattern(phrase: str) -> str:
    parts = (re.escape(part).replace(r"\*", f"[{_LETTER}]*") for part in re.split("[ -]", phrase))
    body = "[ -]?".join(parts)
    if _UNSPACED.search(phrase):
        return body
    before = f"[{_LETTER}0-9]" if phrase[0].isdigit() else f"[{_LETTER}]"
    return rf"(?<!{before}){body}(?![{_LETTER}{'0-9' if phrase[-1].isdigit() else ''}])"


class Concept:
    """All the ways to say one thing, or any of several. Its methods take text as it was typed."""

    def __init__(self, *names: str) -> None:
        self.names = names

    @cached_property
    def phrases(self) -> list[str]:
        """Folded, the longest first."""
        entries = [_entries()[name] for name in self.names]
        lists = [text for entry in entries for key, text in entry.items() if key != "pattern"]
        found = (fold(phrase) for text in lists for phrase in re.split(r",\s", text))
        return sorted(dict.fromkeys(filter(None, found)), key=len, reverse=True)

    @cached_property
    def pattern(self) -> str:
        """A regular expression on folded text, which may go inside another."""
        own = [each for name in self.names for each in _entries()[name].get("pattern", ())]
        return f"(?:{'|'.join([*own, *map(_as_pattern, self.phrases)])})"

    @cached_property
    def regex(self) -> re.Pattern[str]:
        return re.compile(self.pattern)

    def is_in(self, text: str) -> bool:
        return bool(self.regex.search(fold(text)))

    def is_all_of(self, text: str) -> bool:
        return bool(self.regex.fullmatch(fold(text)) or self.regex.fullmatch(letters(text)))

    def removed_from(self, text: str) -> str:
        """The rest of the text, folded."""
        return " ".join(self.regex.sub(" ", fold(text)).split())


@cache
def concept(*names: str) -> Concept:
    """The union of these concepts. Nothing is read or compiled until it is used.

    >>> concept("total").is_all_of("Gesamt"), concept("total", "mean").is_in("R 均值")
    (True, True)
    """
    return Concept(*names)


@cache
def group(name: str) -> dict[str, Concept]:
    """The concepts under a name, in the order of the lexicon, each by the rest of its name."""
    found = (key for key in _entries() if key.startswith(f"{name}."))
    return {key.removeprefix(f"{name}."): concept(key) for key in found}


@cache
def _whole_phrases(name: str) -> tuple[dict[str, str], dict[str, Concept]]:
    """A group's plain phrases by their letters, which need no compiling; and its other concepts."""
    members = group(name).items()
    plain = {letters(p): key for key, c in reversed(members) for p in c.phrases if "*" not in p}
    others = {
        key: each
        for key, each in members
        if "pattern" in _entries()[each.names[0]] or any("*" in p for p in each.phrases)
    }
    return plain, others


@lru_cache(maxsize=8192)
def meaning_in(name: str, text: str) -> str:
    """The concept of a group that the whole text names; empty if there is none.

    >>> meaning_in("heading", "Seite A")
    'leaf_a'
    """
    plain, others = _whole_phrases(name)
    found = plain.get(letters(text)) if letters(text) else ""
    return found or next((key for key, each in others.items() if each.is_all_of(text)), "")


def looks_misspelt(word: str, *groups: str) -> bool:
    """Whether a word that is not known is nearly one of these groups' phrases."""
    phrases = [p for name in groups for each in group(name).values() for p in each.phrases]
    return len(word) > 3 and bool(difflib.get_close_matches(word, map(letters, phrases), 1, 0.8))


class Phrases(NamedTuple):
    """A text, split into the concepts that it names and the words that are not known."""

    concepts: list[str]  # their whole names, in the order of the text
    unknown: list[str]


@cache
def _longest_first(groups: tuple[str, ...]) -> list[tuple[str, str, str]]:
    """Each phrase of some groups, with its first word and its concept's name."""
    members = [each for name in groups for each in group(name).values()]
    found = [
        (p, re.split("[ *-]", p.lstrip("*"))[0], c.names[0]) for c in members for p in c.phrases
    ]
    return sorted(found, key=lambda each: -len(each[0].replace("*", "")))


def scan(text: str, *groups: str) -> Phrases:
    """Read a text with the phrases of some groups, the longest first.

    >>> scan("Acme Type X drywall", "product")
    Phrases(concepts=['product.gypsum-x', 'product.gypsum'], unknown=['acme'])
    """
    folded = fold(text[:300])
    # Compiling every phrase would slow the start of a command, so only those that may match are.
    possible = [(phrase, name) for phrase, first, name in _longest_first(groups) if first in folded]
    regex = re.compile("|".join(f"({_as_pattern(phrase)})" for phrase, _ in possible) or "(?!)")
    found = [possible[(match.lastindex or 1) - 1][1] for match in regex.finditer(folded)]
    return Phrases(found, _WORD.findall(regex.sub(" ", folded)))
