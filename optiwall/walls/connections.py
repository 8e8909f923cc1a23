"""How leaves are joined to each other, and linings to a wall."""

from optiwall.text.errors import unknown
from optiwall.text.quantities import is_missing
from optiwall.walls.catalogue import plain_name

NOT_GIVEN = -1
TIES = ("none", "flexible", "rigid")
NO_TIES, FLEXIBLE_TIES, RIGID_TIES = range(3)
EDGES = ("rigid", "elastic", "parted")
RIGID_EDGES, ELASTIC_EDGES, PARTED_EDGES = range(3)
FIXINGS = ("bonded", "battens", "channels", "free-standing")
BONDED, BATTENS, CHANNELS, FREE_STANDING = range(4)

_SYNONYMS = {
    "none": "no untied",
    "bonded": "glue glued adhesive dabs dab dot-and-dab screwed direct laminate",
    "battens": "batten furring",
    "channels": "channel resilient resilient-channel resilient-channels resilient-bars",
    "free-standing": "freestanding free independent",
}
_NAME_OF_SYNONYM = {word: name for name, words in _SYNONYMS.items() for word in words.split()}


def connection_code(text: str, names: tuple[str, ...]) -> int:
    """The position of a word in TIES, EDGES or FIXINGS, however it is spelt; or NOT_GIVEN."""
    name = _NAME_OF_SYNONYM.get(plain_name(text), plain_name(text))
    if name in names:
        return names.index(name)
    if is_missing(text):
        return NOT_GIVEN
    raise unknown("choice", text, names)
