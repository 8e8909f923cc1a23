"""Keeping the password of a database URL out of everything that is shown or stored."""

import re
from urllib.parse import unquote

# Greedy up to the last @, since people leave @ and / in passwords unescaped.
_IN_ADDRESS = re.compile(r"(://[^:/]*:)(.*)(@)", re.DOTALL)
_IN_QUERY = re.compile(r"([?&;](?:\w*password|passwd|pwd)=)([^&;]*)()", re.IGNORECASE)


def hide_passwords(url: str) -> str:
    """
    >>> hide_passwords("postgresql://ann:s3cret@db/walls")
    'postgresql://ann:***@db/walls'
    """
    return _IN_ADDRESS.sub(r"\1***\3", _IN_QUERY.sub(r"\1***\3", url))


def scrub(message: str, url: str) -> str:
    """A message, such as a driver's, without the URL's passwords or any piece of them."""
    passwords = [
        match[2] for pattern in (_IN_ADDRESS, _IN_QUERY) for match in pattern.finditer(url)
    ]
    pieces = {
        form
        for p in passwords
        for piece in (p, *re.split("[@/:]", p))
        for form in (piece, unquote(piece))
    }
    for piece in sorted(filter(None, pieces), key=len, reverse=True):
        message = message.replace(piece, "***")
    return message
